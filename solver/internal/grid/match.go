package grid

import (
	"context"
	"math"
)

// move carries mass from a leaf's atom to another measure's.
type move struct {
	from, to int32
	mass     int64
}

// fork is a branch, and parcels of the same mass. Their unused capacity is room for the parcels that later forks split.
type fork struct {
	branch
	parcels []parcel
}

// match returns a plan from the leaves to parcels of the same mass, in parts. Each cut takes the parcels that lie
// lowest along its axis, so the marginals are exact wherever the parcels lie. A leaf's moves follow each other. The
// plan is not whole if the context has ended.
func (t *tree) match(ctx context.Context, w *workspace, parcels []parcel) [][]move {
	forks := []fork{{t.root(), parcels[: len(parcels) : len(parcels)+mostForks-1]}}
	for len(forks) < mostForks && w.pool.Size() > 1 {
		next := make([]fork, 2*len(forks))
		w.pool.Each(len(forks), func(at int) { next[2*at], next[2*at+1] = t.split(forks[at]) })
		forks = next
	}
	w.moves = resized(w.moves, cap(parcels)+len(t.leaves))
	parts := make([][]move, len(forks))
	room := w.moves
	for at, f := range forks {
		most := f.to - f.from + len(f.parcels)
		parts[at] = room[:0:most]
		room = room[most:]
	}
	w.pool.Each(len(forks), func(at int) {
		parts[at] = t.descend(ctx, parts[at], forks[at].branch, forks[at].parcels)
	})
	return parts
}

// split makes one cut, so that its halves share no memory.
func (t *tree) split(f fork) (lower, upper fork) {
	if f.to-f.from <= 1 || len(f.parcels) <= 1 {
		return f, fork{}
	}
	last, rest := lowest(f.parcels, &t.cuts[f.cut])
	// The upper half moves up, so that each half has its own copy of the last parcel, and half of the unused capacity.
	all := f.parcels[:cap(f.parcels)]
	unused := cap(f.parcels) - len(f.parcels)
	shift := 1 + (unused-1)/2
	copy(all[last+shift:], f.parcels[last:])
	lower.branch, upper.branch = t.halves(f.branch)
	lower.parcels = all[: last+1 : last+shift]
	upper.parcels = all[last+shift : len(f.parcels)+shift]
	lower.parcels[last].mass -= rest
	upper.parcels[0].mass = rest
	if rest == 0 {
		upper.parcels = upper.parcels[1:]
	}
	return lower, upper
}

// descend appends the moves from a branch's leaves to parcels of the same mass.
func (t *tree) descend(ctx context.Context, moves []move, b branch, parcels []parcel) []move {
	for b.to-b.from > 1 && len(parcels) > 1 {
		if len(parcels) > rangeSize && ctx.Err() != nil {
			return moves
		}
		last, rest := lowest(parcels, &t.cuts[b.cut])
		shared := parcels[last]
		parcels[last].mass -= rest
		lower, upper := t.halves(b)
		moves = t.descend(ctx, moves, lower, parcels[:last+1])
		b, parcels = upper, parcels[last:]
		if rest > 0 {
			parcels[0] = parcel{shared.place, shared.atom, rest}
		} else {
			parcels = parcels[1:]
		}
	}
	if len(parcels) == 1 {
		for _, leaf := range t.leaves[b.from:b.to] {
			moves = append(moves, move{leaf.atom, parcels[0].atom, leaf.mass})
		}
		return moves
	}
	for _, p := range parcels {
		moves = append(moves, move{t.leaves[b.from].atom, p.atom, p.mass})
	}
	return moves
}

// lowest moves the parcels that make up a cut's lower mass to the front. It returns the last of them, and how much of
// that one is left over.
func lowest(parcels []parcel, c *cut) (last int, rest int64) {
	const fewParcels, manyParcels = 6, 48
	axis := min(c.axis, 2) // This saves the checks of its bounds.
	// The last parcel lies between from and to, where the given mass is still to be taken.
	from, to := 0, len(parcels)
	mass := c.lowerMass
	// keep narrows that range to one side of a pivot, and returns how many of its parcels lay below.
	keep := func(pivot float32) (count int) {
		count, below := partition(parcels[from:to], axis, pivot)
		if below >= mass {
			to = from + count
		} else {
			from += count
			mass -= below
		}
		return count
	}
	if to > fewParcels {
		keep(c.plane)
	}
	// The last parcel is near the plane, so a thin slab next to it should hold it.
	if to-from > manyParcels {
		const slabShare = 0.06
		slab := c.side * slabShare
		if from == 0 {
			slab = -slab
		}
		keep(c.plane + slab)
	}
	for to-from > fewParcels {
		n := to - from
		x, y, z := parcels[from+n/8].place[axis], parcels[from+n/2].place[axis], parcels[to-1-n/8].place[axis]
		median := max(min(x, y), min(max(x, y), z))
		below := keep(median)
		if below == 0 {
			// The pivot is the least place. If the last parcel lies there, any order of those will do.
			first := from
			keep(math.Nextafter32(median, math.MaxFloat32))
			if from == first {
				return reach(parcels, from, mass)
			}
		}
	}
	// An insertion sort orders the few that are left.
	for j := from + 1; j < to; j++ {
		for at := j; at > from && parcels[at].place[axis] < parcels[at-1].place[axis]; at-- {
			parcels[at], parcels[at-1] = parcels[at-1], parcels[at]
		}
	}
	return reach(parcels, from, mass)
}

// reach counts off a mass from a parcel on. It returns the last parcel that it takes, and how much of that is left.
func reach(parcels []parcel, from int, mass int64) (last int, rest int64) {
	for last = from; parcels[last].mass < mass; last++ {
		mass -= parcels[last].mass
	}
	return last, parcels[last].mass - mass
}
