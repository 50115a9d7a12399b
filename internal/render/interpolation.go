package render

import (
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"image/gif"
	"io"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// Frame is one barycenter of an interpolation between a scene's two, three or four inputs.
type Frame struct {
	Row, Column int
	Barycenter  measure.Measure
}

// Sheet lays frames out as a strip, a triangle or a grid. There is at least one frame.
func (s *Scene) Sheet(frames []Frame, style Style) *image.RGBA {
	const tileSize, largestDefault = 256, 2048
	rows, columns := 0, 0
	for _, frame := range frames {
		rows = max(rows, frame.Row+1)
		columns = max(columns, frame.Column+1)
	}
	isTriangle := len(s.inputs) == 3
	if isTriangle {
		columns = rows
	}
	style = style.withDefaults(min(tileSize*max(rows, columns), largestDefault), s.colormap)
	tileStyle := style
	tileStyle.Size = tileSize
	tileStyle.Bare = true
	shape := s.view.frame(frames[0].Barycenter, tileStyle).Image().Rect
	sheet := image.NewRGBA(fit(float64(columns*shape.Dx()), float64(rows*shape.Dy()), style.Size))
	draw.Draw(sheet, sheet.Rect, image.NewUniform(style.Colormap.theme().paper), image.Point{}, draw.Src)

	const tileShare = 0.92
	cellWidth, cellHeight := float64(sheet.Rect.Dx())/float64(columns), float64(sheet.Rect.Dy())/float64(rows)
	tileStyle.Size = max(int(tileShare*max(cellWidth, cellHeight)), 1)
	for _, frame := range frames {
		column := float64(frame.Column)
		if isTriangle {
			column += float64(rows-1-frame.Row) / 2
		}
		tile := s.view.frame(frame.Barycenter, tileStyle).Image()
		centre := image.Pt(int((column+0.5)*cellWidth), int((float64(frame.Row)+0.5)*cellHeight))
		paste(sheet, tile, centre.Sub(tile.Rect.Size().Div(2)))
	}
	return sheet
}

// WriteGIF plays frames in a loop: a strip there and back, a triangle or a grid around its rim.
func (s *Scene) WriteGIF(w io.Writer, frames []Frame, style Style) error {
	const defaultSize, mostPixels = 384, 1 << 26
	// In hundredths of a second: the way from one input to the next, the shortest frame, and the rest at an input.
	const passDelay, leastDelay, pauseDelay = 120, 4, 70
	style = style.withDefaults(defaultSize, s.colormap)
	style.Bare = true
	order := tour(frames)
	for len(order)*style.Size*style.Size > mostPixels {
		style.Size = style.Size * 3 / 4
	}
	steps := 1
	for _, frame := range frames {
		steps = max(steps, frame.Column)
	}
	var animation gif.GIF
	drawn := map[int]*image.Paletted{}
	for _, i := range order {
		frame := frames[i]
		if drawn[i] == nil {
			picture := s.view.frame(frame.Barycenter, style).Image()
			drawn[i] = s.reduceColors(picture, style.Colormap)
		}
		delay := max(passDelay/steps, leastDelay)
		isCorner := (frame.Row == 0 || frame.Row == steps) && (frame.Column == 0 || frame.Column == steps)
		if isCorner {
			delay = max(delay, pauseDelay)
		}
		animation.Image = append(animation.Image, drawn[i])
		animation.Delay = append(animation.Delay, delay)
	}
	return gif.EncodeAll(w, &animation)
}

// tour returns the indices of frames, which are listed row by row, clockwise around their rim.
func tour(frames []Frame) []int {
	lastRow := frames[len(frames)-1].Row
	var top, right, bottom, left []int
	for i, frame := range frames {
		switch {
		case frame.Row == frames[0].Row:
			top = append(top, i)
		case frame.Row == lastRow:
			bottom = append(bottom, i)
		case frames[i+1].Row != frame.Row:
			right = append(right, i)
		case frames[i-1].Row != frame.Row:
			left = append(left, i)
		}
	}
	isStrip := len(bottom) == 0
	if isStrip && len(top) > 2 {
		bottom = slices.Clone(top[1 : len(top)-1])
	}
	slices.Reverse(bottom)
	slices.Reverse(left)
	return slices.Concat(top, right, bottom, left)
}

// reduceColors fits a picture into a GIF's 256 colours.
func (s *Scene) reduceColors(picture *image.RGBA, colormap Colormap) *image.Paletted {
	if _, isPhoto := s.view.(photo); isPhoto {
		reduced := image.NewPaletted(picture.Rect, palette.Plan9)
		draw.FloydSteinberg.Draw(reduced, picture.Rect, picture, image.Point{})
		return reduced
	}
	// All other frames are drawn in or near the colormap, so they need no dither.
	var colors color.Palette
	for _, shade := range colormap.ramp() {
		colors = append(colors, shade)
	}
	reduced := image.NewPaletted(picture.Rect, colors)
	nearest := map[color.RGBA]uint8{}
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			shade := picture.RGBAAt(x, y)
			index, known := nearest[shade]
			if !known {
				index = uint8(colors.Index(shade) & 0xff)
				nearest[shade] = index
			}
			reduced.SetColorIndex(x, y, index)
		}
	}
	return reduced
}
