// Package ground holds the ground costs: for each, in a file of its own, all that the solver may assume of it.
package ground

// All lists the costs. The first is the default.
var All = []*Cost{W2, W1, Euclidean, Geographic}

// Cost is a ground cost, and what follows from it.
type Cost struct {
	Name string
	// Between returns the cost of moving a unit of mass from a, the barycenter's atom, to b.
	Between func(a, b []float64) float64
	// Kernel chooses the inner loops of pricing.
	Kernel Kernel
	// TabledDim, unless 0, is the dimension from which a transport is quicker with a table of all its costs.
	TabledDim int
	// Table is set where the points are its bins. They have no geometry, so nothing below holds: not even that the cost
	// is symmetric, or 0 from a bin to itself.
	Table *Table
	// DiscretisationError bounds how much more a tuple costs at a box's middle than at its own centre in that box, from
	// how far the box reaches along each axis.
	DiscretisationError func(reach []float64) float64
	// TangentError, unless nil, gives a smaller discretisation error for a box that lies away from the atoms. It
	// bounds one atom's term, from the box's DiscretisationError and the cost from its middle to that atom.
	TangentError func(boxError, cost float64) float64
	// PairShare returns the cost of two points at their centre, as a share of the cost between them. Their weights
	// sum to 1.
	PairShare func(a, b float64) float64
	// Metric says that it obeys the triangle inequality, so the heavier of two points is their centre.
	Metric bool
	// Separable says that it is a sum over the axes, so the optima of the projections bound the optimum.
	Separable bool
	// Quadratic says that centres are means, and that moving an input adds a constant to the objective.
	Quadratic bool
	// OnCoordinates says that each coordinate of a centre is that of one of its points.
	OnCoordinates bool
	// Spherical says that the points are latitudes and longitudes.
	Spherical bool

	centre func(c *Centrer, centre []float64, points [][]float64, weights []float64)
}

// Sorts reports whether points of that dimension lie on a line, along which matching quantiles is optimal.
func (c *Cost) Sorts(dim int) bool { return dim == 1 && c.Table == nil }

// Symmetric reports whether a move costs the same both ways.
func (c *Cost) Symmetric() bool { return c.Table == nil || c.Table.Symmetric }

// Hollow reports whether staying in place is free.
func (c *Cost) Hollow() bool { return c.Table == nil || c.Table.Hollow }

// vectorStep is the number of axes that Between's vector loops take at once. Go's loops take what is left.
const vectorStep = 16

// Kernel names a cost's inner loops.
type Kernel int

// The kernels.
const (
	Squares Kernel = iota
	Absolutes
	Roots
	Arcs
	Entries
)

// Named returns the cost of that name. If there is none, it returns the default.
func Named(name string) *Cost {
	for _, cost := range All {
		if cost.Name == name {
			return cost
		}
	}
	return All[0]
}

// Centrer finds the point of least weighted cost to given points. It keeps its scratch memory.
type Centrer struct {
	Cost *Cost
	// Excess bounds how much more the last centre costs than the best, for weights that sum to 1. It stays 0 where
	// centres are exact.
	Excess  float64
	values  []weighted
	scratch []float64
}

type weighted struct{ value, weight float64 }

// Centre sets centre to that point.
func (c *Centrer) Centre(centre []float64, points [][]float64, weights []float64) {
	c.Cost.centre(c, centre, points, weights)
}

func (c *Centrer) numbers(count int) []float64 {
	if len(c.scratch) < count {
		c.scratch = make([]float64, count)
	}
	return c.scratch[:count]
}
