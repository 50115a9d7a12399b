package ingest

import (
	"github.com/barycenter/barycenter/internal/ingest/images"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
	"github.com/barycenter/barycenter/solver/measure"
)

// The rest of the program imports this package alone, so it names here what it needs of the packages below.

//nolint:revive // Each type is explained where it is defined.
type (
	ArrayLayout   = model.ArrayLayout
	Canvas        = model.Canvas
	Error         = model.Error
	File          = unpack.File
	FileErrors    = model.FileErrors //nolint:errname // It is a list of errors.
	ImageMode     = model.ImageMode
	Input         = model.Input
	Limits        = model.Limits
	Listing       = model.Listing
	Options       = model.Options
	Origin        = model.Origin
	Points        = model.Points
	Preview       = model.Preview
	PreviewColumn = model.PreviewColumn
	Refusal       = model.Refusal
	Remedy        = model.Remedy
	Role          = model.Role
	Volume        = model.Volume
)

// The values of options, and the roles of columns.
const (
	Light   = model.Light
	Dark    = model.Dark
	Density = model.Density
	Color   = model.Color

	LayoutImage            = model.LayoutImage
	LayoutStack            = model.LayoutStack
	LayoutPoints           = model.LayoutPoints
	LayoutPointsMass       = model.LayoutPointsMass
	LayoutTransposed       = model.LayoutTransposed
	LayoutVolume           = model.LayoutVolume
	LayoutHistogram        = model.LayoutHistogram
	LayoutHistogramColumns = model.LayoutHistogramColumns

	DefaultMaxSide = model.DefaultMaxSide
	FullMaxSide    = model.FullMaxSide

	AsCoordinate = model.AsCoordinate
	AsMass       = model.AsMass
	AsMeasure    = model.AsMeasure
	AsLabel      = model.AsLabel
	Ignored      = model.Ignored
)

// DefaultLimits is [model.DefaultLimits].
func DefaultLimits() Limits { return model.DefaultLimits() }

// Bytes is [unpack.Bytes].
func Bytes(name string, data []byte) File { return unpack.Bytes(name, data) }

// Paths is [unpack.Paths].
func Paths(paths []string, limits Limits) ([]File, error) { return unpack.Paths(paths, limits) }

// Carry is [model.Carry].
func Carry[T any](values []T, from, to []Origin, merge func([]T) T) []T {
	return model.Carry(values, from, to, merge)
}

// Spread is [model.Spread].
func Spread[T any](values []T, origins []Origin) []T { return model.Spread(values, origins) }

// LongitudeFirst is [naming.LongitudeFirst].
func LongitudeFirst(axes []string) bool { return naming.LongitudeFirst(axes) }

// AverageDown is [images.AverageDown].
func AverageDown(m measure.Measure, from Canvas, side int) (measure.Measure, Canvas) {
	return images.AverageDown(m, from, side)
}
