package model

import (
	"reflect"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/solver/measure"
)

const (
	// CoordinatesPerAtom bounds the memory of high-dimensional input, which Limits.Atoms alone does not.
	CoordinatesPerAtom = 8
	// MaxImageSide is JPEG's own limit. It bounds the memory of one row.
	MaxImageSide = 65_535
	// LargestImages is how many images of Limits.Pixels one request may hold.
	LargestImages = 40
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
	Side int
	// ImageAtoms is how many atoms grey images may have together where Options.MaxSide is 0. They then keep up to
	// FullMaxSide a side, and no less than DefaultMaxSide.
	ImageAtoms int
	JSONDepth  int
	// Measures and Atoms count all the inputs and tests together.
	Measures  int
	Atoms     int
	Dimension int
	// Coordinate is the largest magnitude of a coordinate. It cannot exceed measure.MaxCoordinate.
	Coordinate float64
}

// DefaultLimits returns limits that lie well above ordinary input.
func DefaultLimits() Limits {
	return Limits{
		Files:         10_000,
		UnpackedBytes: 512 << 20,
		Pixels:        110_000_000,
		Side:          4096,
		JSONDepth:     32,
		Measures:      10_000,
		Atoms:         20_000_000,
		Dimension:     1024,
		Coordinate:    measure.MaxCoordinate,
	}
}

// WithDefaults fills in the fields that are zero.
func (l Limits) WithDefaults() Limits {
	defaults := reflect.ValueOf(DefaultLimits())
	for field, value := range reflect.ValueOf(&l).Elem().Fields() {
		if value.IsZero() {
			value.Set(defaults.FieldByIndex(field.Index))
		}
	}
	l.Coordinate = min(l.Coordinate, measure.MaxCoordinate)
	return l
}

// TooManyFiles is the error for passing Files.
func (l Limits) TooManyFiles() *Error {
	return decode.TooLarge("there are more than %s, which is the limit; send fewer", decode.Count(l.Files, "file"))
}

// TooManyBytes is the error for passing UnpackedBytes.
func (l Limits) TooManyBytes() *Error {
	return decode.TooLarge("the files unpack to more than the limit of %s; send fewer or smaller ones",
		decode.ByteSize(l.UnpackedBytes))
}

// TooManyAtoms is the error for passing Atoms.
func (l Limits) TooManyAtoms() *Error {
	return decode.TooLarge("the measures have more than %s in all, which is the limit; "+
		"send fewer points, or lower max_side for images", decode.Count(l.Atoms, "atom"))
}

// TooManyCoordinates is the error for passing CoordinatesPerAtom times Atoms.
func (l Limits) TooManyCoordinates() *Error {
	return decode.TooLarge("the measures have more than %s in all, which is the limit; send fewer points",
		decode.Count(l.Atoms*CoordinatesPerAtom, "coordinate"))
}

// TextBytes is the size of one file of text, or of one workbook. Parsing takes several times that in memory.
func (l Limits) TextBytes() int64 { return max(128<<20, l.UnpackedBytes/4) }

// CheckTextSize refuses text that is longer than a limit.
func CheckTextSize(what string, size, limit int64) error {
	if size > limit {
		return decode.TooLarge("%s is %s long, and the limit is %s; save the points as NPY, or send fewer", what,
			decode.ByteSize(size), decode.ByteSize(limit))
	}
	return nil
}

// CheckMeasures refuses too many measures.
func (l Limits) CheckMeasures(measures int) error {
	if measures > l.Measures {
		return decode.TooLarge("there are more than %s, which is the limit; "+
			"send fewer, or choose some with take, such as take=0-99", decode.Count(l.Measures, "measure"))
	}
	return nil
}

// CheckDimension refuses points with too many coordinates.
func (l Limits) CheckDimension(dimension int) error {
	if dimension > l.Dimension {
		return decode.TooLarge("the points have %s, and the limit is %d; give a point to a row, or set array_layout",
			decode.Count(dimension, "coordinate"), l.Dimension)
	}
	return nil
}

// CheckPixels refuses an image that is empty or too large.
func (l Limits) CheckPixels(width, height int) error {
	if width < 1 || height < 1 {
		return decode.Invalid("the image has no pixels; save it again")
	}
	if max(width, height) > MaxImageSide {
		return decode.TooLarge("the image is %d×%d, and the limit is %s a side; scale it down", width, height,
			decode.Count(MaxImageSide, "pixel"))
	}
	if width > l.Pixels/height {
		return decode.TooLarge("the image is %d×%d, and the limit is %s; scale it down", width, height,
			decode.Count(l.Pixels, "pixel"))
	}
	return nil
}
