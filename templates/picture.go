package templates

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/barycenter/barycenter/internal/render"
)

// Picture is an image that the server draws to order, in the colours of the light or the dark page.
type Picture struct {
	// URL may have a query, but without size and colormap.
	URL string
	Alt string
	// Width and Height are in CSS pixels. Without a height the picture is taken to be square.
	Width, Height int
	// Colormap, if set, holds in light and dark.
	Colormap string
	// MaxSize, if set, is the most pixels that the server draws along a side.
	MaxSize int
	// Eager marks a picture at the top of a page. The others load when they come into view.
	Eager bool
}

func (p Picture) height() int { return cmp.Or(p.Height, p.Width) }

// Source returns the URL of the picture for a screen with the given pixels to a CSS pixel. The colormap is
// used unless the picture has its own.
func (p Picture) Source(colormap string, density int) string {
	longerSide := max(p.Width, p.Height)
	size := max(longerSide*density, render.MinSize)
	if p.MaxSize > 0 {
		size = min(size, p.MaxSize)
	}
	joint := "?"
	if strings.Contains(p.URL, joint) {
		joint = "&"
	}
	return fmt.Sprintf("%s%ssize=%d&colormap=%s", p.URL, joint, size, cmp.Or(p.Colormap, colormap))
}

// sources is the picture's srcset. A vector picture needs no second one for dense screens.
func (p Picture) sources(colormap string) string {
	path, _, _ := strings.Cut(p.URL, "?")
	if strings.HasSuffix(path, ".svg") {
		return p.Source(colormap, 1)
	}
	return p.Source(colormap, 1) + " 1x, " + p.Source(colormap, 2) + " 2x"
}

// Figure is a picture with a caption.
type Figure struct {
	Picture Picture
	Caption string
}
