package render

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/solver/measure"
)

const degree = math.Pi / 180

// globe shows latitudes and longitudes on a conformal map: a stereographic one about their middle or, where they lie
// all over the world, Lagrange's, which holds all of it in a circle.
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
	const mostPlaces = 4000
	places := sampleMixture(inputs, equalWeights(len(inputs)), mostPlaces)
	middle := middleOfLeastCap(places)
	if !fitsInCap(inputs, middle) {
		middle = Viewpoint{Azimuth: emptiestMeridian(places) + 180}
		return globe{middle: middle, world: true, x: span{-1, 1}, y: span{-1, 1}}
	}
	return globe{middle: middle, x: emptySpan(), y: emptySpan()}
}

// middleOfLeastCap approaches the middle of the least cap that holds the places, by ever shorter steps towards the
// furthest of them (Bădoiu and Clarkson).
func middleOfLeastCap(places measure.Measure) Viewpoint {
	const steps = 100
	vectors := make([]vector, places.Len())
	for j := range vectors {
		vectors[j] = onSphere(places.Point(j))
	}
	sum, furthest := vectors[0], vectors[0]
	for range steps {
		for _, v := range vectors {
			if v.dot(sum) < furthest.dot(sum) {
				furthest = v
			}
		}
		floats.Add(sum[:], furthest[:])
	}
	return above(sum)
}

// fitsInCap reports whether all atoms lie within widestCap of a middle.
func fitsInCap(inputs []measure.Measure, middle Viewpoint) bool {
	_, _, axis := middle.directions()
	leastCosine := math.Cos(widestCap * degree)
	for _, m := range inputs {
		for j := range m.Len() {
			if onSphere(m.Point(j)).dot(axis) < leastCosine {
				return false
			}
		}
	}
	return true
}

// onSphere returns the unit vector of a latitude and a longitude.
func onSphere(place []float64) vector {
	_, _, v := Viewpoint{Elevation: place[0], Azimuth: place[1]}.directions()
	return v
}

// above returns the viewpoint straight above the place to which v points.
func above(v vector) Viewpoint {
	return Viewpoint{
		Elevation: math.Atan2(v[2], math.Hypot(v[0], v[1])) / degree,
		Azimuth:   math.Atan2(v[1], v[0]) / degree,
	}
}

// emptiestMeridian returns where to cut a map of the world: at the date line, unless another meridian has far less
// mass near it.
func emptiestMeridian(places measure.Measure) (best float64) {
	const step = 30
	least := math.Inf(1)
	for meridian := -180.0; meridian < 180; meridian += step {
		var near float64
		for j, mass := range places.Masses {
			east := math.Remainder(places.Point(j)[1]-meridian, 360)
			if math.Abs(east) < step/2 {
				near += mass
			}
		}
		if near < least/2 {
			best, least = meridian, near
		}
	}
	return best
}

// project returns where a place lies on the map. Its longitude is counted east from the middle.
func (g globe) project(latitude, east float64) (x, y float64) {
	if g.world {
		mercator := complex(east*degree, math.Asinh(math.Tan(latitude*degree)))
		z := cmplx.Tan(mercator / 4)
		return real(z), imag(z)
	}
	across, up, towards := Viewpoint{Elevation: g.middle.Elevation}.directions()
	v := onSphere([]float64{latitude, east})
	const leastDivisor = 1e-3 // The middle's antipode would lie at infinity.
	scale := 1 / max(1+v.dot(towards), leastDivisor)
	return scale * v.dot(across), scale * v.dot(up)
}

func (g globe) at(place []float64) (x, y float64) {
	return g.project(place[0], math.Remainder(place[1]-g.middle.Azimuth, 360))
}

func (g globe) holding(m measure.Measure) space {
	if g.world {
		return g
	}
	for j := range m.Len() {
		x, y := g.at(m.Point(j))
		g.x, g.y = g.x.with(x), g.y.with(y)
	}
	return g
}

// leastMapWidth gives a map of a single place some extent.
const leastMapWidth = 1e-7

func (g globe) lay(c draw.Canvas, style Style) panel {
	const padding, worldPadding = 1.2, 1.02
	colors := style.Colormap.theme()
	if !style.Bare {
		words := centred(lettering(legendSize, colors.muted))
		c.FillText(words, vg.Point{X: c.Center().X, Y: c.Min.Y + legendSize/2}, g.caption())
		c = draw.Crop(c, 0, 0, legendSize+margin/2, 0)
	}
	width, height := float64(c.Size().X), float64(c.Size().Y)
	unit := max(g.x.width()/width, g.y.width()/height, leastMapWidth/width)
	if g.world {
		unit *= worldPadding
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
	width := max(g.x.width(), g.y.width(), leastMapWidth)
	step := min(1, roundUp(width/degree/10))
	latitude := bearing(g.middle.Elevation, step, "N", "S")
	longitude := bearing(g.middle.Azimuth, step, "E", "W")
	return fmt.Sprintf("stereographic projection about %s %s", latitude, longitude)
}

// bearing writes degrees to the precision of a step.
func bearing(degrees, step float64, positive, negative string) string {
	degrees = math.Remainder(math.Round(degrees/step)*step, 360)
	side := positive
	if degrees < 0 {
		side = negative
	}
	degrees = math.Abs(degrees)
	isOnNeitherSide := degrees < step/2 || degrees > 180-step/2
	if isOnNeitherSide {
		side = ""
	}
	return legible.ToStep(degrees, step, 1) + "°" + side
}
