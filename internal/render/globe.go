package render

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/solver/measure"
)

const degree = math.Pi / 180

// globe shows latitudes and longitudes on a conformal map: a stereographic one about their middle or, where they lie all
// over the world, Lagrange's, which holds all of it in a circle.
type globe struct {
	// middle is seen from straight above.
	middle Viewpoint
	world  bool
	// x and y hold the projections of all inputs.
	x, y span
}

// widestCap is the angle from the middle, in degrees, past which a stereographic map is too uneven in scale.
const widestCap = 105

func newGlobe(inputs []measure.Measure) globe {
	const mostPlaces, steps = 4000, 100
	places := pool(inputs, equalWeights(len(inputs)), mostPlaces)
	vectors := make([]vector, places.Len())
	for j := range vectors {
		vectors[j] = onSphere(places.Point(j))
	}
	// Ever shorter steps towards the furthest point approach the middle of the least cap (Bădoiu and Clarkson).
	sum, furthest := vectors[0], vectors[0]
	for range steps {
		for _, v := range vectors {
			if v.dot(sum) < furthest.dot(sum) {
				furthest = v
			}
		}
		floats.Add(sum[:], furthest[:])
	}
	g := globe{middle: above(sum), x: emptySpan(), y: emptySpan()}
	_, _, middle := g.middle.directions()
	for _, m := range inputs {
		for j := 0; j < m.Len() && !g.world; j++ {
			g.world = onSphere(m.Point(j)).dot(middle) < math.Cos(widestCap*degree)
		}
	}
	if g.world {
		g.middle, g.x, g.y = Viewpoint{Azimuth: emptiestMeridian(places) + 180}, span{-1, 1}, span{-1, 1}
	}
	return g
}

func onSphere(place []float64) vector {
	_, _, v := Viewpoint{Elevation: place[0], Azimuth: place[1]}.directions()
	return v
}

func above(v vector) Viewpoint {
	return Viewpoint{Elevation: math.Atan2(v[2], math.Hypot(v[0], v[1])) / degree, Azimuth: math.Atan2(v[1], v[0]) / degree}
}

// emptiestMeridian returns where to cut a map of the world: at the date line, unless another meridian has far less near it.
func emptiestMeridian(places measure.Measure) (best float64) {
	const step = 30
	least := math.Inf(1)
	for meridian := -180.0; meridian < 180; meridian += step {
		var near float64
		for j, mass := range places.Masses {
			if math.Abs(math.Remainder(places.Point(j)[1]-meridian, 360)) < step/2 {
				near += mass
			}
		}
		if near < least/2 {
			best, least = meridian, near
		}
	}
	return best
}

// project takes a longitude east of the middle.
func (g globe) project(latitude, east float64) (x, y float64) {
	if g.world {
		z := cmplx.Tan(complex(east*degree, math.Asinh(math.Tan(latitude*degree))) / 4)
		return real(z), imag(z)
	}
	across, up, towards := Viewpoint{Elevation: g.middle.Elevation}.directions()
	v := onSphere([]float64{latitude, east})
	scale := 1 / max(1+v.dot(towards), 1e-3)
	return scale * v.dot(across), scale * v.dot(up)
}

func (g globe) at(place []float64) (x, y float64) {
	return g.project(place[0], math.Remainder(place[1]-g.middle.Azimuth, 360))
}

func (g globe) holding(m measure.Measure) space {
	for j := 0; j < m.Len() && !g.world; j++ {
		x, y := g.at(m.Point(j))
		g.x, g.y = g.x.with(x), g.y.with(y)
	}
	return g
}

func (g globe) lay(c draw.Canvas, style Style) panel {
	const padding, leastWidth = 1.2, 1e-7
	colors := style.Colormap.theme()
	if !style.Bare {
		words := centred(lettering(legendSize, colors.muted))
		c.FillText(words, vg.Point{X: c.Center().X, Y: c.Min.Y + legendSize/2}, g.caption())
		c = draw.Crop(c, 0, 0, legendSize+margin/2, 0)
	}
	width, height := float64(c.Size().X), float64(c.Size().Y)
	unit := max(g.x.width()/width, g.y.width()/height, leastWidth/width)
	if g.world {
		unit *= 1.02
	} else {
		unit *= padding
	}
	g.x, g.y = g.x.widened(unit*width), g.y.widened(unit*height)
	onPage := func(x, y float64) vg.Point { return vg.Point{X: c.X(g.x.share(x)), Y: c.Y(g.y.share(y))} }
	g.drawGraticule(c, func(latitude, east float64) vg.Point { return onPage(g.project(latitude, east)) }, style)
	if !g.world && !style.Bare {
		outline(c, c.Rectangle, colors.muted)
	}
	return panel{area: c, place: func(place []float64) vg.Point { return onPage(g.at(place)) }}
}

func (g globe) caption() string {
	if g.world {
		return "Lagrange's conformal projection"
	}
	step := min(1, roundUp(max(g.x.width(), g.y.width(), 1e-7)/degree/10))
	return fmt.Sprintf("stereographic projection about %s %s", bearing(g.middle.Elevation, step, "N", "S"), bearing(g.middle.Azimuth, step, "E", "W"))
}

// bearing writes degrees to the precision of a step.
func bearing(degrees, step float64, positive, negative string) string {
	degrees = math.Remainder(math.Round(degrees/step)*step, 360)
	side := positive
	if degrees < 0 {
		side = negative
	}
	if degrees = math.Abs(degrees); degrees < step/2 || degrees > 180-step/2 {
		side = ""
	}
	return legible.ToStep(degrees, step, 1) + "°" + side
}

// shown returns the latitudes on the map, and its longitudes east of the middle.
func (g globe) shown() (latitudes, easts span) {
	if g.world {
		return span{-90, 90}, span{-180, 180}
	}
	const steps = 32
	latitudes, easts = emptySpan(), emptySpan()
	across, up, towards := Viewpoint{Elevation: g.middle.Elevation}.directions()
	for at := range (steps + 1) * (steps + 1) {
		x, y := g.x.low+g.x.width()*float64(at%(steps+1))/steps, g.y.low+g.y.width()*float64(at/(steps+1))/steps
		var v vector
		for a := range v {
			v[a] = 2*x*across[a] + 2*y*up[a] + (1-x*x-y*y)*towards[a]
		}
		latitudes, easts = latitudes.with(above(v).Elevation), easts.with(above(v).Azimuth)
	}
	for _, pole := range []float64{-90, 90} {
		if x, y := g.project(pole, 0); x > g.x.low && x < g.x.high && y > g.y.low && y < g.y.high {
			latitudes, easts = latitudes.with(pole), span{-180, 180}
		}
	}
	return latitudes, easts
}

// roundDegrees returns a step that divides a right angle, and parts a range in about so many.
func roundDegrees(s span, parts float64) float64 {
	if step := s.width() / parts; step > 10 {
		return min(30, 15*math.Ceil(step/15))
	}
	return roundUp(s.width() / parts)
}

// drawGraticule draws parallels and meridians. Each has its label where it leaves the map, or else at its middle.
func (g globe) drawGraticule(c draw.Canvas, place func(latitude, east float64) vg.Point, style Style) {
	const pieces = 120
	colors := style.Colormap.theme()
	var taken []vg.Rectangle
	line := func(label string, isMeridian bool, along span, at func(float64) vg.Point) {
		points := make([]vg.Point, pieces+1)
		for n := range points {
			points[n] = at(along.low + along.width()*float64(n)/pieces)
		}
		visible := c.ClipLinesXY(points)
		c.StrokeLines(draw.LineStyle{Color: mix(colors.paper, colors.text, 0.17), Width: 0.5}, visible...)
		if style.Bare || len(visible) == 0 {
			return
		}
		anchor := points[pieces/2]
		if ends := edgePoints(c, visible); len(ends) > 0 {
			anchor = slices.MinFunc(ends, func(a, b vg.Point) int {
				if isMeridian {
					return int(a.Y - b.Y)
				}
				return int(a.X - b.X)
			})
		}
		words := centred(lettering(legendSize-1, colors.muted))
		half := vg.Point{X: words.Width(label)/2 + 2, Y: legendSize/2 + 1}
		anchor.X, anchor.Y = min(max(anchor.X, c.Min.X+half.X), c.Max.X-half.X), min(max(anchor.Y, c.Min.Y+half.Y), c.Max.Y-half.Y)
		box := vg.Rectangle{Min: anchor.Sub(half), Max: anchor.Add(half)}
		if !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
			return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
		}) {
			taken = append(taken, box)
			c.FillText(words, anchor, label)
		}
	}
	latitudes, easts := g.shown()
	step := roundDegrees(latitudes, 7)
	for _, tick := range ticksEvery(max(latitudes.low, step/2-90), min(latitudes.high, 90-step/2), step) {
		line(bearing(tick.Value, step, "N", "S"), false, easts, func(east float64) vg.Point { return place(tick.Value, east) })
	}
	step = roundDegrees(easts, 7)
	for _, tick := range ticksEvery(g.middle.Azimuth+easts.low, g.middle.Azimuth+easts.high, step) {
		line(bearing(tick.Value, step, "E", "W"), true, latitudes, func(latitude float64) vg.Point { return place(latitude, tick.Value-g.middle.Azimuth) })
	}
}

// edgePoints returns the lines' ends that lie on the canvas's edge, or nearly.
func edgePoints(c draw.Canvas, lines [][]vg.Point) (ends []vg.Point) {
	inner := draw.Crop(c, 2, -2, 2, -2)
	for _, line := range lines {
		for _, end := range []vg.Point{line[0], line[len(line)-1]} {
			if !inner.Contains(end) {
				ends = append(ends, end)
			}
		}
	}
	return ends
}
