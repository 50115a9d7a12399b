package templates

import (
	"cmp"
	"fmt"
	"strings"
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

// source returns the URL of the picture for a screen with the given pixels to a CSS pixel.
func (p Picture) source(colormap string, density int) string {
	size := max(p.Width, p.Height) * density
	if p.MaxSize > 0 {
		size = min(size, p.MaxSize)
	}
	joint := "?"
	if strings.Contains(p.URL, joint) {
		joint = "&"
	}
	return fmt.Sprintf("%s%ssize=%d&colormap=%s", p.URL, joint, size, cmp.Or(p.Colormap, colormap))
}

func (p Picture) sources(colormap string) string {
	if path, _, _ := strings.Cut(p.URL, "?"); strings.HasSuffix(path, ".svg") {
		return p.source(colormap, 1)
	}
	return p.source(colormap, 1) + " 1x, " + p.source(colormap, 2) + " 2x"
}

// Figure is a picture with a caption.
type Figure struct {
	Picture Picture
	Caption string
}
