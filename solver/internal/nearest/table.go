package nearest

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

// Under a table's cost a search reads each point's row. It skips every block whose least entry, less the greatest
// potential in it, is too high to win.

// columns has a search's sites at their places in a table's rows.
type columns struct {
	// A place without a site has the potential −∞.
	potentials []float64
	sites      []int32
	// tops has the greatest potential in each block.
	tops []float64
}

func (c *columns) fill(s *Search, places []int32, blocks int) {
	size := blocks * ground.BlockSize
	c.potentials = slices.Grow(c.potentials[:0], size)[:size]
	c.sites = slices.Grow(c.sites[:0], size)[:size]
	c.tops = c.tops[:0]
	for place := range c.potentials {
		c.potentials[place] = math.Inf(-1)
	}
	for j, bin := range s.Sites.Coords {
		if place := places[int(bin)]; s.Potentials[j] > c.potentials[place] {
			c.potentials[place], c.sites[place] = s.Potentials[j], int32(j)
		}
	}
	for block := range slices.Chunk(c.potentials, ground.BlockSize) {
		c.tops = append(c.tops, slices.Max(block))
	}
}

// podium holds the least values so far, in order, and their places.
type podium struct {
	values [len(Picks{})]float64
	places [len(Picks{})]int
}

func (p *podium) add(value float64, place int) {
	at := len(p.values) - 1
	for ; at > 0 && value < p.values[at-1]; at-- {
		p.values[at], p.places[at] = p.values[at-1], p.places[at-1]
	}
	p.values[at], p.places[at] = value, place
}

// lookUp is start for a table's cost.
func (w *walker) lookUp(ctx context.Context, root int32) {
	layout := w.Cost.Table.Layout()
	c := &w.columns
	rows := &layout.Forward
	if w.Reversed {
		rows = &layout.Backward
	}
	margin := w.Margin
	if w.Picks == nil {
		margin = 0
	}
	c.fill(w.Search, layout.Place, rows.Blocks)
	// Neighbouring points have much the same winner, which sets a low bar from the start.
	guess := int(layout.Place[int(w.Sites.Coords[0])])
	n := w.Points.nodes[root]
	const pointsPerCheck = 256
	for at, point := range w.Points.Order[n.from:n.to] {
		if at%pointsPerCheck == 0 && ctx.Err() != nil {
			return
		}
		bin := int(w.Points.Coords[point])
		below := math.Inf(1)
		if w.Below != nil {
			below = w.Below[point]
		}
		p := c.search(rows.Row(bin), rows.Least(bin), guess, margin, below)
		w.Least[point] = p.values[0]
		guess = p.places[0]
		if w.Picks == nil {
			continue
		}
		for rank, value := range p.values {
			w.Picks[point][rank] = None
			if value-p.values[0] <= min(margin, math.MaxFloat64) {
				w.Picks[point][rank] = c.sites[p.places[rank]]
			}
		}
	}
}

// search finds the least value in a row. If that is less than below, it also finds the next that lie within the margin.
func (c *columns) search(row, least []float64, guess int, margin, below float64) podium {
	inf := math.Inf(1)
	p := podium{
		values: [...]float64{row[guess] - c.potentials[guess], inf, inf, inf},
		places: [...]int{guess, 0, 0, 0},
	}
	// bar is the value that a site must beat to matter.
	bar := func() float64 {
		return max(p.values[0], min(p.values[len(p.values)-1], min(p.values[0], below)+margin))
	}
	limit := bar()
	for block := 0; ; block++ {
		block = chosen.nextBlock(row, c.potentials, least, c.tops, block, limit)
		if block == len(least) {
			return p
		}
		for place := block * ground.BlockSize; place < (block+1)*ground.BlockSize; place++ {
			if value := row[place] - c.potentials[place]; value < limit && place != guess {
				p.add(value, place)
				limit = bar()
			}
		}
	}
}

func nextBlock(row, potentials, least, tops []float64, from int, limit float64) int {
	for block := from; block < len(least); block++ {
		if least[block]-tops[block] >= limit {
			continue
		}
		own := potentials[block*ground.BlockSize:][:ground.BlockSize]
		for at, entry := range row[block*ground.BlockSize:][:ground.BlockSize] {
			if entry-own[at] < limit {
				return block
			}
		}
	}
	return len(least)
}

// Along returns a cloud of the same points, whose Order lists those together that are near each other under the cost.
// Only a table's differs from the cloud's own.
func (c *Cloud) Along(cost *ground.Cost) *Cloud {
	if cost.Table == nil {
		return c
	}
	places := cost.Table.Layout().Place
	byPlace := func(a, b int32) int { return cmp.Compare(places[int(c.Coords[a])], places[int(c.Coords[b])]) }
	if slices.IsSortedFunc(c.Order, byPlace) {
		return c
	}
	along := &Cloud{Dim: 1, Coords: c.Coords, Order: slices.SortedStableFunc(slices.Values(c.Order), byPlace)}
	along.index(nil, middle)
	return along
}

// Sorted returns a copy of the cloud that is rearranged so that Order counts up.
func (c *Cloud) Sorted() *Cloud {
	sorted := &Cloud{Dim: c.Dim, Coords: gather(nil, c.Dim, c.Coords, c.Order), Order: countUp(c.Len())}
	sorted.index(nil, middle)
	return sorted
}
