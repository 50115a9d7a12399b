package render

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// backdropAtoms is the most input atoms that are shown behind a barycenter.
const backdropAtoms = 12_000

// cloud shows measures of two or more dimensions as dots.
type cloud struct {
	// sides holds the main projection first.
	sides    []projection
	backdrop measure.Measure
	// grid is set where the inputs are histograms on a lattice in the plane.
	grid *grid
}

func newCloud(inputs []measure.Measure) cloud {
	c := cloud{backdrop: pool(inputs, backdropAtoms)}
	switch dim := inputs[0].Dim; dim {
	case 2:
		c.sides = []projection{coordinatePlane(dim, 0, 1)}
		c.grid = findGrid(inputs)
	case 3:
		c.sides = []projection{oblique(), coordinatePlane(dim, 0, 1), coordinatePlane(dim, 0, 2), coordinatePlane(dim, 1, 2)}
	default:
		c.sides = []projection{principalPlane(inputs)}
	}
	for i, side := range c.sides {
		c.sides[i] = side.holding(inputs...)
	}
	return c
}

func (c cloud) input(m measure.Measure, style Style) *image.RGBA {
	return c.draw(m, c.sides, style, func(p panel) {
		if c.grid != nil {
			c.grid.paint(p, m, style, drawing.input)
			return
		}
		p.dots(m, p.colors.mark, 1)
	})
}

func (c cloud) barycenter(m measure.Measure, style Style) *image.RGBA {
	return c.drawBarycenter(m, style, c.backdrop)
}

func (c cloud) frame(m measure.Measure, style Style) *image.RGBA {
	return c.drawBarycenter(m, style, measure.Measure{})
}

func (c cloud) drawBarycenter(m measure.Measure, style Style, backdrop measure.Measure) *image.RGBA {
	return c.draw(m, c.sides, style, func(p panel) {
		if c.grid != nil && c.grid.holds(m) {
			c.grid.paint(p, m, style, drawing.barycenter)
			return
		}
		p.dots(backdrop, mix(p.colors.paper, p.colors.text, 0.24), 0.8)
		p.dots(m, p.colors.mark, 1)
	})
}

func (c cloud) transport(from, to measure.Measure, plan transport.Plan, style Style) *image.RGBA {
	return c.draw(from, c.sides[:1], style, func(p panel) {
		p.dots(to, mix(p.colors.paper, p.colors.accent, 0.7), 0.9)
		p.dots(from, mix(p.colors.paper, p.colors.mark, 0.8), 0.9)
		tail := func(j int) vg.Point { return p.place(from.Point(j)) }
		head := func(j int) vg.Point { return p.place(to.Point(j)) }
		strokeArrows(p.area, placeArrows(plan, tail, head), p.colors.text)
	})
}

// panel is the data area of one projection.
type panel struct {
	page   page
	area   draw.Canvas
	side   projection
	colors theme
}

// draw lays out a panel for each side, wide enough for m, and lets fill draw in it.
func (cloud) draw(m measure.Measure, sides []projection, style Style, fill func(panel)) *image.RGBA {
	colors := style.Colormap.theme()
	if style.Bare {
		sides = sides[:1]
	}
	across := int(math.Ceil(math.Sqrt(float64(len(sides)))))
	pg := newPage(fit(1, 1, style.Size), figureSide*vg.Length(3+across)/4, colors.paper)
	tiles := draw.Tiles{Cols: across, Rows: across, PadX: margin, PadY: margin}
	for i, side := range sides {
		side = side.holding(m)
		tile := tiles.At(withinMargin(pg.Canvas), i%across, i/across)
		axes := newPlot(colors, side.across.label, side.up.label)
		if style.Bare || side.towards != nil {
			axes.X.Label.Text, axes.Y.Label.Text = "", ""
			axes.HideAxes()
		}
		side.x, side.y = scaleEqually(axes, tile, side.x, side.y)
		axes.Add(painter(func(area draw.Canvas, _ *plot.Plot) {
			p := panel{page: pg, area: area, side: side, colors: colors}
			fill(p)
			if side.towards != nil && !style.Bare {
				p.compass()
			}
		}))
		axes.Draw(tile)
	}
	return pg.pixels
}

// scaleEqually sets the axes to hold x and y with one unit of length, so that circles stay round, unless that
// would squash the cloud into a line.
func scaleEqually(axes *plot.Plot, tile draw.Canvas, x, y span) (shownX, shownY span) {
	const padding, mostOblong = 0.06, 15
	width := max(x.width(), y.width())
	if least := min(x.width(), y.width()); width > mostOblong*least && least > 1e-9*width {
		x, y = x.padded(padding), y.padded(padding)
		x.setAxis(&axes.X)
		y.setAxis(&axes.Y)
		return x, y
	}
	if width == 0 {
		width = max(x.padded(0).width(), y.padded(0).width())
	}
	x, y = x.widened(max(x.width(), width/100)).padded(padding), y.widened(max(y.width(), width/100)).padded(padding)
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

func (p panel) place(point []float64) vg.Point {
	x, y := p.side.apply(point)
	return vg.Point{X: p.area.X((x - p.side.x.low) / p.side.x.width()), Y: p.area.Y((y - p.side.y.low) / p.side.y.width())}
}

// dots draws each atom as a disc whose area follows its mass. In depth, far atoms are paler and lie behind.
func (p panel) dots(m measure.Measure, shade color.RGBA, weight float64) {
	const largest, smallest = 0.03, 0.0012
	// Many atoms share more ink than few, but each gets less of it.
	concentration := 0.0
	for _, mass := range m.Masses {
		concentration += mass * mass
	}
	ink := 0.045 * math.Pow(concentration, -0.17) * weight
	opacity := min(0.88, 2.6*math.Pow(concentration, 0.16))
	order, nearness := p.side.farToNear(m)
	for _, j := range order {
		radius := vg.Length(min(max(ink*math.Sqrt(m.Masses[j]), smallest), largest*weight)) * p.area.Size().X
		p.page.disc(p.place(m.Point(j)), radius, mix(p.colors.paper, shade, 0.3+0.7*nearness[j]), opacity)
	}
}

// farToNear orders atoms for painting, and gives the nearness of each from 0 to 1.
func (p projection) farToNear(m measure.Measure) (order []int, nearness []float64) {
	order, nearness = make([]int, m.Len()), make([]float64, m.Len())
	depths := emptySpan()
	for j := range order {
		order[j] = j
		if p.towards != nil {
			nearness[j] = p.along(p.towards, m.Point(j))
		}
		depths = depths.with(nearness[j])
	}
	if !(depths.width() > 0) {
		return order, slices.Repeat([]float64{1}, m.Len())
	}
	for j, depth := range nearness {
		nearness[j] = (depth - depths.low) / depths.width()
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(nearness[a], nearness[b]) })
	return order, nearness
}

// compass shows where the three axes point in an oblique view.
func (p panel) compass() {
	const arm = 18
	centre := p.area.Min.Add(vg.Point{X: arm, Y: arm})
	for a, name := range []string{"x", "y", "z"} {
		tip := vg.Point{X: vg.Length(p.side.across.vector[a]), Y: vg.Length(p.side.up.vector[a])}
		p.area.StrokeLines(draw.LineStyle{Color: p.colors.muted, Width: 0.8}, []vg.Point{centre, centre.Add(tip.Scale(arm))})
		p.area.FillText(centred(lettering(tickSize, p.colors.text)), centre.Add(tip.Scale(arm+8)), name)
	}
}
