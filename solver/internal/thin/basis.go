package thin

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Dividing by a coordinate below leastPivot, or below that share of the atom's largest, would ruin the inverse.
const leastPivot = 1e-6

// A block is left as it was if rounding has moved more than this share of what it gives the inputs.
const mostDrift = 1e-6

// Savings and coordinates below this relative size are rounding.
const noise = 1e-14

// basis spans the space that has a row for each input atom that a block reaches. Each of its places holds one of the
// independent atoms or, until it has one, a unit vector.
type basis struct {
	// rows has each input atom's row.
	rows  map[int32]int
	atoms []*atom
	// inverse has, for each row, the coordinates of its unit vector.
	inverse []float64
	// coords has those of the atom at hand.
	coords []float64
	// work counts about the nanoseconds spent.
	work float64
}

// eliminate shifts mass within a block until the atoms that have any are independent, or the context ends. It returns
// its work.
func eliminate(ctx context.Context, block []*atom) float64 {
	b := basis{rows: rowsOf(block, mostRows)}
	n := len(b.rows)
	b.atoms = make([]*atom, n)
	b.inverse = make([]float64, n*n)
	b.coords = make([]float64, n)
	for row := range n {
		b.inverse[row*n+row] = 1
	}
	// A light atom mostly runs out before a heavy one does, which takes no pivot.
	slices.SortFunc(block, func(a, b *atom) int { return cmp.Compare(b.mass, a.mass) })
	before := b.received(block)
	masses := make([]float64, len(block))
	for at, a := range block {
		masses[at] = a.mass
	}
	for _, a := range block {
		if ctx.Err() != nil {
			break
		}
		b.express(a)
		if place := b.freePlace(); place < 0 {
			b.shift(a)
		} else if b.isSafe(place) {
			b.pivot(place, a)
		}
	}
	drift := floats.Distance(before, b.received(block), 1)
	accurate := drift <= mostDrift*floats.Sum(before)
	if !accurate {
		for at, a := range block {
			a.mass = masses[at]
		}
	}
	return b.work
}

// received returns the mass that each row gets from a block.
func (b *basis) received(block []*atom) []float64 {
	masses := make([]float64, len(b.rows))
	for _, a := range block {
		for _, s := range a.shares {
			masses[b.rows[s.to]] += a.mass * s.part
		}
	}
	return masses
}

func (b *basis) unit(row int) []float64 { return b.inverse[row*len(b.atoms):][:len(b.atoms)] }

// express sets coords to an atom's coordinates in the basis.
func (b *basis) express(a *atom) {
	clear(b.coords)
	for _, s := range a.shares {
		floats.AddScaled(b.coords, s.part, b.unit(b.rows[s.to]))
	}
	b.work += float64(len(b.atoms) * (len(a.shares)/3 + 6))
}

// freePlace returns where the atom at hand can join the basis, or −1 if it depends on the atoms there.
func (b *basis) freePlace() int {
	place, largest := -1, leastPivot
	for at, x := range b.coords {
		if b.atoms[at] == nil && math.Abs(x) > largest {
			place, largest = at, math.Abs(x)
		}
	}
	return place
}

// shift moves mass between a dependent atom and the basis, towards the cheaper, until one atom has none. It leaves
// an atom whose pivot is not safe to another round.
func (b *basis) shift(a *atom) {
	saving := a.cost
	for at, x := range b.coords {
		if b.atoms[at] != nil {
			saving -= x * b.atoms[at].cost
		}
	}
	// The basis gains direction·step·coords, and a loses direction·step.
	direction, step := 1.0, a.mass
	if saving < -noise*a.cost {
		direction, step = -1, math.Inf(1)
	}
	place := b.firstEmpty(direction, step)
	if place >= 0 && b.isSafe(place) {
		step = b.atoms[place].mass / math.Abs(b.coords[place])
	} else if place >= 0 || direction < 0 {
		return
	}
	for at, x := range b.coords {
		if b.atoms[at] != nil {
			b.atoms[at].mass = max(0, b.atoms[at].mass+direction*step*x)
		}
	}
	a.mass -= direction * step
	if place >= 0 {
		b.atoms[place].mass = 0
		b.pivot(place, a)
	}
}

// isSafe reports whether the atom at hand may pivot into a place.
func (b *basis) isSafe(place int) bool {
	return math.Abs(b.coords[place]) >= leastPivot*floats.Norm(b.coords, math.Inf(1))
}

// firstEmpty returns the place whose atom runs out first, or −1 if none does within the longest step. Of those that all
// but tie it takes the one with the largest coordinate, which is the safest pivot (Harris's ratio test).
func (b *basis) firstEmpty(direction, longest float64) int {
	const overdraft = 1e-13
	limit := longest
	for at, x := range b.coords {
		loss := x * -direction
		if loss > 0 && b.atoms[at] != nil {
			limit = min(limit, (b.atoms[at].mass+overdraft)/loss)
		}
	}
	if !(limit < longest) {
		return -1
	}
	place, largest := -1, 0.0
	for at, x := range b.coords {
		loss := x * -direction
		if loss > largest && b.atoms[at] != nil && b.atoms[at].mass <= limit*loss {
			place, largest = at, loss
		}
	}
	return place
}

// pivot puts the atom at hand in a place of the basis.
func (b *basis) pivot(place int, a *atom) {
	b.atoms[place] = a
	for row := range b.atoms {
		unit := b.unit(row)
		if math.Abs(unit[place]) > noise {
			x := unit[place] / b.coords[place]
			floats.AddScaled(unit, -x, b.coords)
			unit[place] = x
			b.work += float64(len(unit)) / 3
		}
	}
}
