package descent

import (
	"cmp"
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

// stepByMedians deals an input's portions under W1. Along an axis, let q(u) be the quantile at the weight u of a slot's
// other portions. A portion at x then adds ∫ |x − q(u)| du, from ½ − λ to ½, and a constant. Two points take that
// integral, exactly if the weights are equal. So the cost is an ℓ1 distance in twice as many coordinates.
func (b *block) stepByMedians(ctx context.Context, input int) (gain float64) {
	p, weight := &b.portions[input], b.weights[input]
	if weight > 0.5 {
		return 0 // Its portions are the medians, so the others come to them.
	}
	push := 2 * b.push(weight) // A median feels a push less than a mean does.
	b.eachSlot(func(place int, slot piece) {
		own, others := b.at(b.own, place), b.at(b.others, place)
		for axis, x := range p.place(p.held[slot.atom]) {
			c := &b.columns[place*b.dim+axis]
			skipped := entry{x, weight}
			own[2*axis], own[2*axis+1] = x, x
			low, high := c.quantile(0.5-0.75*weight, skipped), c.quantile(0.5-0.25*weight, skipped)
			others[2*axis] = low + push*(low-x)
			others[2*axis+1] = high + push*(high-x)
		}
	})
	// Both sides move together, and so must both copies of an axis.
	b.findMiddle(b.own)
	size := max(b.moveByMiddle(b.own), b.moveByMiddle(b.others))
	gain = b.deal(ctx, input, size, size, ground.W1.Between)
	if gain == 0 {
		return 0
	}
	b.eachSlot(func(place int, slot piece) {
		if portion := p.held[slot.atom]; portion != b.held[place] {
			old := p.place(b.held[place])
			for axis, x := range p.place(portion) {
				b.columns[place*b.dim+axis].replace(entry{old[axis], weight}, x)
			}
		}
	})
	return weight * gain / 2
}

// eachSlot shares out the slots, in tasks that are worth handing over.
func (b *block) eachSlot(visit func(place int, slot piece)) {
	const columnsAtOnce = 512
	b.helpers.Ranges(len(b.slots), 1+columnsAtOnce/b.dim, func(from, to int) {
		for place := from; place < to; place++ {
			visit(place, b.slots[place])
		}
	})
}

// sortColumns lists the portions of each slot along each axis.
func (b *block) sortColumns(ctx context.Context) {
	k := len(b.inputs)
	b.columns, b.entries = resize(b.columns, len(b.slots)*b.dim), resize(b.entries, len(b.slots)*b.dim*k)
	b.eachSlot(func(place int, slot piece) {
		if ctx.Err() != nil {
			return
		}
		columns := b.columns[place*b.dim:][:b.dim]
		for axis := range columns {
			columns[axis] = column{entries: b.entries[(place*b.dim+axis)*k:][:k]}
		}
		for i, weight := range b.weights {
			p := &b.portions[i]
			for axis, x := range p.place(p.held[slot.atom]) {
				columns[axis].entries[i] = entry{x, weight}
			}
		}
		for _, c := range columns {
			slices.SortFunc(c.entries, entry.compare)
		}
	})
}

// column is the coordinates of a slot's portions along one axis, in order and with their inputs' weights. Its cursor
// stays where it was last used, which is near the median.
type column struct {
	entries []entry
	cursor  int
	// below is the weight before the cursor.
	below float64
}

type entry struct{ value, weight float64 }

func (e entry) before(other entry) bool {
	return e.value < other.value || (e.value == other.value && e.weight < other.weight)
}

func (e entry) compare(other entry) int {
	if e.value < other.value {
		return -1
	}
	if e.value > other.value {
		return 1
	}
	return cmp.Compare(e.weight, other.weight)
}

// quantile returns the value at which a weight is reached, when one entry is left out.
func (c *column) quantile(weight float64, skipped entry) float64 {
	if e := c.seek(weight); e.before(skipped) {
		return e.value
	}
	return c.seek(weight + skipped.weight).value
}

// seek moves the cursor to the entry at which a weight is reached.
func (c *column) seek(weight float64) entry {
	for c.cursor > 0 && c.below >= weight {
		c.cursor--
		c.below -= c.entries[c.cursor].weight
	}
	for c.cursor < len(c.entries)-1 && c.below+c.entries[c.cursor].weight < weight {
		c.below += c.entries[c.cursor].weight
		c.cursor++
	}
	return c.entries[c.cursor]
}

// replace gives an entry another value. It shifts only the entries between the two places.
func (c *column) replace(old entry, value float64) {
	next := entry{value, old.weight}
	from, to := c.place(old), c.place(next)
	if from < c.cursor {
		c.cursor--
		c.below -= old.weight
	}
	if to > from {
		to--
		copy(c.entries[from:to], c.entries[from+1:])
	} else {
		copy(c.entries[to+1:], c.entries[to:from])
	}
	c.entries[to] = next
	if to < c.cursor {
		c.cursor++
		c.below += old.weight
	}
}

// place counts the entries before e.
func (c *column) place(e entry) int {
	low, high := 0, len(c.entries)
	for low < high {
		if middle := (low + high) / 2; c.entries[middle].before(e) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
