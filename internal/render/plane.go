package render

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
)

// direction is one axis of a plane.
type direction struct {
	label  string
	vector []float64
}

// plane looks at space along two directions.
type plane struct {
	// origin is subtracted first.
	origin     []float64
	across, up direction
	// x and y hold the projections of all inputs.
	x, y span
	// growsDown turns the second direction over, as in an image.
	growsDown bool
}

func (p plane) project(point []float64) (x, y float64) {
	for a, value := range point {
		offset := value - p.origin[a]
		x += p.across.vector[a] * offset
		y += p.up.vector[a] * offset
	}
	return x, y
}

func (p plane) holding(m measure.Measure) space {
	for j := range m.Len() {
		x, y := p.project(m.Point(j))
		isOutside := x < p.x.low || x > p.x.high || y < p.y.low || y > p.y.high
		if isOutside {
			p.x, p.y = p.x.with(x), p.y.with(y)
		}
	}
	return p
}

func (p plane) lay(c draw.Canvas, style Style) panel {
	axes := newPlot(style.Colormap.theme(), p.across.label, p.up.label)
	if style.Bare {
		axes.X.Label.Text, axes.Y.Label.Text = "", ""
		axes.HideAxes()
	}
	shownX, shownY := scaleEqually(axes, c, p.x, p.y)
	if p.growsDown {
		axes.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
		shownY = shownY.reversed()
	}
	axes.Draw(c)
	area := axes.DataCanvas(c)
	return panel{area: area, place: func(point []float64) vg.Point {
		x, y := p.project(point)
		return vg.Point{X: area.X(shownX.share(x)), Y: area.Y(shownY.share(y))}
	}}
}

// scaleEqually sets the axes to hold x and y with one unit of length, so that circles stay round, unless that
// would squash the cloud into a line.
func scaleEqually(axes *plot.Plot, tile draw.Canvas, x, y span) (shownX, shownY span) {
	const padding = 0.04
	width, isOblong := commonUnit(x, y)
	if isOblong {
		x, y = x.padded(padding), y.padded(padding)
		x.setAxis(&axes.X)
		y.setAxis(&axes.Y)
		return x, y
	}
	leastWidth := width / 100
	x = x.widened(max(x.width(), leastWidth)).padded(padding)
	y = y.widened(max(y.width(), leastWidth)).padded(padding)
	shownX, shownY = x, y
	// The data area depends on the ticks' labels, which depend on the ranges.
	for range 3 {
		shownX.setAxis(&axes.X)
		shownY.setAxis(&axes.Y)
		area := axes.DataCanvas(tile).Size()
		unit := max(x.width()/float64(area.X), y.width()/float64(area.Y))
		shownX, shownY = x.widened(unit*float64(area.X)), y.widened(unit*float64(area.Y))
	}
	shownX.setAxis(&axes.X)
	shownY.setAxis(&axes.Y)
	return shownX, shownY
}

// coordinatePlane looks along the first two axes.
func coordinatePlane(dim int, setting Setting) plane {
	axis := func(a int) direction {
		vector := make([]float64, dim)
		vector[a] = 1
		return direction{label: setting.axis(a, dim), vector: vector}
	}
	return plane{origin: make([]float64, dim), across: axis(0), up: axis(1), x: emptySpan(), y: emptySpan()}
}

// principalPlane looks along the two directions in which the inputs, taken together, vary most.
func principalPlane(inputs []measure.Measure, setting Setting) plane {
	// A sample keeps the decomposition quick in any dimension. It takes rows·dim·min(rows, dim) operations.
	const work, mostRows, leastRows = 4e7, 5000, 20
	dim := inputs[0].Dim
	rows := max(work/float64(dim*dim), math.Sqrt(work/float64(dim)), leastRows)
	sample := sampleMixture(inputs, equalWeights(len(inputs)), int(min(rows, mostRows)))
	floats.Scale(1/floats.Sum(sample.Masses), sample.Masses)
	origin := sample.Mean()

	vectors, variances, ok := principalComponents(sample)
	if !ok {
		return coordinatePlane(dim, setting)
	}
	component := func(n int) direction {
		vector := mat.Col(nil, n, vectors)
		// The sign of a component is arbitrary. Fixing it keeps pictures of like data alike.
		if -floats.Min(vector) > floats.Max(vector) {
			floats.Scale(-1, vector)
		}
		share := 100 * variances[n] / floats.Sum(variances)
		label := fmt.Sprintf("principal component %d (%.0f%% of the variance)", n+1, share)
		return direction{label: label, vector: vector}
	}
	return plane{origin: origin, across: component(0), up: component(1), x: emptySpan(), y: emptySpan()}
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
