package render

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
)

type vector [3]float64

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// directions returns those that point right, up and at the viewer.
func (v Viewpoint) directions() (across, up, towards vector) {
	sinA, cosA := math.Sincos(v.Azimuth * math.Pi / 180)
	sinE, cosE := math.Sincos(v.Elevation * math.Pi / 180)
	across = vector{-sinA, cosA, 0}
	up = vector{-cosA * sinE, -sinA * sinE, cosE}
	towards = vector{cosA * cosE, sinA * cosE, sinE}
	return across, up, towards
}

// box shows three dimensions from any side, before the three far walls of their bounds.
type box struct {
	ranges [3]span
	labels [3]string
}

func newBox(setting Setting) box {
	var b box
	for a := range 3 {
		b.ranges[a] = emptySpan()
		b.labels[a] = setting.axis(a, 3)
	}
	return b
}

func (b box) holding(m measure.Measure) space {
	for a := range 3 {
		b.ranges[a] = b.ranges[a].joined(rangeOf(m, a))
	}
	return b
}

// projectedBox is a box as it is seen on a page. Its own coordinates run from −1 to 1 along each axis.
type projectedBox struct {
	box
	// half holds the halves of the box's sides, in points.
	half                vector
	centre              vg.Point
	across, up, towards vector
}

// seenOn fits the box on a canvas, at a scale that stays as it turns about the z axis. All axes have one unit
// of length, unless that would squash the cloud.
func (b box) seenOn(c draw.Canvas, from Viewpoint) projectedBox {
	const padding, leastSide = 0.04, 0.2
	s := projectedBox{box: b, centre: c.Center()}
	s.across, s.up, s.towards = from.directions()
	longest, isOblong := commonUnit(b.ranges[:]...)
	for a, values := range b.ranges {
		s.half[a] = 1
		s.ranges[a] = values.padded(padding)
		if !isOblong {
			s.half[a] = max(values.width()/longest, leastSide)
			s.ranges[a] = values.widened(s.half[a] * longest).padded(padding)
		}
	}
	radius := math.Hypot(s.half[0], s.half[1])
	height := s.half[2]*math.Abs(s.up[2]) + radius*math.Abs(s.towards[2])
	scale := min(float64(c.Size().X)/radius, float64(c.Size().Y)/height) / 2
	for a := range s.half {
		s.half[a] *= scale
	}
	return s
}

// own returns a point in the box's own coordinates.
func (s projectedBox) own(point []float64) (v vector) {
	for a, values := range s.ranges {
		v[a] = 2 * (point[a] - values.middle()) / values.width()
	}
	return v
}

// stretched takes the box's own coordinates to points, from its centre.
func (s projectedBox) stretched(v vector) vector {
	return vector{v[0] * s.half[0], v[1] * s.half[1], v[2] * s.half[2]}
}

func (s projectedBox) place(v vector) vg.Point {
	v = s.stretched(v)
	return s.centre.Add(vg.Point{X: vg.Length(v.dot(s.across)), Y: vg.Length(v.dot(s.up))})
}

// far returns the end of an axis, −1 or 1, at which its wall stands.
func (s projectedBox) far(a int) float64 {
	const rounding = 1e-9
	if s.towards[a] < -rounding {
		return 1
	}
	return -1
}

func (b box) lay(c draw.Canvas, style Style) panel {
	const forLabels = 24
	// The upright axis stands on the left, with its title beyond its ticks.
	upright := b.ranges[2].padded(0)
	left := max(forLabels, widestLabel(roundTicks{}.Ticks(upright.low, upright.high), legendSize))
	room := draw.Crop(c, left, -forLabels, forLabels/2, 0)
	if style.Bare {
		// The corners of a box are mostly empty, so a thumbnail lets them go.
		const beyond = 16
		room = draw.Crop(c, -beyond, beyond, -beyond, beyond)
	}
	s := b.seenOn(room, *style.Viewpoint)
	if !style.Bare {
		colors := style.Colormap.theme()
		for a := range 3 {
			s.drawWall(c, a, colors)
		}
		for a := range 3 {
			s.drawAxis(c, a, colors)
		}
	}
	// The centre is a little nearer than halfway, and the farthest corner is as pale as can be.
	const centreNearness, depthPerHalfDiagonal = 0.6, 1.4
	depth := depthPerHalfDiagonal * math.Sqrt(s.half.dot(s.half))
	return panel{
		area:  c,
		place: func(point []float64) vg.Point { return s.place(s.own(point)) },
		nearness: func(point []float64) float64 {
			return centreNearness + s.stretched(s.own(point)).dot(s.towards)/depth
		},
	}
}

// mark is a tick in the box's own coordinates.
type mark struct {
	at    float64
	label string
}

func (s projectedBox) marks(a int) []mark {
	const pointsPerTick, leastTicks, mostTicks = 42, 2.5, 6
	values := s.ranges[a]
	ticks := min(max(2*s.half[a]/pointsPerTick, leastTicks), mostTicks)
	step := roundUp(values.width() / ticks)
	var marks []mark
	for _, tick := range ticksEvery(values.low, values.high, step) {
		marks = append(marks, mark{at: 2 * (tick.Value - values.middle()) / values.width(), label: tick.Label})
	}
	return marks
}

// corner returns the point with the given coordinates along axis a and the two after it.
func corner(a int, along, second, third float64) (v vector) {
	v[a], v[(a+1)%3], v[(a+2)%3] = along, second, third
	return v
}

func (s projectedBox) drawWall(c draw.Canvas, a int, colors theme) {
	on := func(second, third float64) vg.Point { return s.place(corner(a, s.far(a), second, third)) }
	rim := []vg.Point{on(-1, -1), on(1, -1), on(1, 1), on(-1, 1), on(-1, -1)}
	// Each wall has a tint of its own, as if it were lit from one side.
	tints := [3]float64{0.035, 0.02, 0.05}
	c.FillPolygon(mix(colors.paper, colors.text, tints[a]), rim)
	rule := draw.LineStyle{Color: colors.rule, Width: 0.5}
	for _, m := range s.marks((a + 1) % 3) {
		c.StrokeLines(rule, []vg.Point{on(m.at, -1), on(m.at, 1)})
	}
	for _, m := range s.marks((a + 2) % 3) {
		c.StrokeLines(rule, []vg.Point{on(-1, m.at), on(1, m.at)})
	}
	c.StrokeLines(draw.LineStyle{Color: mix(colors.paper, colors.text, 0.22), Width: 0.6}, rim)
}

// drawAxis labels an axis along the box's outline: below it, or else on its left.
func (s projectedBox) drawAxis(c draw.Canvas, a int, colors theme) {
	const leastLength, tickLength = 24, 4
	second, third := s.far((a+1)%3), -s.far((a+2)%3)
	on := func(along float64) vg.Point { return s.place(corner(a, along, second, third)) }
	edge := on(1).Sub(on(-1))
	length := lengthOf(edge)
	if length < leastLength {
		return
	}
	outwards := vg.Point{X: edge.Y, Y: -edge.X}.Scale(1 / length)
	// The small share of X sends the labels of an upright edge to its left.
	pointsUp := outwards.Y+outwards.X/100 > 0
	if pointsUp {
		outwards = outwards.Scale(-1)
	}
	pointsIntoBox := on(0).Sub(s.centre).Dot(outwards) < 0
	if pointsIntoBox {
		// This moves on to the opposite edge.
		second, third = -second, -third
	}
	line := draw.LineStyle{Color: colors.muted, Width: 0.6}
	c.StrokeLines(line, []vg.Point{on(-1), on(1)})

	words := centred(lettering(legendSize, colors.text))
	sideways := vg.Length(math.Abs(float64(outwards.X)))
	upright := vg.Length(math.Abs(float64(outwards.Y)))
	widest := vg.Length(0)
	free := -length // Where along the edge the next label may start.
	for _, m := range s.marks(a) {
		c.StrokeLines(line, []vg.Point{on(m.at), on(m.at).Add(outwards.Scale(tickLength))})

		// From its middle, a label extends outwards by reach, and along the edge by half.
		width := words.Width(m.label)
		reach := (sideways*width + upright*legendSize) / 2
		half := (upright*width + sideways*legendSize) / 2
		at := vg.Length(m.at) * length / 2
		if at-half >= free {
			c.FillText(words, on(m.at).Add(outwards.Scale(tickLength+2+reach)), m.label)
			widest = max(widest, 2*reach)
			free = at + half + 2
		}
	}

	title := centred(lettering(labelSize, colors.text))
	if len([]rune(s.labels[a])) > 1 {
		title.Rotation = rotationAlongEdge(outwards)
	}
	c.FillText(title, on(0).Add(outwards.Scale(tickLength+widest+labelSize)), s.labels[a])
}

// rotationAlongEdge returns the angle of a text that follows an edge with the given normal. Beside an upright edge
// it reads upwards.
func rotationAlongEdge(outwards vg.Point) float64 {
	const rounding = 1e-6
	if outwards.Y > -rounding {
		return math.Pi / 2
	}
	return math.Atan2(float64(outwards.X), float64(-outwards.Y))
}
