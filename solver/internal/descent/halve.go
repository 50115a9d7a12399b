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
	pieces, left := make([]piece, len(masses)), int64(slots)*perSlot
	for j, mass := range masses {
		pieces[j] = piece{units: max(1, int64(inSlots(mass, slots)*float64(perSlot))), atom: int32(j)}
		left -= pieces[j].units
	}
	pieces[floats.MaxIdx(masses)].units += left
	return pieces
}

// cell is some consecutive slots, and as much mass of each input.
type cell struct {
	first, slots int
	pieces       [][]piece
}

// halve deals every input's mass to the slots. It cuts all inputs across one axis, at the same share of their mass,
// and goes on in both halves. Once the context has ended, it deals what is left in the order that it has.
func (d *Descent) halve(ctx context.Context) {
	k := len(d.inputs)
	d.perSlot = 1 << (62 - bits.Len(uint(d.slots)))
	cells := []cell{{0, d.slots, make([][]piece, k)}}
	d.pool.Each(k, func(i int) {
		cells[0].pieces[i] = inUnits(d.inputs[i].Masses, d.slots, d.perSlot)
		d.parcels[i].units = make([]int64, d.inputs[i].Len())
		for j, p := range cells[0].pieces[i] {
			d.parcels[i].units[j] = p.units
		}
	})
	// The first cuts are shared out by input, and the rest by cell.
	const enoughCells, smallCell = 16, 64
	for h := newHalver(ctx, d); len(cells) < enoughCells && cells[0].slots > smallCell; {
		var halves []cell
		for _, c := range cells {
			axis := h.widestAxis(c)
			low, high := cell{c.first, c.slots / 2, make([][]piece, k)}, cell{c.first + c.slots/2, c.slots - c.slots/2, make([][]piece, k)}
			d.pool.Each(k, func(i int) {
				var rest piece
				low.pieces[i], high.pieces[i], rest = h.cut(i, c.pieces[i], axis, low.slots)
				high.pieces[i] = slices.Clone(high.pieces[i])
				high.pieces[i][0] = rest
			})
			halves = append(halves, low, high)
		}
		cells = halves
	}
	dealt := make([][][]piece, len(cells))
	d.pool.Each(len(cells), func(at int) {
		h := newHalver(ctx, d)
		for i, pieces := range cells[at].pieces {
			h.dealt[i] = make([]piece, 0, max(len(pieces), cells[at].slots))
		}
		h.deal(cells[at], 0)
		dealt[at], cells[at].pieces = h.dealt, nil
	})
	d.pool.Each(k, func(i int) {
		parts := make([][]piece, len(dealt))
		for at := range dealt {
			parts[at], dealt[at][i] = dealt[at][i], nil
		}
		d.parcels[i].pack(d.inputs[i], slices.Concat(parts...), d.slots, d.perSlot)
	})
}

// halver holds the memory of one descent through the cells.
type halver struct {
	*Descent
	ctx context.Context
	// dealt has each input's pieces, slot by slot.
	dealt  [][]piece
	levels []level
	spread []float64
}

// level is the memory for one cell's two halves.
type level struct {
	low, high [][]piece
	rests     []piece
}

func newHalver(ctx context.Context, d *Descent) *halver {
	return &halver{Descent: d, ctx: ctx, dealt: make([][]piece, len(d.inputs)), spread: make([]float64, d.dim)}
}

func (h *halver) deal(c cell, depth int) {
	if c.slots == 1 {
		for i, pieces := range c.pieces {
			h.dealt[i] = append(h.dealt[i], pieces...)
		}
		return
	}
	if k := len(c.pieces); depth == len(h.levels) {
		h.levels = append(h.levels, level{make([][]piece, k), make([][]piece, k), make([]piece, k)})
	}
	l, axis, half := h.levels[depth], h.widestAxis(c), c.slots/2
	for i, pieces := range c.pieces {
		l.low[i], l.high[i], l.rests[i] = h.cut(i, pieces, axis, half)
	}
	h.deal(cell{c.first, half, l.low}, depth+1)
	for i, rest := range l.rests {
		l.high[i][0] = rest
	}
	h.deal(cell{c.first + half, c.slots - half, l.high}, depth+1)
}

// unsorted stands for an axis where the pieces are cut in the order that they have.
const unsorted = -1

// widestAxis returns the axis along which random pairs of one input's pieces lie furthest apart.
func (h *halver) widestAxis(c cell) int {
	if h.ctx.Err() != nil {
		return unsorted
	}
	var random rand.PCG
	random.Seed(uint64(c.first), uint64(c.slots))
	clear(h.spread)
	k := len(c.pieces)
	for draw := range min(max(k, 256), k*c.slots/2) {
		pieces, input, weight := c.pieces[draw%k], h.inputs[draw%k], h.weights[draw%k]
		if n := len(pieces); n > 1 {
			first := below(&random, n)
			a, b := input.Point(int(pieces[first].atom)), input.Point(int(pieces[(first+1+below(&random, n-1))%n].atom))
			for axis, x := range a {
				h.spread[axis] += weight * (x - b[axis]) * (x - b[axis])
			}
		}
	}
	return floats.MaxIdx(h.spread)
}

// cut parts an input's pieces into the lowest along an axis, which fill the given slots, and the others. If it splits
// a piece, the two lists overlap in it. So high must be given its first piece, rest, once low is done with.
func (h *halver) cut(input int, pieces []piece, axis, slots int) (low, high []piece, rest piece) {
	if axis != unsorted {
		coords := h.inputs[input].Coords[axis:]
		for at := range pieces {
			pieces[at].key = coords[int(pieces[at].atom)*h.dim]
		}
	}
	at, inside := selectLowest(pieces, int64(slots)*h.perSlot, axis != unsorted)
	if rest = pieces[at]; inside == rest.units {
		return pieces[:at+1], pieces[at+1:], pieces[at+1]
	}
	rest.units -= inside
	pieces[at].units = inside
	return pieces[:at+1], pieces[at:], rest
}
