package render

import (
	"cmp"
	"image"
	"image/png"
	"io"
)

const (
	// MinSize is the least Style.Size that can be drawn.
	MinSize = 16

	defaultMeasureSize = 512
	defaultFigureSize  = 1024
)

// Style says how to draw a picture. The zero value suits any.
type Style struct {
	// Size is the length of the longer side in pixels.
	Size int
	// MaxSize, if positive, caps the default size.
	MaxSize int
	// Colormap is one of Colormaps. By default it is Night for images that are light on dark, and else Ink.
	Colormap Colormap
	// Bare leaves out axes, legends and side views, for a thumbnail.
	Bare bool
}

func (s Style) withDefaults(size int, colormap Colormap) Style {
	if s.MaxSize > 0 {
		size = min(size, s.MaxSize)
	}
	s.Size = max(cmp.Or(s.Size, size), MinSize)
	s.Colormap = cmp.Or(s.Colormap, colormap)
	return s
}

// fit returns the rectangle of the given proportions whose longer side is size.
func fit(width, height float64, size int) image.Rectangle {
	scale := float64(size) / max(width, height)
	return image.Rect(0, 0, max(1, int(width*scale+0.5)), max(1, int(height*scale+0.5)))
}

// WritePNG encodes a picture.
func WritePNG(w io.Writer, picture image.Image) error {
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return encoder.Encode(w, picture)
}
