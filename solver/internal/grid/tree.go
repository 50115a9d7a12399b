package grid

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// tree cuts parcels in two, again and again, at the middle of their box's longest side.
type tree struct {
	dim    uint8
	leaves []parcel
	// cuts are in preorder. The cut of a lower half follows its parent, and that of the upper half comes as many places
	// after the parent as the lower half has leaves.
	cuts []cut
}

type cut struct {
	lowerMass   int64
	lowerLeaves int32
	// plane is where it cuts its axis, and side how long the box is there.
	plane, side float32
	axis        uint8
}

// branch is a part of a tree: its first cut, and its leaves.
type branch struct{ cut, from, to int }

func (t *tree) root() branch { return branch{0, 0, len(t.leaves)} }

func (t *tree) halves(b branch) (lower, upper branch) {
	count := int(t.cuts[b.cut].lowerLeaves)
	return branch{b.cut + 1, b.from, b.from + count}, branch{b.cut + count, b.from + count, b.to}
}

// shoot is a branch that is still to be cut. Its axis is that of the cut before.
type shoot struct {
	branch
	axis uint8
}

// mostForks is the number of branches that the cores share.
const mostForks = 64

// newTree reorders the parcels, which become its leaves.
func newTree(pool *workpool.Pool, dim int, parcels []parcel) *tree {
	t := &tree{dim: uint8(dim), leaves: parcels, cuts: make([]cut, len(parcels)-1)}
	shoots := []shoot{{t.root(), 0}}
	for len(shoots) < mostForks {
		next := make([]shoot, 2*len(shoots))
		pool.Each(len(shoots), func(at int) {
			if s := shoots[at]; s.to-s.from > 1 {
				next[2*at], next[2*at+1] = t.divide(s)
			}
		})
		shoots = next
	}
	pool.Each(len(shoots), func(at int) { t.grow(shoots[at]) })
	return t
}

func (t *tree) grow(s shoot) {
	for s.to-s.from > 1 {
		var lower shoot
		lower, s = t.divide(s)
		t.grow(lower)
	}
}

// divide makes a shoot's cut. Leaves that lie in one place are cut along each axis in turn.
func (t *tree) divide(s shoot) (lower, upper shoot) {
	parcels := t.leaves[s.from:s.to]
	low, high := boxOf(parcels)
	c := cut{axis: (s.axis + 1) % t.dim}
	for a := range t.dim {
		if high[a]-low[a] > high[c.axis]-low[c.axis] {
			c.axis = a
		}
	}
	from, to := low[c.axis], high[c.axis]
	count := len(parcels) / 2
	c.side = to - from
	c.plane = (from + to) / 2
	if c.plane == from {
		c.plane = math.Nextafter32(from, to)
	}
	if from < to {
		count, c.lowerMass = partition(parcels, c.axis, c.plane)
	} else {
		for _, p := range parcels[:count] {
			c.lowerMass += p.mass
		}
	}
	c.lowerLeaves = int32(count)
	t.cuts[s.cut] = c
	lower.axis, upper.axis = c.axis, c.axis
	lower.branch, upper.branch = t.halves(s.branch)
	return lower, upper
}
