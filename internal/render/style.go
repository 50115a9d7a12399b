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
	// Tone is Linear by default.
	Tone Tone
	// Bare leaves out axes, legends and side views, for a thumbnail.
	Bare bool
	// Viewpoint, if set, is where three dimensions are seen from.
	Viewpoint *Viewpoint
}

// Viewpoint is a direction in degrees: the azimuth runs from the x axis towards y, and the elevation up to z.
type Viewpoint struct{ Azimuth, Elevation float64 }

// DefaultViewpoint lies above a corner.
func DefaultViewpoint() Viewpoint { return Viewpoint{Azimuth: -55, Elevation: 35} }

func (s Style) withDefaults(size int, colormap Colormap) Style {
	if s.MaxSize > 0 {
		size = min(size, s.MaxSize)
	}
	s.Size = max(cmp.Or(s.Size, size), MinSize)
	s.Colormap = cmp.Or(s.Colormap, colormap)
	s.Viewpoint = cmp.Or(s.Viewpoint, new(DefaultViewpoint()))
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
