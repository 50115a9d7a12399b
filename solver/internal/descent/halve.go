package descent

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// piece is some of an atom's mass. Masses are counted in whole units, so that halving loses none.
type piece struct {
	units int64
	// key is the piece's place along the direction of a cut.
	key  float64
	atom int32
}

// inSlots returns how many slots a mass fills. A number that is whole but for rounding is made so.
func inSlots(mass float64, slots int) float64 {
	share := mass * float64(slots)
	if whole := math.Round(share); math.Abs(share-whole) <= 0x1p-50*share {
		return whole
	}
	return share
}

// inUnits returns one piece for each atom, with slots·perSlot units in all.
func inUnits(masses []float64, slots int, perSlot int64) []piece {
	pieces := make([]piece, len(masses))
	left := int64(slots) * perSlot
	for j, mass := range masses {
		pieces[j] = piece{units: max(1, int64(inSlots(mass, slots)*float64(perSlot))), atom: int32(j)}
		left -= pieces[j].units
	}
	pieces[floats.MaxIdx(masses)].units += left
	return pieces
}

// region is some consecutive slots, and as much mass of each input as fills them.
type region struct {
	first, slots int
	pieces       [][]piece
}

// halve deals every input's mass to the slots. It cuts all inputs across one axis, at the same share of their mass,
// and goes on in both halves. Once the context has ended, it deals what is left in the order that it has.
func (d *Descent) halve(ctx context.Context) {
	k := len(d.inputs)
	d.perSlot = 1 << (62 - bits.Len(uint(d.slots)))
	whole := region{0, d.slots, make([][]piece, k)}
	d.pool.Each(k, func(i int) {
		whole.pieces[i] = inUnits(d.inputs[i].Masses, d.slots, d.perSlot)
		d.portions[i].units = make([]int64, d.inputs[i].Len())
		for j, p := range whole.pieces[i] {
			d.portions[i].units[j] = p.units
		}
	})
	// The threads share the first cuts by input, and the rest by region.
	const enoughRegions, smallRegion = 16, 64
	regions := []region{whole}
	top := newHalver(ctx, d)
	for len(regions) < enoughRegions && regions[0].slots > smallRegion {
		var halves []region
		for _, r := range regions {
			low, high := top.split(r)
			halves = append(halves, low, high)
		}
		regions = halves
	}
	dealt := make([][][]piece, len(regions))
	d.pool.Each(len(regions), func(at int) {
		h := newHalver(ctx, d)
		for i, pieces := range regions[at].pieces {
			h.dealt[i] = make([]piece, 0, max(len(pieces), regions[at].slots))
		}
		h.deal(regions[at], 0)
		dealt[at] = h.dealt
		regions[at].pieces = nil
	})
	d.pool.Each(k, func(i int) {
		parts := make([][]piece, len(dealt))
		for at := range dealt {
			parts[at] = dealt[at][i]
			dealt[at][i] = nil
		}
		d.portions[i].pack(d.inputs[i], slices.Concat(parts...), d.slots, d.perSlot)
	})
}

// halver holds the memory for halving one region, down to single slots.
type halver struct {
	*Descent
	ctx context.Context
	// dealt has each input's pieces, slot by slot.
	dealt   [][]piece
	byDepth []halves
	// spread has a number for each axis.
	spread []float64
}

// halves has, for each input, what cut returns.
type halves struct {
	low, high [][]piece
	rests     []piece
}

func newHalver(ctx context.Context, d *Descent) *halver {
	return &halver{Descent: d, ctx: ctx, dealt: make([][]piece, len(d.inputs)), spread: make([]float64, d.dim)}
}

// split cuts a region into two that share no memory, so that different threads can go on with them.
func (h *halver) split(r region) (low, high region) {
	k, half := len(r.pieces), r.slots/2
	axis := h.widestAxis(r)
	low = region{r.first, half, make([][]piece, k)}
	high = region{r.first + half, r.slots - half, make([][]piece, k)}
	h.pool.Each(k, func(i int) {
		lower, upper, rest := h.cut(i, r.pieces[i], axis, half)
		low.pieces[i] = lower
		high.pieces[i] = slices.Clone(upper)
		high.pieces[i][0] = rest
	})
	return low, high
}

// deal halves a region in place until each part is one slot, and appends the slots' pieces to dealt.
func (h *halver) deal(r region, depth int) {
	if r.slots == 1 {
		for i, pieces := range r.pieces {
			h.dealt[i] = append(h.dealt[i], pieces...)
		}
		return
	}
	if depth == len(h.byDepth) {
		k := len(r.pieces)
		h.byDepth = append(h.byDepth, halves{make([][]piece, k), make([][]piece, k), make([]piece, k)})
	}
	parts := h.byDepth[depth]
	axis := h.widestAxis(r)
	half := r.slots / 2
	for i, pieces := range r.pieces {
		parts.low[i], parts.high[i], parts.rests[i] = h.cut(i, pieces, axis, half)
	}
	h.deal(region{r.first, half, parts.low}, depth+1)
	for i, rest := range parts.rests {
		parts.high[i][0] = rest
	}
	h.deal(region{r.first + half, r.slots - half, parts.high}, depth+1)
}

// unsorted stands for an axis where the pieces are cut in the order that they have.
const unsorted = -1

// widestAxis returns the axis along which random pairs of one input's pieces lie furthest apart.
func (h *halver) widestAxis(r region) int {
	if h.ctx.Err() != nil {
		return unsorted
	}
	var random rand.PCG
	random.Seed(uint64(r.first), uint64(r.slots))
	clear(h.spread)
	const usualDraws = 256
	k := len(r.pieces)
	for draw := range min(max(k, usualDraws), k*r.slots/2) {
		pieces, input, weight := r.pieces[draw%k], h.inputs[draw%k], h.weights[draw%k]
		if n := len(pieces); n > 1 {
			first := below(&random, n)
			second := (first + 1 + below(&random, n-1)) % n
			a, b := input.Point(int(pieces[first].atom)), input.Point(int(pieces[second].atom))
			for axis, x := range a {
				h.spread[axis] += weight * (x - b[axis]) * (x - b[axis])
			}
		}
	}
	return floats.MaxIdx(h.spread)
}

// cut divides an input's pieces into the lowest along an axis, which fill the given slots, and the others. If it splits
// a piece, the two lists overlap in it. So once the caller is done with low, it must set high[0] to rest.
func (h *halver) cut(input int, pieces []piece, axis, slots int) (low, high []piece, rest piece) {
	if axis != unsorted {
		coords := h.inputs[input].Coords[axis:]
		for at := range pieces {
			pieces[at].key = coords[int(pieces[at].atom)*h.dim]
		}
	}
	at, inside := selectLowest(pieces, int64(slots)*h.perSlot, axis != unsorted)
	rest = pieces[at]
	if inside == rest.units {
		return pieces[:at+1], pieces[at+1:], pieces[at+1]
	}
	rest.units -= inside
	pieces[at].units = inside
	return pieces[:at+1], pieces[at:], rest
}
