package descent

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/assign"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// block is a group of nearby slots whose portions are dealt anew among themselves, and the memory for that. A place is
// an index into its slots.
type block struct {
	*Descent
	// helpers is nil unless the block is the only one.
	helpers *workpool.Pool
	// slots has each slot's number in the field atom.
	slots   []piece
	problem assign.Problem
	// For the input in hand, own has each slot's portion and others the centre of the slot's other portions. Both are
	// points of width coordinates, whose distance is what it costs to put the portion into the slot.
	own, others []float64
	width       int
	// columns and their entries serve the medians of W1.
	columns []column
	entries []entry
	// point and middle are scratch memory for one point each.
	point  []float32
	middle []float64
	// held has each place's portion before a deal, and seen marks the places whose cycle has been judged.
	held []int32
	seen []bool
}

var blocks sync.Pool

func takeBlock(d *Descent, helpers *workpool.Pool, slots []piece) *block {
	b, ok := blocks.Get().(*block)
	if !ok {
		b = &block{}
	}
	b.Descent, b.helpers, b.slots = d, helpers, slots
	b.width = d.dim
	if !d.cost.Quadratic {
		b.width *= 2
	}
	n := len(slots)
	b.own = resize(b.own, n*b.width)
	b.others = resize(b.others, n*b.width)
	b.held = resize(b.held, n)
	b.seen = resize(b.seen, n)
	b.point = resize(b.point, b.width)
	b.middle = resize(b.middle, b.width)
	return b
}

func (b *block) release() {
	b.Descent, b.helpers, b.slots = nil, nil, nil
	blocks.Put(b)
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (b *block) at(points []float64, place int) []float64 { return points[place*b.width:][:b.width] }

// improve takes each input in turn. It returns the fall of the sum of the slots' costs, and the work.
func (b *block) improve(ctx context.Context) (gain, work float64) {
	if ctx.Err() != nil {
		return 0, 0
	}
	step := b.stepByMeans
	workPerCoordinate := 7.0
	if !b.cost.Quadratic {
		step = b.stepByMedians
		workPerCoordinate = 30 * math.Log2(float64(len(b.inputs)))
		b.sortColumns(ctx)
	}
	for i := 0; i < len(b.inputs) && ctx.Err() == nil; i++ {
		b.problem.Reset(len(b.slots), b.width)
		gain += step(ctx, i)
		work += b.problem.Work + float64(len(b.slots))*(30+workPerCoordinate*float64(b.dim))
	}
	return gain, work
}

// stepByMeans deals an input's portions under W2. A slot with the centre S costs Σ λ|y|² − |S|², over its portions y.
// So all that a deal changes is −2λ⟨S − λy, y⟩, and moving or scaling either side leaves the best deal the same.
func (b *block) stepByMeans(ctx context.Context, input int) (gain float64) {
	p, weight, mean := &b.portions[input], b.weights[input], b.means[input]
	push := b.push(weight)
	for place, slot := range b.slots {
		own, others := b.at(b.own, place), b.at(b.others, place)
		centre := b.centre(slot.atom)
		for axis, x := range p.place(p.held[slot.atom]) {
			own[axis] = x - mean[axis]
			others[axis] = (1+push)*centre[axis] - (weight+push)*own[axis]
		}
	}
	ownSize := b.recentre(b.own)
	othersSize := b.recentre(b.others)
	return 2 * weight * b.deal(ctx, input, ownSize, othersSize, negativeDot)
}

// pairCost is what it costs to put a portion, own, into a slot whose other portions have the given centre.
type pairCost func(others, own []float64) float64

func negativeDot(others, own []float64) float64 { return -floats.Dot(others, own) }

// recentre moves points so that their mean is 0, and returns their root mean square.
func (b *block) recentre(points []float64) float64 {
	b.findMiddle(points)
	return b.moveByMiddle(points)
}

// findMiddle sets middle to the mean of the points.
func (b *block) findMiddle(points []float64) {
	middle := b.middle
	clear(middle)
	for place := range b.slots {
		floats.Add(middle, b.at(points, place))
	}
	floats.Scale(1/float64(len(b.slots)), middle)
}

// moveByMiddle takes middle from each point, and returns their root mean square.
func (b *block) moveByMiddle(points []float64) float64 {
	for place := range b.slots {
		floats.Sub(b.at(points, place), b.middle)
	}
	return math.Sqrt(floats.Dot(points, points) / float64(len(b.slots)))
}

// deal assigns the input's portions to the slots, and returns by how much that lowers the given cost. The auction sees
// each side divided by its size. It is not exact, so only those cycles of its permutation are carried out that gain.
func (b *block) deal(ctx context.Context, input int, ownSize, othersSize float64, cost pairCost) (gain float64) {
	if !b.bid(ctx, ownSize, othersSize) {
		return 0
	}
	p, match := &b.portions[input], b.problem.Match
	for place, slot := range b.slots {
		b.held[place] = p.held[slot.atom]
		b.seen[place] = int(match[place]) == place
	}
	for first := range b.slots {
		var saved float64
		for place := first; !b.seen[place]; place = int(match[place]) {
			others := b.at(b.others, place)
			saved += cost(others, b.at(b.own, place)) - cost(others, b.at(b.own, int(match[place])))
			b.seen[place] = true
		}
		if saved <= 0 {
			continue
		}
		gain += saved
		for place, closed := first, false; !closed; place = int(match[place]) {
			b.move(input, b.slots[place].atom, b.held[match[place]])
			closed = int(match[place]) == first
		}
	}
	return gain
}

// bid runs the auction, unless there is nothing to gain. It reports whether that gave a matching.
func (b *block) bid(ctx context.Context, ownSize, othersSize float64) bool {
	const leastSize, leastScale = 1e-150, 1e-12
	if min(ownSize, othersSize) < leastSize {
		return false
	}
	for place := range b.slots {
		narrow(b.problem.Row(place), b.at(b.others, place), 1/othersSize)
		narrow(b.point, b.at(b.own, place), 1/ownSize)
		b.problem.SetColumn(place, b.point)
	}
	b.problem.Fill(b.cost)
	var total float64
	for place := range b.slots {
		total += float64(b.problem.Cost(place, place))
	}
	// The costs of rival portions differ by less, relative to their size, the more axes they are summed over.
	scale := total / float64(len(b.slots)) / math.Sqrt(float64(b.dim))
	if !(scale > leastScale) {
		return false
	}
	const doubt, slack = 0.5, 0.02
	err := b.problem.Solve(ctx, float32(doubt*scale), float32(slack*scale))
	return err == nil
}

// narrow scales a point, and rounds it to float32.
func narrow(to []float32, from []float64, factor float64) {
	to = to[:len(from)]
	for axis, x := range from {
		to[axis] = float32(factor * x)
	}
}

// move gives a slot another portion of an input.
func (b *block) move(input int, slot, portion int32) {
	p, centre := &b.portions[input], b.centre(slot)
	old := p.place(p.held[slot])
	for axis, x := range p.place(portion) {
		centre[axis] += b.weights[input] * (x - old[axis])
	}
	p.held[slot] = portion
}
