package ingest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
)

// widestCloud is the most columns that an array of points is taken to have.
const widestCloud = 16

func isChannels(n int) bool { return n == 1 || n == 3 || n == 4 }

// isSpace tells the length of an axis of coordinates. No image is that narrow.
func isSpace(n int) bool { return n == 2 || n == 3 }

// guessLayout refuses a shape that could be either images or points.
func guessLayout(a array.Array) (ArrayLayout, error) {
	rank := len(a.Shape)
	last := a.Shape[rank-1]
	pixels := holdsPixels(a.Element)
	switch {
	case rank == 1, rank == 2 && !pixels && last <= widestCloud:
		return LayoutPoints, nil
	case rank == 2 && a.Element.Kind != array.Bool && isSpace(last) && a.Shape[0] > widestCloud:
		return LayoutPoints, nil
	case rank == 2 && pixels:
		return LayoutImage, nil
	case rank == 2:
		return "", ambiguousShape(a, "an image, histograms, or points with many coordinates", "image, histogram, points or transposed")
	case rank == 3 && !pixels && isSpace(a.Shape[1]) && last > widestCloud:
		return LayoutTransposed, nil
	case rank > 3, last > widestCloud:
		return LayoutStack, nil
	case pixels && isChannels(last) && min(a.Shape[0], a.Shape[1]) > widestCloud:
		return LayoutImage, nil
	case !pixels && (last == 2 || last == 3 && a.Shape[0] <= widestCloud):
		return LayoutPoints, nil
	}
	return "", ambiguousShape(a, "one colour image, a stack of images, several clouds of points, or a volume", "image, stack, points or volume")
}

func ambiguousShape(a array.Array, readings, layouts string) error {
	return decode.Invalid("an array of %s with shape %s could be %s; set array_layout to %s",
		a.Element.Name(), a.ShapeText(), readings, layouts).SettledBy("array_layout")
}

func wrongShape(a array.Array, things, shapes string) error {
	return decode.Invalid("an array of shape %s holds no %s: those are %s; reshape it, or change array_layout", a.ShapeText(), things, shapes).SettledBy("array_layout")
}

// arrange returns the array as (k, h, w, channels) if it holds images, as (k, a, b, c) if volumes, and otherwise as (k, n, columns).
func arrange(a array.Array, layout ArrayLayout) (array.Array, error) {
	rank := len(a.Shape)
	switch layout {
	case LayoutImage, LayoutStack:
		switch {
		case rank == 2:
			return a.WithAxis(0).WithAxis(3), nil
		case rank == 3 && layout == LayoutImage && isChannels(a.Shape[2]):
			return a.WithAxis(0), nil
		case rank == 3:
			return a.WithAxis(3), nil
		case rank == 4 && isChannels(a.Shape[3]):
			return a, nil
		case rank == 4 && isChannels(a.Shape[1]):
			return a.Transposed(0, 2, 3, 1), nil
		}
		return array.Array{}, wrongShape(a, "images", "(h, w), (k, h, w) or (k, h, w, 3)")
	case LayoutVolume:
		switch {
		case rank == 3:
			return a.WithAxis(0), nil
		case rank == 4 && a.Shape[3] == 1:
			return a.Transposed(3, 0, 1, 2), nil
		case rank == 4:
			return a, nil
		}
		return array.Array{}, wrongShape(a, "volumes", "(a, b, c) or (k, a, b, c)")
	case LayoutPoints, LayoutPointsMass, LayoutTransposed, LayoutHistogram, LayoutHistogramColumns:
	}
	switch rank {
	case 1:
		return a.WithAxis(0).WithAxis(2), nil
	case 2:
		a = a.WithAxis(0)
	case 3:
	default:
		return array.Array{}, wrongShape(a, "points", "(n, d) or (k, n, d)")
	}
	if layout == LayoutTransposed {
		a = a.Transposed(0, 2, 1)
	}
	return a, nil
}

// readArray reads a's measures. The layout is the format's own, and gives way to the option.
func (r *reader) readArray(file string, a array.Array, layout ArrayLayout, labels []string) ([]*entry, error) {
	if len(a.Shape) == 0 || a.Element.Kind == array.Text {
		return nil, decode.Invalid("the array holds text or a single number; save an array of points or an image")
	}
	if isSet(r.options.ArrayLayout) {
		layout = r.options.ArrayLayout
	}
	if a, layout = r.binnedArray(file, a, layout); layout != "" {
		return r.readArrayAs(file, a, layout, labels)
	}
	layout, err := guessLayout(a)
	if err != nil {
		return nil, err
	}
	switch {
	case layout == LayoutStack && labels == nil && isSolid(a):
		if err := r.doubtStack(file, a); err != nil {
			return nil, err
		}
	case layout == LayoutImage && len(a.Shape) == 2 && a.Element.Kind != array.Bool && isSpace(a.Shape[1]) && a.Shape[0] > a.Shape[1]:
		r.warnOf(file, "The array in %s was read as an image, %d pixels wide. If it has a point to a row, set array_layout to points.", a.Shape[1]).
			offer("Read as points", "array_layout", string(LayoutPoints))
	}
	return r.readArrayAs(file, a, layout, labels)
}

// isSolid reports whether an array of rank 3 changes as little from image to image as it does from row to row.
func isSolid(a array.Array) bool {
	const samples, tolerance = 24, 2.5
	if len(a.Shape) != 3 || slices.Min(a.Shape) < enoughToTell || a.Shape[2] > maxImageSide {
		return false
	}
	var across, down float64
	here, next, below := make([]float64, a.Shape[2]), make([]float64, a.Shape[2]), make([]float64, a.Shape[2])
	// Noise changes as much in one step as in many, so it must also change less than it does to a far image.
	var far float64
	for i := 0; i+1 < a.Shape[0]; i += 1 + a.Shape[0]/samples {
		for y := 0; y+1 < a.Shape[1]; y += 1 + a.Shape[1]/samples {
			a.Slice(i).Slice(y).Floats(here)
			a.Slice(i + 1).Slice(y).Floats(next)
			a.Slice(i).Slice(y + 1).Floats(below)
			across, down = across+floats.Distance(here, next, 1), down+floats.Distance(here, below, 1)
			a.Slice((i + a.Shape[0]/2) % a.Shape[0]).Slice(y).Floats(next)
			far += floats.Distance(here, next, 1)
		}
	}
	isCube := a.Shape[0] == a.Shape[1] && a.Shape[1] == a.Shape[2]
	return isCube || across <= tolerance*down && across <= 0.75*far
}

// doubtStack warns of a stack that looks like a volume, or refuses it if it starts or ends with an empty margin.
func (r *reader) doubtStack(file string, a array.Array) error {
	for _, plane := range []int{0, a.Shape[0] - 1} {
		var found tally
		err := scanArray(a, 1, 0)(plane, func(_ int, values []float64) { found.clip(values) })
		if err != nil || found.above == 0 && r.options.Take == nil {
			return decode.Invalid("image %d of the stack is blank; if the array is one volume, set array_layout to volume", plane).SettledBy("array_layout")
		}
	}
	r.warnOf(file, "The array in %s was read as a stack of images. If it is one volume, set array_layout to volume.").offer("Read as a volume", "array_layout", string(LayoutVolume))
	return nil
}

func (r *reader) readArrayAs(file string, a array.Array, layout ArrayLayout, labels []string) ([]*entry, error) {
	if layout == LayoutHistogramColumns {
		return r.readHistogramColumns(file, a, nil)
	}
	var err error
	if layout != LayoutHistogram {
		if a, err = arrange(a, layout); err != nil {
			return nil, err
		}
	}
	if labels != nil && len(labels) != a.Shape[0] {
		return nil, decode.Invalid("there are %s for %s; give one for each", decode.Count(len(labels), "label"), decode.Count(a.Shape[0], "measure"))
	}
	if layout == LayoutHistogram {
		return r.readHistogramRows(file, a, labels)
	}
	return r.takeEach(file, a.Shape[0], labels, func(i int, name string) (*entry, error) {
		switch {
		case layout == LayoutVolume:
			return r.volumeEntry(name, a.Source+", read as a volume", arrayVolume([3]int(a.Shape[1:])), scanArray(a.Slice(i), 1, 0))
		case len(a.Shape) == 4:
			return r.pictureEntry(name, picture.FromArray(a.Slice(i)))
		}
		if a.Shape[2] > r.limits.Dimension+1 {
			return nil, r.limits.checkDimension(a.Shape[2])
		}
		columns, masses := columnsOf(a.Slice(i)), (*array.Array)(nil)
		if layout == LayoutPointsMass {
			columns, masses = columns[:len(columns)-1], &columns[len(columns)-1]
		}
		c, err := r.arrayCloud(a.Shape[1], columns, masses)
		if err != nil {
			return nil, err
		}
		e, err := r.cloudEntry(name, a.Source+", read as "+cloudLayouts[layout], c)
		if err == nil {
			e.plainColumns = !r.doubtArray(file, c)
		}
		return e, err
	})
}

func (r *reader) doubtArray(file string, c cloud) bool {
	switch {
	case isSet(r.options.ArrayLayout):
		return false
	case c.dim > 1 && c.holds(c.dim-1, c.dim, isAmount) && math.Abs(floats.Sum(c.column(c.dim-1))-1) < 1e-6 && (c.dim == 2 || c.len() < enoughToTell || !c.listsHistograms()):
		r.warnOf(file, "The last column of %s sums to 1, and was read as a coordinate. If it holds masses, set array_layout to points-mass.").
			offer("The last column is the mass", "array_layout", string(LayoutPointsMass))
		return true
	}
	return r.doubtNumbers(file, c, Remedy{Option: "array_layout", Value: string(LayoutPointsMass)})
}

var cloudLayouts = map[ArrayLayout]string{
	LayoutPoints: "a point to a row with equal masses", LayoutPointsMass: "a point to a row with its mass last", LayoutTransposed: "a point to a column with equal masses",
}

func columnsOf(matrix array.Array) []array.Array {
	columns, transposed := make([]array.Array, matrix.Shape[1]), matrix.Transposed(1, 0)
	for axis := range columns {
		columns[axis] = transposed.Slice(axis)
	}
	return columns
}

// arrayCloud reads so many points. Nil masses are equal.
func (r *reader) arrayCloud(points int, columns []array.Array, masses *array.Array) (cloud, error) {
	dim := len(columns)
	if dim == 0 {
		return cloud{}, decode.Invalid("the points have no coordinates; for masses alone, set array_layout to histogram").SettledBy("array_layout")
	}
	if err := r.reserve(points, dim); err != nil {
		return cloud{}, err
	}
	c := cloud{dim: dim, coords: make([]float64, points*dim)}
	// A block of rows stays in the cache while its columns are read.
	const block = 512
	values := make([]float64, min(block, points))
	for first := 0; first < points; first += block {
		values = values[:min(block, points-first)]
		for axis, column := range columns {
			column.From(first).Floats(values)
			for j, x := range values {
				c.coords[(first+j)*dim+axis] = x
			}
		}
	}
	if masses != nil {
		c.masses = floatsOf(*masses)
	}
	return c, nil
}

func holdsPixels(e array.Element) bool {
	return e.Kind == array.Bool || e.Kind == array.Unsigned && e.Size == 1
}
