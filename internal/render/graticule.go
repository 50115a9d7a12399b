package render

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// shown returns the latitudes on the map, and its longitudes east of the middle.
func (g globe) shown() (latitudes, easts span) {
	if g.world {
		return span{-90, 90}, span{-180, 180}
	}
	const steps = 32
	latitudes, easts = emptySpan(), emptySpan()
	across, up, towards := Viewpoint{Elevation: g.middle.Elevation}.directions()
	for row := range steps + 1 {
		for column := range steps + 1 {
			x := g.x.low + g.x.width()*float64(column)/steps
			y := g.y.low + g.y.width()*float64(row)/steps
			// This inverts the stereographic projection, up to the vector's length.
			var v vector
			for a := range v {
				v[a] = 2*x*across[a] + 2*y*up[a] + (1-x*x-y*y)*towards[a]
			}
			place := above(v)
			latitudes = latitudes.with(place.Elevation)
			easts = easts.with(place.Azimuth)
		}
	}
	for _, pole := range []float64{-90, 90} {
		x, y := g.project(pole, 0)
		isOnMap := x > g.x.low && x < g.x.high && y > g.y.low && y < g.y.high
		if isOnMap {
			latitudes = latitudes.with(pole)
			easts = span{-180, 180}
		}
	}
	return latitudes, easts
}

// roundDegrees returns a step that divides a right angle, and parts a range in about so many.
func roundDegrees(s span, parts float64) float64 {
	step := s.width() / parts
	if step > 10 {
		return min(30, 15*math.Ceil(step/15))
	}
	return roundUp(step)
}

// drawGraticule draws parallels and meridians.
func (g globe) drawGraticule(c draw.Canvas, place func(latitude, east float64) vg.Point, style Style) {
	const linesEachWay = 7
	lines := graticule{canvas: c, colors: style.Colormap.theme(), isBare: style.Bare}
	latitudes, easts := g.shown()

	step := roundDegrees(latitudes, linesEachWay)
	// A pole is a point, and gets no parallel.
	south, north := max(latitudes.low, step/2-90), min(latitudes.high, 90-step/2)
	for _, tick := range ticksEvery(south, north, step) {
		parallel := func(east float64) vg.Point { return place(tick.Value, east) }
		lines.draw(bearing(tick.Value, step, "N", "S"), easts, parallel, leftFirst)
	}

	step = roundDegrees(easts, linesEachWay)
	for _, tick := range ticksEvery(g.middle.Azimuth+easts.low, g.middle.Azimuth+easts.high, step) {
		meridian := func(latitude float64) vg.Point { return place(latitude, tick.Value-g.middle.Azimuth) }
		lines.draw(bearing(tick.Value, step, "E", "W"), latitudes, meridian, lowestFirst)
	}
}

func leftFirst(a, b vg.Point) int   { return int(a.X - b.X) }
func lowestFirst(a, b vg.Point) int { return int(a.Y - b.Y) }

// graticule is the net of parallels and meridians on a map, as far as it has been drawn.
type graticule struct {
	canvas draw.Canvas
	colors theme
	isBare bool
	// labels holds the room that labels have taken.
	labels []vg.Rectangle
}

// draw draws a line. Its label stands where it leaves the map, at the first such place in the given order, or else
// at its middle.
func (g *graticule) draw(label string, along span, at func(float64) vg.Point, order func(a, b vg.Point) int) {
	const pieces = 120
	points := make([]vg.Point, pieces+1)
	for n := range points {
		points[n] = at(along.low + along.width()*float64(n)/pieces)
	}
	visible := g.canvas.ClipLinesXY(points)
	g.canvas.StrokeLines(draw.LineStyle{Color: mix(g.colors.paper, g.colors.text, 0.17), Width: 0.5}, visible...)
	if g.isBare || len(visible) == 0 {
		return
	}
	anchor := points[pieces/2]
	if ends := edgePoints(g.canvas, visible); len(ends) > 0 {
		anchor = slices.MinFunc(ends, order)
	}
	g.write(label, anchor)
}

// write puts a label as near to an anchor as the map's edges allow, unless it would cover another.
func (g *graticule) write(label string, anchor vg.Point) {
	c := g.canvas
	words := centred(lettering(legendSize-1, g.colors.muted))
	half := vg.Point{X: words.Width(label)/2 + 2, Y: legendSize/2 + 1}
	anchor.X = min(max(anchor.X, c.Min.X+half.X), c.Max.X-half.X)
	anchor.Y = min(max(anchor.Y, c.Min.Y+half.Y), c.Max.Y-half.Y)
	room := vg.Rectangle{Min: anchor.Sub(half), Max: anchor.Add(half)}
	overlaps := func(r vg.Rectangle) bool {
		return r.Min.X < room.Max.X && room.Min.X < r.Max.X && r.Min.Y < room.Max.Y && room.Min.Y < r.Max.Y
	}
	if slices.ContainsFunc(g.labels, overlaps) {
		return
	}
	g.labels = append(g.labels, room)
	c.FillText(words, anchor, label)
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
