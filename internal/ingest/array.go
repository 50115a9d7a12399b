package ingest

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// widestCloud is the most columns that an array of points is taken to have.
const widestCloud = 16

// array is a view of the numbers in an NPY or IDX file.
type array struct {
	// source describes the whole array.
	source  string
	element element
	shape   []int
	// strides are in bytes.
	strides []int
	data    []byte
}

// newArray checks that data holds the whole of shape.
func newArray(format string, e element, shape []int, columnMajor bool, data []byte) (array, error) {
	a := array{element: e, shape: shape, strides: make([]int, len(shape)), data: data}
	a.source = fmt.Sprintf("%s array of %s, shape %s", format, e.name(), a.shapeText())
	if slices.Contains(shape, 0) {
		return array{}, wrong("the array is empty: its shape is %s", a.shapeText())
	}
	size := e.size
	for k := range shape {
		axis := len(shape) - 1 - k
		if columnMajor {
			axis = k
		}
		if shape[axis] > len(data)/size {
			return array{}, wrong("the file is cut off: it is too short for an array of shape %s; save or copy it again", a.shapeText())
		}
		a.strides[axis], size = size, size*shape[axis]
	}
	if len(data) > size && hasMagic(data, size, npyMagic) {
		return array{}, wrong("the file holds several arrays in a row; save them with numpy.savez")
	}
	return a, nil
}

func (a array) shapeText() string {
	sizes := make([]string, len(a.shape))
	for axis, size := range a.shape {
		sizes[axis] = strconv.Itoa(size)
	}
	return "(" + shorten(strings.Join(sizes, ", "), 60) + ")"
}

func (a array) at(indices ...int) float64 {
	var offset int
	for axis, i := range indices {
		offset += i * a.strides[axis]
	}
	return a.element.number(a.data[offset:])
}

func (a array) slice(i int) array {
	a.data, a.shape, a.strides = a.data[i*a.strides[0]:], a.shape[1:], a.strides[1:]
	return a
}

// withAxis inserts an axis of length 1.
func (a array) withAxis(axis int) array {
	a.shape, a.strides = slices.Insert(slices.Clone(a.shape), axis, 1), slices.Insert(slices.Clone(a.strides), axis, 0)
	return a
}

func (a array) transposed(axes ...int) array {
	a.shape, a.strides = pick(a.shape, axes), pick(a.strides, axes)
	return a
}

// labels returns the elements of a vector as text.
func (a array) labels() []string {
	labels := make([]string, a.shape[0])
	for i := range labels {
		labels[i] = a.element.text(a.data[i*a.strides[0]:])
	}
	return labels
}

func isChannels(n int) bool { return n == 1 || n == 3 || n == 4 }

// guessLayout refuses a shape that could be either images or points.
func (a array) guessLayout() (ArrayLayout, error) {
	rank := len(a.shape)
	last := a.shape[rank-1]
	pixels := a.element.holdsPixels()
	switch {
	case rank == 1, rank == 2 && !pixels && last <= widestCloud:
		return LayoutPoints, nil
	case rank == 2 && pixels:
		return LayoutImage, nil
	case rank == 2:
		return "", a.ambiguous("an image, or points with many coordinates", "image, points or transposed")
	case rank > 3, last > widestCloud:
		return LayoutStack, nil
	case pixels && isChannels(last) && min(a.shape[0], a.shape[1]) > widestCloud:
		return LayoutImage, nil
	case !pixels && (last == 2 || last == 3 && a.shape[0] <= widestCloud):
		return LayoutPoints, nil
	}
	return "", a.ambiguous("one colour image, a stack of images, or several clouds of points", "image, stack or points")
}

func (a array) ambiguous(readings, layouts string) error {
	return wrong("an array of %s with shape %s could be %s; set array_layout to %s",
		a.element.name(), a.shapeText(), readings, layouts).settledBy("array_layout")
}

// arrange returns the array as (k, h, w, channels) if it holds images, and otherwise as (k, n, columns).
func (a array) arrange(layout ArrayLayout) (array, error) {
	rank := len(a.shape)
	switch layout {
	case LayoutImage, LayoutStack:
		switch {
		case rank == 2:
			return a.withAxis(0).withAxis(3), nil
		case rank == 3 && layout == LayoutImage && isChannels(a.shape[2]):
			return a.withAxis(0), nil
		case rank == 3:
			return a.withAxis(3), nil
		case rank == 4 && isChannels(a.shape[3]):
			return a, nil
		case rank == 4 && isChannels(a.shape[1]):
			return a.transposed(0, 2, 3, 1), nil
		}
		return array{}, wrong("an array of shape %s holds no images: those are (h, w), (k, h, w) or (k, h, w, 3); reshape it, or change array_layout",
			a.shapeText()).settledBy("array_layout")
	case LayoutPoints, LayoutPointsMass, LayoutTransposed:
	}
	switch rank {
	case 1:
		return a.withAxis(0).withAxis(2), nil
	case 2:
		a = a.withAxis(0)
	case 3:
	default:
		return array{}, wrong("an array of shape %s holds no points: those are (n, d) or (k, n, d); reshape it, or change array_layout",
			a.shapeText()).settledBy("array_layout")
	}
	if layout == LayoutTransposed {
		a = a.transposed(0, 2, 1)
	}
	return a, nil
}

// readArray reads a's measures. The layout is the format's own, and gives way to the option.
func (r *reader) readArray(file string, a array, layout ArrayLayout, labels []string) ([]*entry, error) {
	if len(a.shape) == 0 || a.element.kind == unicodeKind {
		return nil, wrong("the array holds text or a single number; save an array of points or an image")
	}
	var err error
	if isSet(r.options.ArrayLayout) {
		layout = r.options.ArrayLayout
	} else if layout == "" {
		if layout, err = a.guessLayout(); err != nil {
			return nil, err
		}
	}
	if a, err = a.arrange(layout); err != nil {
		return nil, err
	}
	if labels != nil && len(labels) != a.shape[0] {
		return nil, wrong("there are %s for %s; give one for each", count(len(labels), "label"), count(a.shape[0], "measure"))
	}
	return r.takeEach(file, a.shape[0], labels, func(i int, name string) (*entry, error) {
		if len(a.shape) == 4 {
			return r.pictureEntry(name, a.slice(i).picture())
		}
		c, err := r.arrayCloud(a.slice(i), layout == LayoutPointsMass)
		if err != nil {
			return nil, err
		}
		if !isSet(r.options.ArrayLayout) && c.endsInMasses() {
			r.warnf("The last column of %s sums to 1, and was read as a coordinate. If it holds masses, set array_layout to points-mass.", file)
		}
		return r.cloudEntry(name, a.source+", read as "+cloudLayoutText(layout), c)
	})
}

func cloudLayoutText(layout ArrayLayout) string {
	if layout == LayoutPointsMass {
		return "a point to a row with its mass last"
	}
	if layout == LayoutTransposed {
		return "a point to a column with equal masses"
	}
	return "a point to a row with equal masses"
}

func (r *reader) arrayCloud(rows array, massLast bool) (cloud, error) {
	c := cloud{dim: rows.shape[1]}
	if massLast {
		c.dim--
	}
	if err := r.reserve(rows.shape[0], c.dim); err != nil {
		return cloud{}, err
	}
	c.coords = make([]float64, 0, rows.shape[0]*c.dim)
	for j := range rows.shape[0] {
		for axis := range c.dim {
			c.coords = append(c.coords, rows.at(j, axis))
		}
		if massLast {
			c.masses = append(c.masses, rows.at(j, c.dim))
		}
	}
	return c, nil
}

// endsInMasses reports whether the last coordinates look like the masses of a downloaded barycenter.
func (c cloud) endsInMasses() bool {
	var sum float64
	for at := c.dim - 1; at < len(c.coords); at += c.dim {
		if c.coords[at] <= 0 {
			return false
		}
		sum += c.coords[at]
	}
	return c.dim > 1 && math.Abs(sum-1) < 1e-6
}
