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

// block is some slots whose parcels are being dealt anew, and the memory for that.
type block struct {
	*Descent
	// helpers is nil unless the block is the only one.
	helpers *workpool.Pool
	slots   []piece
	problem assign.Problem
	// For the input in hand, own has each slot's parcel and others the centre of the slot's other parcels. Their
	// distance, of width coordinates, is what it costs to put the one with the other.
	own, others []float64
	width       int
	columns     []column
	entries     []entry
	point       []float32
	middle      []float64
	held        []int32
	seen        []bool
}

var blocks sync.Pool

func takeBlock(d *Descent, helpers *workpool.Pool, slots []piece) *block {
	b, ok := blocks.Get().(*block)
	if !ok {
		b = &block{}
	}
	if b.Descent, b.helpers, b.slots, b.width = d, helpers, slots, d.dim; !d.cost.Quadratic {
		b.width *= 2
	}
	n := len(slots)
	b.own, b.others, b.held, b.seen = resize(b.own, n*b.width), resize(b.others, n*b.width), resize(b.held, n), resize(b.seen, n)
	b.point, b.middle = resize(b.point, b.width), resize(b.middle, b.width)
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
	step, perCoordinate := b.stepByMeans, 7.0
	if !b.cost.Quadratic {
		step, perCoordinate = b.stepByMedians, 30*math.Log2(float64(len(b.inputs)))
		b.sortColumns(ctx)
	}
	for i := 0; i < len(b.inputs) && ctx.Err() == nil; i++ {
		b.problem.Reset(len(b.slots), b.width)
		gain += step(ctx, i)
		work += b.problem.Work + float64(len(b.slots))*(30+perCoordinate*float64(b.dim))
	}
	return gain, work
}

// stepByMeans deals an input's parcels under W2. A slot with the centre S costs Σ λ|y|² − |S|², over its parcels y.
// So all that a deal changes is −2λ⟨S − λy, y⟩, and moving or scaling either side leaves the best deal the same.
func (b *block) stepByMeans(ctx context.Context, input int) (gain float64) {
	p, weight, mean := &b.parcels[input], b.weights[input], b.means[input]
	push := b.push(weight)
	for place, slot := range b.slots {
		own, others, centre := b.at(b.own, place), b.at(b.others, place), b.centre(slot.atom)
		for axis, x := range p.place(p.held[slot.atom]) {
			own[axis] = x - mean[axis]
			others[axis] = (1+push)*centre[axis] - (weight+push)*own[axis]
		}
	}
	ownSize, othersSize := b.recentre(b.own), b.recentre(b.others)
	return 2 * weight * b.deal(ctx, input, ownSize, othersSize, func(others, own []float64) float64 { return -floats.Dot(others, own) })
}

// recentre moves points so that their mean is 0, and returns their root mean square.
func (b *block) recentre(points []float64) float64 {
	b.findMiddle(points)
	return b.moveByMiddle(points)
}

func (b *block) findMiddle(points []float64) {
	middle := b.middle
	clear(middle)
	for place := range b.slots {
		floats.Add(middle, b.at(points, place))
	}
	floats.Scale(1/float64(len(b.slots)), middle)
}

func (b *block) moveByMiddle(points []float64) float64 {
	for place := range b.slots {
		floats.Sub(b.at(points, place), b.middle)
	}
	return math.Sqrt(floats.Dot(points, points) / float64(len(b.slots)))
}

// deal assigns the input's parcels to the slots, with each side in units of its size. The auction is not exact, so of
// its cycles only those are carried out that lower the given cost. It returns by how much they do.
func (b *block) deal(ctx context.Context, input int, ownSize, othersSize float64, cost func(others, own []float64) float64) (gain float64) {
	if !b.bid(ctx, ownSize, othersSize) {
		return 0
	}
	p, match := &b.parcels[input], b.problem.Match
	for place, slot := range b.slots {
		b.held[place], b.seen[place] = p.held[slot.atom], int(match[place]) == place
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
	if min(ownSize, othersSize) < 1e-150 {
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
	// The costs of rival parcels differ by less, relative to their size, the more axes they are summed over.
	scale := total / float64(len(b.slots)) / math.Sqrt(float64(b.dim))
	const doubt, slack = 0.5, 0.02
	return scale > 1e-12 && b.problem.Solve(ctx, float32(doubt*scale), float32(slack*scale)) == nil
}

func narrow(to []float32, from []float64, factor float64) {
	to = to[:len(from)]
	for axis, x := range from {
		to[axis] = float32(factor * x)
	}
}

// move gives a slot another parcel of an input.
func (b *block) move(input int, slot, parcel int32) {
	p, centre := &b.parcels[input], b.centre(slot)
	old := p.place(p.held[slot])
	for axis, x := range p.place(parcel) {
		centre[axis] += b.weights[input] * (x - old[axis])
	}
	p.held[slot] = parcel
}
