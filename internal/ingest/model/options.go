package model

import (
	"reflect"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/barycenter/barycenter/internal/decode"
)

// LegacyEncoding returns the encoding of text that is not Unicode.
func (o Options) LegacyEncoding() (encoding.Encoding, error) {
	if !IsSet(o.Encoding) {
		return charmap.Windows1252, nil
	}
	known, err := htmlindex.Get(o.Encoding)
	if err != nil {
		return nil, decode.InField("encoding", decode.Invalid("%s is not known; use a name such as windows-1250, "+
			"shift_jis or utf-16le", decode.Quote(o.Encoding)))
	}
	return known, nil
}

// ImageMode says what the mass of an image is.
type ImageMode string

const (
	// Light gives mass to what is brighter than the background.
	Light ImageMode = "light"
	// Dark gives mass to what is darker than the background.
	Dark ImageMode = "dark"
	// Density takes the values as the masses. Nothing is inverted or taken off.
	Density ImageMode = "density"
	// Color makes each pixel the point (x, y, R, G, B), and gives all the same mass.
	Color ImageMode = "color"
)

// ArrayLayout says what the axes of an array mean.
type ArrayLayout string

const (
	// LayoutImage is one image, (h, w) or (h, w, channels), or a stack of them with one more axis in front.
	LayoutImage ArrayLayout = "image"
	// LayoutStack is a stack of images, even where the last axis is short enough to be channels.
	LayoutStack ArrayLayout = "stack"
	// LayoutPoints is one cloud, (n, d), or several, (k, n, d).
	LayoutPoints ArrayLayout = "points"
	// LayoutPointsMass is LayoutPoints with each point's mass in the last column.
	LayoutPointsMass ArrayLayout = "points-mass"
	// LayoutTransposed is LayoutPoints with a point to a column: (d, n) or (k, d, n).
	LayoutTransposed ArrayLayout = "transposed"
	// LayoutVolume is one volume, (a, b, c) or the pages of a TIFF, or several, (k, a, b, c).
	LayoutVolume ArrayLayout = "volume"
	// LayoutHistogram is masses on the bins 0, 1, …: a vector, or a matrix with one such to a row.
	LayoutHistogram ArrayLayout = "histogram"
	// LayoutHistogramColumns has the positions in its first column, and a measure's masses in each other one.
	LayoutHistogramColumns ArrayLayout = "histogram-columns"
)

// The values that zero fields of Options stand for.
const (
	DefaultMaxSide      = 128
	FullMaxSide         = 2048
	DefaultColorMaxSide = 64
	DefaultColorWeight  = 1.0
)

const (
	// Auto leaves an option to the content.
	Auto = "auto"
	// None stands for the name of a column, and says that no column has the role.
	None = "none"

	maxColorWeight = 1e6
)

// Options say how to read files. The zero value tells everything from the content, as does "auto" in a field.
type Options struct {
	ImageMode   ImageMode `json:"image_mode,omitempty" enum:"auto,light,dark,density,color" doc:"What the mass of an image is: light (bright is mass), dark (ink is mass), density (the values as they stand) or color."`
	MaxSide     int       `json:"max_side,omitempty" doc:"Larger images are averaged down to this many pixels a side. By default grey images keep up to 2048 where the job can afford it, and colour ones 64."`
	ColorWeight float64   `json:"color_weight,omitempty" doc:"The scale of the colour coordinates against the position. The default is 1."`
	KeepNoise   bool      `json:"keep_noise,omitempty" doc:"Keep the faint pixels of a noisy or compressed grey image, which are otherwise left out as noise."`

	Columns       []string `json:"columns,omitempty" doc:"A table's coordinate columns, by name or by index from 0."`
	MassColumn    string   `json:"mass_column,omitempty" doc:"The column of masses, by name or index, or none."`
	MeasureColumn string   `json:"measure_column,omitempty" doc:"The column that splits a table into measures, by name or index, or none."`
	LabelColumn   string   `json:"label_column,omitempty" doc:"The column of class labels, by name or index, or none."`
	Header        string   `json:"header,omitempty" enum:"auto,yes,no" doc:"Whether a table's first row names its columns."`
	Delimiter     string   `json:"delimiter,omitempty" enum:"auto,comma,semicolon,tab,space,pipe" doc:"What separates a table's cells."`
	Decimal       string   `json:"decimal,omitempty" enum:"auto,point,comma" doc:"The decimal mark of a table's numbers."`
	Encoding      string   `json:"encoding,omitempty" doc:"The encoding of text that is not Unicode, such as windows-1250 or shift_jis."`
	Sheet         string   `json:"sheet,omitempty" doc:"The one sheet of a workbook, or array of an NPZ file, to read."`

	ArrayLayout ArrayLayout `json:"array_layout,omitempty" enum:"auto,image,stack,points,points-mass,transposed,volume,histogram,histogram-columns" doc:"What the axes of an array, or the rows and columns of a table of numbers, mean."`
	Take        []string    `json:"take,omitempty" doc:"Which measures to take from each file that holds several: indices from 0 and ranges, such as 0-9,20."`
	TakeLabels  []string    `json:"take_labels,omitempty" doc:"Take only the measures with these labels from a file that labels them. take then counts within each label."`

	SurfacePoints int `json:"surface_points,omitempty" doc:"Sample this many points from a mesh's faces, by area and from seed, instead of taking its vertices."`
	// SurfaceSeed fixes that sample. A request has one seed, which it gives among the solver's options.
	SurfaceSeed uint64 `json:"-"`
	// ScaleFree says that the request does not add up the axes in their own units, whose spreads then do not matter.
	ScaleFree bool `json:"-"`

	// Classifies says that the job takes tests, so that inputs in a folder such as test/ are tests.
	Classifies bool `json:"-"`

	// Geographic says that the request's cost takes points as places on the globe.
	Geographic bool `json:"-"`
	// Bins is the size of the request's cost matrix, or 0.
	Bins int `json:"-"`

	// ShowTable, if set, is given the top of each table, from any goroutine. Of several calls for one table, the last
	// holds.
	ShowTable func(Preview) `json:"-"`
}

// Validate returns an *Error for the first option that is wrong. Read calls it too.
func (o Options) Validate(limits Limits) error {
	limits = limits.WithDefaults()
	for field, value := range reflect.ValueOf(o).Fields() {
		allowed := strings.Split(field.Tag.Get("enum"), ",")
		if len(allowed) > 1 && !value.IsZero() && !slices.Contains(allowed, value.String()) {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			return decode.InField(name,
				decode.Invalid("%s is not known; use one of %s", decode.Quote(value.String()),
					strings.Join(allowed, ", ")))
		}
	}
	if o.MaxSide < 0 || o.MaxSide > limits.Side {
		return decode.InField("max_side",
			decode.Invalid("%d is out of range; give 1 to %d pixels", o.MaxSide, limits.Side))
	}
	if !(o.ColorWeight >= 0 && o.ColorWeight <= maxColorWeight) {
		return decode.InField("color_weight",
			decode.Invalid("%g is out of range; give a positive number of at most %g", o.ColorWeight, maxColorWeight))
	}
	if o.SurfacePoints < 0 || o.SurfacePoints > limits.Atoms {
		return decode.InField("surface_points",
			decode.Invalid("%d is out of range; give 1 to %s", o.SurfacePoints, decode.Count(limits.Atoms, "point")))
	}
	if _, err := o.LegacyEncoding(); err != nil {
		return err
	}
	_, err := ParseRanges(o.Take)
	return err
}

// IsSet reports whether an option overrides what the content suggests.
func IsSet[T ~string](option T) bool { return option != "" && option != Auto }
