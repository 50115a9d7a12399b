// Package arrays guesses what the axes of an array mean: points, histograms, images or volumes. It also guesses which
// arrays of an NPZ file, or which IDX files, are the masses or the labels of another.
package arrays

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/images"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/volumes"
)

// Read reads a's measures. The layout is the format's own, and gives way to the option.
func Read(
	r *session.Session, file string, a array.Array, layout model.ArrayLayout, labels []string,
) ([]*session.Entry, error) {
	if len(a.Shape) == 0 || a.Element.Kind == array.Text {
		return nil, decode.Invalid("the array holds text or a single number; save an array of points or an image")
	}
	if model.IsSet(r.Options.ArrayLayout) {
		layout = r.Options.ArrayLayout
	}
	a, layout = LayOutForBins(r, file, a, layout)
	if layout != "" {
		return ReadAs(r, file, a, layout, labels)
	}
	layout, err := guessLayout(a)
	if err != nil {
		return nil, err
	}
	switch {
	case layout == model.LayoutStack && labels == nil && isSolid(a):
		if err := doubtStack(r, file, a); err != nil {
			return nil, err
		}
	case layout == model.LayoutImage && couldBePoints(a):
		r.WarnOf(file, "The array in %s was read as an image, %d pixels wide. "+
			"If it has a point to a row, set array_layout to points.", a.Shape[1]).
			Offer("Read as points", "array_layout", string(model.LayoutPoints))
	}
	return ReadAs(r, file, a, layout, labels)
}

// couldBePoints reports whether an image is as tall and narrow as a list of points.
func couldBePoints(a array.Array) bool {
	return len(a.Shape) == 2 && a.Element.Kind != array.Bool && isSpace(a.Shape[1]) && a.Shape[0] > a.Shape[1]
}

// doubtStack warns of a stack that looks like a volume, or refuses it if it starts or ends with an empty margin.
func doubtStack(r *session.Session, file string, a array.Array) error {
	for _, plane := range []int{0, a.Shape[0] - 1} {
		if r.Options.Take == nil && volumes.IsBlankPlane(a, plane) {
			return decode.Invalid("image %d of the stack is blank; "+
				"if the array is one volume, set array_layout to volume", plane).SettledBy("array_layout")
		}
	}
	r.WarnOf(file, "The array in %s was read as a stack of images. If it is one volume, set array_layout to volume.").
		Offer("Read as a volume", "array_layout", string(model.LayoutVolume))
	return nil
}

// ReadAs reads an array whose layout is known. Labels, if any, has one for each measure.
func ReadAs(
	r *session.Session, file string, a array.Array, layout model.ArrayLayout, labels []string,
) ([]*session.Entry, error) {
	if layout == model.LayoutHistogramColumns {
		return ReadHistogramColumns(r, file, a, nil)
	}
	var err error
	if layout != model.LayoutHistogram {
		a, err = arrange(a, layout)
		if err != nil {
			return nil, err
		}
	}
	if labels != nil && len(labels) != a.Shape[0] {
		return nil, decode.Invalid("there are %s for %s; give one for each", decode.Count(len(labels), "label"),
			decode.Count(a.Shape[0], "measure"))
	}
	if layout == model.LayoutHistogram {
		return readHistogramRows(r, file, a, labels)
	}
	return r.TakeEach(file, a.Shape[0], labels, func(i int, name string) (*session.Entry, error) {
		switch {
		case layout == model.LayoutVolume:
			return volumes.Entry(r, name, a.Source+", read as a volume", a.Slice(i))
		case len(a.Shape) == 4:
			return images.Entry(r, name, picture.FromArray(a.Slice(i)))
		}
		return readCloud(r, file, name, a.Slice(i), layout)
	})
}

// readCloud reads a matrix with a point to a row.
func readCloud(r *session.Session, file, name string, a array.Array, layout model.ArrayLayout) (*session.Entry, error) {
	if a.Shape[1] > r.Limits.Dimension+1 {
		return nil, r.Limits.CheckDimension(a.Shape[1])
	}
	columns := columnsOf(a)
	var masses *array.Array
	if layout == model.LayoutPointsMass {
		last := len(columns) - 1
		columns, masses = columns[:last], &columns[last]
	}
	c, err := arrayCloud(r, a.Shape[0], columns, masses)
	if err != nil {
		return nil, err
	}
	e, err := clouds.Entry(r, name, a.Source+", read as "+cloudLayouts[layout], c)
	if err == nil {
		e.PlainColumns = !doubtArray(r, file, c)
	}
	return e, err
}

// endsInMasses reports whether the last coordinate sums to 1, and is not one of several histograms.
func endsInMasses(c clouds.Cloud) bool {
	last := c.Dim - 1
	if last < 1 || !c.Holds(last, c.Dim, clouds.IsAmount) {
		return false
	}
	sumsToOne := math.Abs(floats.Sum(c.Column(last))-1) < 1e-6
	return sumsToOne && (c.Dim == 2 || c.Len() < clouds.EnoughToTell || !c.ListsHistograms())
}

// doubtArray warns of the likeliest other reading of points, and reports whether it did.
func doubtArray(r *session.Session, file string, c clouds.Cloud) bool {
	switch {
	case model.IsSet(r.Options.ArrayLayout):
		return false
	case endsInMasses(c):
		r.WarnOf(file, "The last column of %s sums to 1, and was read as a coordinate. "+
			"If it holds masses, set array_layout to points-mass.").
			Offer("The last column is the mass", "array_layout", string(model.LayoutPointsMass))
		return true
	}
	return clouds.DoubtNumbers(r, file, c, model.Remedy{Option: "array_layout", Value: string(model.LayoutPointsMass)})
}

var cloudLayouts = map[model.ArrayLayout]string{
	model.LayoutPoints:     "a point to a row with equal masses",
	model.LayoutPointsMass: "a point to a row with its mass last",
	model.LayoutTransposed: "a point to a column with equal masses",
}

func columnsOf(matrix array.Array) []array.Array {
	columns := make([]array.Array, matrix.Shape[1])
	transposed := matrix.Transposed(1, 0)
	for axis := range columns {
		columns[axis] = transposed.Slice(axis)
	}
	return columns
}

// arrayCloud reads so many points. Nil masses are equal.
func arrayCloud(r *session.Session, points int, columns []array.Array, masses *array.Array) (clouds.Cloud, error) {
	dim := len(columns)
	if dim == 0 {
		return clouds.Cloud{}, decode.Invalid("the points have no coordinates; " +
			"for masses alone, set array_layout to histogram").SettledBy("array_layout")
	}
	if err := r.Reserve(points, dim); err != nil {
		return clouds.Cloud{}, err
	}
	c := clouds.Cloud{Dim: dim, Coords: make([]float64, points*dim)}
	// A block of rows stays in the cache while its columns are read.
	const block = 512
	values := make([]float64, min(block, points))
	for first := 0; first < points; first += block {
		values = values[:min(block, points-first)]
		for axis, column := range columns {
			column.From(first).Floats(values)
			for j, x := range values {
				c.Coords[(first+j)*dim+axis] = x
			}
		}
	}
	if masses != nil {
		c.Masses = floatsOf(*masses)
	}
	return c, nil
}
