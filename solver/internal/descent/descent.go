// Package descent finds good barycenters in any dimension, by swap descent.
//
// Each input is cut into portions of equal mass. A slot is a future atom of the barycenter: it holds one portion of
// every input, and lies at their centre. A step takes one input's portions out of the slots, and deals them back by an
// assignment against the centres of what is left. Transports against the barycenter itself, which the input helped to
// place, would draw each atom to the portion that it has already, and in many dimensions move nothing.
//
// A sweep takes a step for each input. The first sweeps are warm: they push each centre a little away from the portion
// that it has, which leads out of shallow minima. Cooling lowers that push to 0. Slots are taken in blocks of nearby
// ones, which are cut anew for each sweep and grow during the cooling. The schedule goes by counted work, so the result
// is the same on any number of threads.
package descent

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

const (
	// Cooling takes warmSweeps, or fewer if the budget is short. Meanwhile blocks grow from firstBlock to lastBlock
	// slots.
	warmSweeps            = 50.0
	firstBlock, lastBlock = 192.0, 1024.0
	// A small problem cools for up to mostSweeps, as long as those take less than instantWork.
	mostSweeps, instantWork = 250.0, 2e8
	// firstHeat is how far a centre is pushed at first, as a share of how far the portion draws it.
	firstHeat = 0.8
	// Cold sweeps go on while each gains leastGain of shapeCost, and the work is within overrun times the budget.
	leastGain, overrun = 2e-4, 1.25
)

// Descent is a barycenter that is being improved.
type Descent struct {
	// Budget is about the work that the sweeps take at most. It may be changed before the first.
	Budget float64
	// Work counts about the nanoseconds of one core that they have taken.
	Work float64

	pool *workpool.Pool
	// cost and inputs are those by which the portions are dealt. They may stand in for the actual ones.
	cost    *ground.Cost
	inputs  []measure.Measure
	weights []float64
	dim     int
	actual  actual

	slots int
	// perSlot is the mass of a portion, in whole units.
	perSlot  int64
	portions []portions
	// means has each input's mean, and centres each slot's weighted mean of its portions' offsets from those.
	means   [][]float64
	centres []float64

	sweeps int
	heat   float64
	// shapeCost is about the objective, without what the distance between the inputs' means adds under W2.
	shapeCost float64
}

// Atoms returns a good number of atoms for a descent. Samples of one size get that many. Other inputs get several times
// their mean size, so that most portions lie within one atom. They get at most N − k + 1, and fewer where the plans
// would be huge.
func Atoms(inputs []measure.Measure) int {
	k := len(inputs)
	var total, largest int
	for _, input := range inputs {
		total += input.Len()
		largest = max(largest, input.Len())
	}
	const perAtom, manyArcs, mostArcs = 8, 500_000, 1_500_000
	most := max(1, max(mostArcs, 2*total)/k)
	needsMixing := func(input measure.Measure) bool { return !fillsSlots(input, largest) }
	if !slices.ContainsFunc(inputs, needsMixing) {
		return min(largest, most)
	}
	wanted := max(largest, min(perAtom*total, manyArcs)/k)
	return min(total-k+1, most, wanted)
}

// Start returns a first barycenter of at most the given number of atoms, by halving all inputs together. The weights
// are positive and sum to 1. It takes O((N + k·atoms)·(d + log atoms)) steps. If the context ends, it is quicker and
// worse.
func Start(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, inputs []measure.Measure, weights []float64, atoms int,
) *Descent {
	asked := actual{cost, inputs}
	cost, inputs = asked.proxy()
	d := &Descent{
		pool: pool, cost: cost, inputs: inputs, weights: weights, dim: inputs[0].Dim, actual: asked,
		slots: atoms, portions: make([]portions, len(inputs)), Budget: Budget(inputs),
	}
	d.halve(ctx)
	return d
}

// Budget returns the work that inputs deserve: about what a few rounds of dense transports among them would take.
func Budget(inputs []measure.Measure) (work float64) {
	const perPair, least, most = 2000, 5e8, 2e10
	for _, input := range inputs {
		work += perPair * float64(input.Len()) * float64(input.Len())
	}
	return min(max(work, least), most)
}

// Progress returns the share of the cooling that is done.
func (d *Descent) Progress() float64 {
	sweeps := float64(d.sweeps)
	usual := sweeps / warmSweeps
	unhurried := max(sweeps/mostSweeps, d.Work/instantWork)
	spent := d.Work / d.Budget
	return min(1, max(min(usual, unhurried), spent))
}

// push returns how far a centre is pushed from a portion, as a share of their distance. It undoes the portion's draw,
// which is the input's weight. Among many inputs that is too weak to leave a minimum, so it has a floor. The floor is
// lower in more dimensions, where the costs of rival portions differ less.
func (d *Descent) push(weight float64) float64 {
	const leastDraw = 0.3
	return d.heat * max(weight, leastDraw/math.Sqrt(float64(max(d.dim, 4))))
}

// Sweep deals each input's portions anew, once, and reports whether it should be called again. The objective may rise
// until Progress is 1. When the context ends it returns within some milliseconds, and every slot is still full.
func (d *Descent) Sweep(ctx context.Context) (more bool) {
	if d.slots == 1 || len(d.inputs) == 1 || ctx.Err() != nil {
		return false
	}
	if d.centres == nil {
		d.findCentres()
	}
	done := d.Progress()
	d.heat = firstHeat * (1 - done)
	count := int(math.Ceil(float64(d.slots) / d.blockSize(done)))
	d.sweeps++
	blocks := cutBlocks(d.pool, d.dim, d.centres, count, d.sweeps)
	gains, works := make([]float64, len(blocks)), make([]float64, len(blocks))
	d.pool.Nested(len(blocks), func(at int, pool *workpool.Pool) {
		b := takeBlock(d, pool, blocks[at])
		gains[at], works[at] = b.improve(ctx)
		b.release()
	})
	d.Work += floats.Sum(works)
	if done < 1 {
		return ctx.Err() == nil
	}
	if d.shapeCost == 0 {
		d.shapeCost = d.findShapeCost()
	}
	gaining := floats.Sum(gains)/float64(d.slots) > leastGain*d.shapeCost
	affordable := d.Work < overrun*d.Budget
	return ctx.Err() == nil && gaining && affordable
}

// blockSize returns the most slots in a block, when the given share of the cooling is done.
func (d *Descent) blockSize(done float64) float64 {
	size := firstBlock * math.Pow(lastBlock/firstBlock, done)
	// A short budget is better spent on more sweeps than on larger blocks.
	const fewSweeps = 16
	affordable := d.Budget / fewSweeps / float64(d.slots*len(d.inputs)) / pairWork(d.cost, d.dim)
	size = min(size, max(firstBlock/4, affordable))
	// One block would leave a second core idle, and in few dimensions a cut separates few rivals.
	if done < 1 && d.slots > firstBlock && d.dim <= 3 {
		size = min(size, float64(d.slots)/2)
	}
	return size
}

// pairWork is about what each pair of a slot and a portion adds to an auction.
func pairWork(cost *ground.Cost, dim int) float64 {
	if !cost.Quadratic {
		dim *= 2
	}
	return 2 + float64(dim)/40
}

func (d *Descent) findCentres() {
	d.means = make([][]float64, len(d.inputs))
	d.centres = make([]float64, d.slots*d.dim)
	d.pool.Each(len(d.inputs), func(i int) { d.means[i] = d.inputs[i].Mean() })
	d.pool.Ranges(d.slots, slotsAtOnce, func(from, to int) {
		for i, weight := range d.weights {
			p, mean := &d.portions[i], d.means[i]
			for slot := from; slot < to; slot++ {
				centre := d.centre(int32(slot))
				for axis, x := range p.place(p.held[slot]) {
					centre[axis] += weight * (x - mean[axis])
				}
			}
		}
	})
}

func (d *Descent) centre(slot int32) []float64 { return d.centres[int(slot)*d.dim:][:d.dim] }

func (d *Descent) findShapeCost() float64 {
	if !d.cost.Quadratic {
		return d.Result().Objective
	}
	costs := make([]float64, len(d.inputs))
	d.pool.Each(len(costs), func(i int) {
		p, mean := &d.portions[i], d.means[i]
		for slot, portion := range p.held {
			centre := d.centre(int32(slot))
			for axis, x := range p.place(portion) {
				offset := x - mean[axis] - centre[axis]
				costs[i] += offset * offset
			}
		}
	})
	return floats.Dot(d.weights, costs) / float64(d.slots)
}

// Bytes returns about the most memory that a descent takes, with one Result, for the given inputs and atoms.
func Bytes(inputs []measure.Measure, atoms, threads int) float64 {
	dim, slots := float64(inputs[0].Dim), float64(atoms)
	var arcs, mixed float64
	for _, input := range inputs {
		arcs += slots
		if !fillsSlots(input, atoms) {
			arcs += float64(input.Len())
			mixed += min(slots, float64(input.Len()))
		}
	}
	block := min(slots, lastBlock)
	perThread := block * (4*block + 48*dim + 16*dim*float64(len(inputs)))
	busyThreads := min(float64(threads), math.Ceil(slots/firstBlock))
	return 100*arcs + 16*dim*mixed + 32*dim*slots + busyThreads*perThread
}

// fillsSlots reports whether each of an input's atoms fills a whole number of slots.
func fillsSlots(input measure.Measure, slots int) bool {
	fractional := func(mass float64) bool { return math.Mod(inSlots(mass, slots), 1) != 0 }
	return !slices.ContainsFunc(input.Masses, fractional)
}
