package grid

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/line"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// docs/bounds.md derives what follows.

const epsilon = 0x1p-52

// bound returns a lower bound on the optimum for the inputs as they were put on their lattices, in the layout's units.
// It is 0 if the context ends.
func (s stage) bound(ctx context.Context, atoms int) float64 {
	prove := s.boundOnNodes
	if len(s.fields) == 2 {
		prove = s.boundOfPair
	}
	bound, err := prove(ctx, atoms)
	if err != nil {
		return 0
	}
	// Spreading the atoms raised the mean cost of their tuples by this much.
	for i, f := range s.fields {
		bound -= s.weights[i] * (1 - s.weights[i]) * f.variance
	}
	return max(0, bound)
}

// boundOnNodes returns the stage's dual value D less the discretisation error, which is the squared distance from a
// node to its cell's corner.
func (s stage) boundOnNodes(ctx context.Context, atoms int) (float64, error) {
	values, sizes := make([]float64, len(s.fields)), make([]float64, len(s.fields))
	err := s.eachInput(ctx, len(s.fields), func(i int, w *workspace) {
		f := s.fields[i]
		sizes[i] = largest(s.potentials[i])
		phi := w.transform(s.potentials[i], s.support, f.lattice)
		values[i] = f.integrate(w.pool, phi) - rounding(sizes[i], s.support, f.lattice, atoms)
	})
	bound := -s.support.squaredCell() / 4
	// excess is what rounding has left of Σ λ_i f_i.
	excess := make([]float64, s.support.cells())
	for i, weight := range s.weights {
		sumRounding := 4 * epsilon * float64(len(values)) * (sizes[i] + math.Abs(values[i]))
		bound += weight * (values[i] - sumRounding)
		addScaled(excess, weight, s.potentials[i])
	}
	return bound - largest(excess), err
}

// boundOfPair has no discretisation error: the optimum is λ₁λ₂ times the cost of the one transport, and two transforms
// make a pair of its duals feasible.
func (s stage) boundOfPair(ctx context.Context, atoms int) (bound float64, err error) {
	err = s.eachInput(ctx, 1, func(_ int, w *workspace) {
		lighter := 0
		if s.weights[1] < s.weights[0] {
			lighter = 1
		}
		first, second := s.fields[lighter], s.fields[1-lighter]
		u := w.transform(s.potentials[lighter], s.support, first.lattice)
		for j := range u {
			u[j] /= s.weights[1-lighter]
		}
		v := w.back(u, first, second.lattice)
		bound = second.integrate(w.pool, v) - 2*rounding(largest(v), second.lattice, first.lattice, atoms)
		bound += first.integrate(w.pool, w.back(v, second, first.lattice))
	})
	return s.weights[0] * s.weights[1] * bound, err
}

// sharpened returns a stage with a higher bound, whose potentials are lifted.
func (s stage) sharpened(ctx context.Context) stage {
	sharp := s.carried(s.fields, sharpSupport(s.support, len(s.fields)))
	sharp.lift(ctx, 0)
	return sharp
}

// sharpSupport has half the steps where that is affordable for k inputs, which leaves a quarter of the discretisation
// error.
func sharpSupport(support lattice, k int) lattice {
	const affordableCells = 1 << 23
	finer := support
	for a, coarse := range finer {
		if !coarse.flat() {
			finer[a] = axis{2 * coarse.n, coarse.first - coarse.step/4, coarse.step / 2}
		}
	}
	if finer.cells()*k > affordableCells {
		return support
	}
	return finer
}

// largest returns the greatest magnitude among the values.
func largest(values []float64) (size float64) {
	for _, value := range values {
		if x := math.Abs(value); x > size {
			size = x
		}
	}
	return size
}

// rounding bounds the error of transforming potentials of the given size, and of integrating the result against masses
// that were spread from so many atoms. A wrong comparison on an envelope costs a few roundings of the largest term,
// and a line has one for each node.
func rounding(size float64, source, target lattice, atoms int) float64 {
	terms := float64(atoms + rangeSize + target.cells()/rangeSize)
	for a := range source {
		terms += 32 * float64(source[a].n+target[a].n)
	}
	return epsilon * terms * (size + 5*squaredReach(source, target))
}

// squaredReach returns the squared diagonal of the box around two lattices.
func squaredReach(a, b lattice) (sum float64) {
	for at := range a {
		side := max(a[at].last(), b[at].last()) - min(a[at].first, b[at].first) + max(a[at].step, b[at].step)
		sum += side * side
	}
	return sum
}

// frame turns a stage's bound into one for the inputs themselves, by undoing what the layout did to them.
type frame struct {
	unit float64
	// drift bounds how far an atom was moved by rounding, or onto its node. That changes √v* by no more.
	drift float64
	// spread is what centring the inputs took off the optimum, and meanError bounds the error of its root.
	spread, meanError float64
	// outside, where inputs are fenced, is what centring and fencing took off together. It may be less than the
	// spread, as each input has a fence of its own.
	fenced  bool
	outside float64
}

func (l *layout) frame(ctx context.Context, pool *workpool.Pool, weights []float64) frame {
	f := frame{unit: l.unit, fenced: l.fenced}
	centre := l.centre(weights)
	var reach float64
	for i, in := range l.inputs {
		for a, x := range in.mean {
			f.spread += weights[i] * (x - centre[a]) * (x - centre[a])
		}
		f.meanError = max(f.meanError, in.meanError)
		reach = max(reach, squaredReach(in.lattice, lattice{}))
	}
	for _, in := range l.inputs {
		f.meanError += epsilon * floats.Distance(in.mean[:], l.inputs[0].mean[:], 2)
	}
	f.drift = l.unit * (2*l.offNodes + 256*epsilon*math.Sqrt(reach))
	if l.fenced {
		f.outside = l.outside(ctx, pool, weights, reach*l.unit*l.unit, f.drift)
	}
	return f
}

// outside returns a lower bound on what the optimum loses when every atom is clamped into its lattice. On each axis
// that loss is least for matched quantiles, so it is at least the difference of the axes' optima.
func (l *layout) outside(
	ctx context.Context, pool *workpool.Pool, weights []float64, squaredSize, drift float64,
) float64 {
	whole, clamped := make([]measure.Measure, len(l.inputs)), make([]measure.Measure, len(l.inputs))
	pool.Each(len(l.inputs), func(i int) {
		in := &l.inputs[i]
		whole[i] = in.Measure
		clamped[i] = measure.Measure{Dim: l.dim, Coords: make([]float64, len(in.Coords)), Masses: in.Masses}
		for j := range in.Masses {
			p := l.place(in, j)
			for a, x := range p[:l.dim] {
				clamped[i].Coords[j*l.dim+a] = l.unit * min(max(x, in.lattice[a].first), in.lattice[a].last())
			}
		}
	})
	// The axes' bound is their optimum but for rounding, which this allowance covers many times over.
	allowance := 1e-9 * squaredSize
	inside := math.Sqrt(line.AxisBound(ctx, pool, ground.W2, clamped, weights)+allowance) + drift
	outside := line.AxisBound(ctx, pool, ground.W2, whole, weights)*(1-8*epsilon) - inside*inside
	if ctx.Err() != nil {
		return math.Inf(-1)
	}
	return outside
}

func (f frame) bound(onLattices float64) float64 {
	// less takes an error off the root of a square.
	less := func(square, by float64) float64 {
		root := max(0, math.Sqrt(square)*(1-1e-12)-by)
		return root * root
	}
	centred := less(onLattices*f.unit*f.unit, f.drift)
	if f.fenced {
		return max(less(f.spread, 4*f.meanError), (centred+f.outside)-4*epsilon*centred)
	}
	return less(centred+f.spread, 4*f.meanError)
}
