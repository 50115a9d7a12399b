package restricted

import (
	"context"
	"math"
)

// summary describes an epoch, or a block's part of it.
type summary struct {
	// primalMove and dualMove are squared distances from the epoch's start, in the norms of the steps.
	primalMove, dualMove float64
	// cost is that of the iterate, which is not quite feasible. Slackness is Σ mass · reduced cost.
	cost, slackness float64
	// dualShifts samples how far the arcs' g + f moved.
	dualShifts []float64
}

// epoch runs the given number of reflected Halpern steps of the primal-dual hybrid gradient method (Lu, Peng
// and Yang, arXiv 2507.14051), or fewer if the context ends. The last is a plain step.
func (lp *LP) epoch(ctx context.Context, length int) summary {
	lp.pack()
	var n int
	var lastBeta, beta float32
	step := func(b int) { lp.blocks[b].iterate(&chosenKernels, &lp.sums, n, lastBeta, beta) }
	for ; n < length-1 && ctx.Err() == nil; n++ {
		lastBeta = beta
		beta = float32(n+1) / float32(n+2)
		lp.Pool.Each(len(lp.blocks), step)
	}
	// A plain step is the midpoint of a point and its reflection.
	lastBeta = beta
	beta = 1
	lp.Pool.Each(len(lp.blocks), func(b int) {
		lp.blocks[b].lastMoves = append(lp.blocks[b].lastMoves[:0], lp.blocks[b].moves...)
		step(b)
	})
	total := summary{dualShifts: lp.shifts[:0]}
	total.dualMove = lp.unpackAtoms(lp.sums[(n+1)%2])
	lp.Pool.Each(len(lp.blocks), func(b int) { lp.unpackRows(lp.blocks[b]) })
	for _, b := range lp.blocks {
		total.primalMove += b.summary.primalMove
		total.dualMove += b.summary.dualMove
		total.cost += b.summary.cost
		total.slackness += b.summary.slackness
		total.dualShifts = append(total.dualShifts, b.summary.dualShifts...)
	}
	lp.shifts = total.dualShifts
	lp.iterations += n + 1
	lp.Work += float64(n+1) * float64(lp.arcs)
	return total
}

// unpackAtoms adds the atoms' moves to their potentials, and returns their part of the dual move.
func (lp *LP) unpackAtoms(sums []float32) (moved float64) {
	for _, b := range lp.blocks {
		for _, a := range b.atoms {
			total := &lp.totals[a.atom]
			lane := b.local[a.atom]
			places := lp.places[total.firstPlace:][:total.blocks]
			if places[0] != int32(b.offset)+lane {
				continue // Another block speaks for this atom.
			}
			var received float32
			for _, place := range places {
				received += sums[place]
			}
			move := float64(b.duals[lane] + (b.pull[lane]-b.step[lane]*received)/2)
			lp.potentials[a.atom] += 2 * lp.omega * move
			moved += lp.weightOf[a.atom] * float64(total.arcs) * move * move
		}
	}
	return moved
}

// unpackRows adds a block's moves to its rows' duals and its arcs' masses, and writes its summary.
func (lp *LP) unpackRows(b *block) {
	k := len(lp.Inputs)
	s := summary{dualShifts: b.summary.dualShifts[:0]}
	// An odd stride does not keep hitting the same input where k is even.
	const samples = 2048
	sampleEvery := max(1, len(lp.columns)*k/samples) | 1
	untilSample := 1
	for c := range b.columns {
		col := &b.columns[c]
		col.mass = 0
		var imbalance float64
		begin := int32(0)
		for i := range col.rows {
			r, weight := &col.rows[i], lp.Weights[i]
			place := b.rowSlices.place[c*k+i]
			fields := b.row(place)
			move := float64(fields[rowDual*lanes] + fields[rowStep*lanes]*(b.means[c]-fields[rowSum*lanes])/2)
			r.dual += 2 * lp.omega * move
			imbalance += weight * r.dual
			s.dualMove += weight * move * move / float64(fields[rowStep*lanes])
			arcs := col.arcs[begin:r.end]
			at := b.rowSlices.first(place)
			untilSample--
			if untilSample == 0 {
				untilSample = sampleEvery
				atomMove := float64(b.duals[b.local[arcs[0].atom]])
				s.dualShifts = append(s.dualShifts, 2*lp.omega*math.Abs(move+atomMove))
			}
			for j := range arcs {
				a := &arcs[j]
				last, reflected := float64(b.lastMoves[at]), float64(b.moves[at])
				shift := (last + reflected) / 2
				s.primalMove += weight * shift * shift
				// What float32 leaves of a mass that went to its floor is rounding.
				noise := 0x1p-21*(a.mass+math.Abs(last)) + 1e-24
				if a.mass+shift > noise {
					a.mass += shift
					col.mass += weight * a.mass
					s.cost += weight * a.mass * a.cost
					s.slackness += weight * a.mass * (a.cost - lp.potentials[a.atom] - r.dual)
				} else {
					a.mass = 0
				}
				at += lanes
			}
			begin = r.end
		}
		for i := range col.rows {
			col.rows[i].dual -= imbalance // This restores Σ λ_i f_i = 0.
		}
	}
	b.summary = s
}

// retune sets the primal weight from how far the last epoch moved, and from which side has further to go.
func (lp *LP) retune(s summary) {
	if s.primalMove <= 0 || s.dualMove <= 0 {
		return
	}
	// The cost differs from the estimate as far as the masses are infeasible, and the bound as far as the duals are.
	const tiny = 1e-300
	primalError := math.Abs(lp.cost-lp.Estimate) + tiny
	dualError := math.Abs(lp.Estimate-lp.Bound) + tiny
	lp.lag = (lp.lag + math.Log(primalError) - math.Log(dualError)) / 2
	lean := min(max(math.Exp(leanPower*lp.lag), 1/mostLean), mostLean)
	// The balanced weight is Δy/Δx, with Δx² = 2·primalMove and Δy = 2ω·√dualMove.
	ratio := math.Sqrt(2*s.dualMove/s.primalMove) * omegaShare * lean
	lp.omega *= math.Sqrt(min(max(ratio, 1/mostImbalance), mostImbalance))
}
