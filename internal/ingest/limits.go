package ingest

import (
	"cmp"

	"github.com/barycenter/barycenter/solver/measure"
)

const (
	// maxImageSide is JPEG's own limit. It bounds the memory of one row.
	maxImageSide = 65_535
	// largestImages is how many images of Limits.Pixels one request may hold.
	largestImages = 40
)

// Limits bound the work that one call of Read may cause. A zero field takes its default.
type Limits struct {
	// Files counts the files of a request, those inside archives and folders included.
	Files int
	// UnpackedBytes is the size of all files together, once they are unpacked.
	UnpackedBytes int64
	// Pixels is the size of one image before it is averaged down.
	Pixels int
	// Side is the largest Options.MaxSide.
	Side      int
	JSONDepth int
	// Measures and Atoms count all the inputs and tests together.
	Measures  int
	Atoms     int
	Dimension int
	// Coordinate is the largest magnitude of a coordinate. It cannot exceed measure.MaxCoordinate.
	Coordinate float64
}

// DefaultLimits returns limits that lie well above ordinary input, and that 2 GB of memory can serve.
func DefaultLimits() Limits {
	return Limits{
		Files:         10_000,
		UnpackedBytes: 512 << 20,
		Pixels:        110_000_000,
		Side:          1024,
		JSONDepth:     32,
		Measures:      10_000,
		Atoms:         5_000_000,
		Dimension:     1024,
		Coordinate:    measure.MaxCoordinate,
	}
}

func (l Limits) withDefaults() Limits {
	d := DefaultLimits()
	return Limits{
		Files:         cmp.Or(l.Files, d.Files),
		UnpackedBytes: cmp.Or(l.UnpackedBytes, d.UnpackedBytes),
		Pixels:        cmp.Or(l.Pixels, d.Pixels),
		Side:          cmp.Or(l.Side, d.Side),
		JSONDepth:     cmp.Or(l.JSONDepth, d.JSONDepth),
		Measures:      cmp.Or(l.Measures, d.Measures),
		Atoms:         cmp.Or(l.Atoms, d.Atoms),
		Dimension:     cmp.Or(l.Dimension, d.Dimension),
		Coordinate:    min(cmp.Or(l.Coordinate, d.Coordinate), measure.MaxCoordinate),
	}
}

func (l Limits) tooManyFiles() *Error {
	return tooLarge("there are more than %s, which is the limit; send fewer", count(l.Files, "file"))
}

func (l Limits) tooManyBytes() *Error {
	return tooLarge("the files unpack to more than the limit of %s; send fewer or smaller ones", byteSize(l.UnpackedBytes))
}

func (l Limits) tooManyAtoms() *Error {
	return tooLarge("the measures have more than %s in all, which is the limit; send fewer points, or lower max_side for images", count(l.Atoms, "atom"))
}

func (l Limits) tooManyCoordinates() *Error {
	return tooLarge("the measures have more than %s in all, which is the limit; send fewer points", count(l.Atoms*coordinatesPerAtom, "coordinate"))
}

// textBytes is the size of one file of text, or of one workbook. Parsing takes several times that in memory.
func (l Limits) textBytes() int64 { return max(128<<20, l.UnpackedBytes/4) }

func checkTextSize(what string, size, limit int64) error {
	if size > limit {
		return tooLarge("%s is %s long, and the limit is %s; save the points as NPY, or send fewer", what, byteSize(size), byteSize(limit))
	}
	return nil
}

func (l Limits) checkMeasures(measures int) error {
	if measures > l.Measures {
		return tooLarge("there are more than %s, which is the limit; send fewer, or choose some with take, such as take=0-99", count(l.Measures, "measure"))
	}
	return nil
}

func (l Limits) checkDimension(dimension int) error {
	if dimension > l.Dimension {
		return tooLarge("the points have %s, and the limit is %d; give a point to a row", count(dimension, "coordinate"), l.Dimension)
	}
	return nil
}

func (l Limits) checkPixels(width, height int) error {
	if width < 1 || height < 1 {
		return wrong("the image has no pixels; save it again")
	}
	if max(width, height) > maxImageSide {
		return tooLarge("the image is %d×%d, and the limit is %s a side; scale it down", width, height, count(maxImageSide, "pixel"))
	}
	if width > l.Pixels/height {
		return tooLarge("the image is %d×%d, and the limit is %s; scale it down", width, height, count(l.Pixels, "pixel"))
	}
	return nil
}
