package render

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/barycenter/barycenter/solver/measure"
)

// direction is one axis of a projection.
type direction struct {
	label  string
	vector []float64
}

// projection looks at space from one side.
type projection struct {
	// origin is subtracted first, unless it is nil.
	origin     []float64
	across, up direction
	// towards points at the viewer. It is nil where depth is not shown.
	towards []float64
	// x and y hold the projections of all inputs.
	x, y span
}

func (p projection) along(vector, point []float64) float64 {
	if p.origin == nil {
		return floats.Dot(vector, point)
	}
	sum := 0.0
	for a, x := range point {
		sum += vector[a] * (x - p.origin[a])
	}
	return sum
}

func (p projection) apply(point []float64) (x, y float64) {
	return p.along(p.across.vector, point), p.along(p.up.vector, point)
}

// holding widens the projection's ranges to show the measures.
func (p projection) holding(measures ...measure.Measure) projection {
	for _, m := range measures {
		for j := range m.Len() {
			x, y := p.apply(m.Point(j))
			p.x, p.y = p.x.with(x), p.y.with(y)
		}
	}
	return p
}

func newProjection(across, up direction) projection {
	return projection{across: across, up: up, x: emptySpan(), y: emptySpan()}
}

func coordinatePlane(dim, across, up int) projection {
	axis := func(a int) direction {
		vector := make([]float64, dim)
		vector[a] = 1
		return direction{label: "xyz"[a : a+1], vector: vector}
	}
	return newProjection(axis(across), axis(up))
}

// oblique looks at three dimensions from above a corner, with z upwards.
func oblique() projection {
	const azimuth, elevation = -55 * math.Pi / 180, 40 * math.Pi / 180
	sinA, cosA := math.Sincos(azimuth)
	sinE, cosE := math.Sincos(elevation)
	p := newProjection(
		direction{vector: []float64{-sinA, cosA, 0}},
		direction{vector: []float64{-cosA * sinE, -sinA * sinE, cosE}},
	)
	p.towards = []float64{cosA * cosE, sinA * cosE, sinE}
	return p
}

// principalPlane looks along the two directions in which the inputs, taken together, vary most.
func principalPlane(inputs []measure.Measure) projection {
	// A sample keeps the decomposition quick in any dimension.
	const work, mostRows, leastRows = 4e7, 5000, 20
	dim := inputs[0].Dim
	rows := max(work/float64(dim*dim), math.Sqrt(work/float64(dim)), leastRows)
	sample := pool(inputs, int(min(rows, mostRows)))
	floats.Scale(1/floats.Sum(sample.Masses), sample.Masses)
	origin := sample.Mean()

	vectors, variances, ok := principalComponents(sample)
	if !ok {
		plane := coordinatePlane(dim, 0, 1)
		plane.across.label, plane.up.label = "coordinate 0", "coordinate 1"
		return plane
	}
	component := func(n int) direction {
		vector := mat.Col(nil, n, vectors)
		// The sign of a component is arbitrary. Fixing it keeps pictures of like data alike.
		if -floats.Min(vector) > floats.Max(vector) {
			floats.Scale(-1, vector)
		}
		share := 100 * variances[n] / floats.Sum(variances)
		return direction{label: fmt.Sprintf("principal component %d (%.0f%% of the variance)", n+1, share), vector: vector}
	}
	plane := newProjection(component(0), component(1))
	plane.origin = origin
	return plane
}

func principalComponents(m measure.Measure) (vectors *mat.Dense, variances []float64, ok bool) {
	// gonum reads weights as counts, and divides by their sum less one.
	counts := floats.ScaleTo(make([]float64, m.Len()), float64(m.Len()), m.Masses)
	var analysis stat.PC
	if m.Len() < 2 || !analysis.PrincipalComponents(mat.NewDense(m.Len(), m.Dim, m.Coords), counts) {
		return nil, nil, false
	}
	vectors = new(mat.Dense)
	analysis.VectorsTo(vectors)
	variances = analysis.VarsTo(nil)
	return vectors, variances, floats.Sum(variances) > 0
}
