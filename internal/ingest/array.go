package ingest

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
)

// widestCloud is the most columns that an array of points is taken to have.
const widestCloud = 16

func isChannels(n int) bool { return n == 1 || n == 3 || n == 4 }

// guessLayout refuses a shape that could be either images or points.
func guessLayout(a array.Array) (ArrayLayout, error) {
	rank := len(a.Shape)
	last := a.Shape[rank-1]
	pixels := holdsPixels(a.Element)
	switch {
	case rank == 1, rank == 2 && !pixels && last <= widestCloud:
		return LayoutPoints, nil
	case rank == 2 && pixels:
		return LayoutImage, nil
	case rank == 2:
		return "", ambiguousShape(a, "an image, or points with many coordinates", "image, points or transposed")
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

// arrange returns the array as (k, h, w, channels) if it holds images, and otherwise as (k, n, columns).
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
		return array.Array{}, decode.Invalid("an array of shape %s holds no images: those are (h, w), (k, h, w) or (k, h, w, 3); reshape it, or change array_layout",
			a.ShapeText()).SettledBy("array_layout")
	case LayoutVolume:
		switch {
		case rank == 3:
			return a.WithAxis(0), nil
		case rank == 4 && a.Shape[3] == 1:
			return a.Transposed(3, 0, 1, 2), nil
		case rank == 4:
			return a, nil
		}
		return array.Array{}, decode.Invalid("an array of shape %s holds no volumes: those are (a, b, c) or (k, a, b, c); reshape it, or change array_layout",
			a.ShapeText()).SettledBy("array_layout")
	case LayoutPoints, LayoutPointsMass, LayoutTransposed:
	}
	switch rank {
	case 1:
		return a.WithAxis(0).WithAxis(2), nil
	case 2:
		a = a.WithAxis(0)
	case 3:
	default:
		return array.Array{}, decode.Invalid("an array of shape %s holds no points: those are (n, d) or (k, n, d); reshape it, or change array_layout",
			a.ShapeText()).SettledBy("array_layout")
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
	var err error
	if isSet(r.options.ArrayLayout) {
		layout = r.options.ArrayLayout
	} else if layout == "" {
		if layout, err = guessLayout(a); err != nil {
			return nil, err
		}
	}
	if a, err = arrange(a, layout); err != nil {
		return nil, err
	}
	if labels != nil && len(labels) != a.Shape[0] {
		return nil, decode.Invalid("there are %s for %s; give one for each", decode.Count(len(labels), "label"), decode.Count(a.Shape[0], "measure"))
	}
	return r.takeEach(file, a.Shape[0], labels, func(i int, name string) (*entry, error) {
		if layout == LayoutVolume {
			return r.volumeEntry(name, a.Source+", read as a volume", arrayVolume([3]int(a.Shape[1:])), scanArray(a.Slice(i), 1, 0))
		}
		if len(a.Shape) == 4 {
			return r.pictureEntry(name, picture.FromArray(a.Slice(i)))
		}
		dim, masses := a.Shape[2], (*array.Array)(nil)
		if layout == LayoutPointsMass {
			dim, masses = dim-1, new(a.Slice(i).Transposed(1, 0).Slice(dim-1))
		}
		c, err := r.arrayCloud(a.Shape[1], dim, func(j, axis int) float64 { return a.At(i, j, axis) }, masses)
		if err != nil {
			return nil, err
		}
		if !isSet(r.options.ArrayLayout) && c.endsInMasses() {
			r.warnf("The last column of %s sums to 1, and was read as a coordinate. If it holds masses, set array_layout to points-mass.", file)
		}
		return r.cloudEntry(name, a.Source+", read as "+cloudLayouts[layout], c)
	})
}

var cloudLayouts = map[ArrayLayout]string{
	LayoutPoints: "a point to a row with equal masses", LayoutPointsMass: "a point to a row with its mass last", LayoutTransposed: "a point to a column with equal masses",
}

// arrayCloud reads so many points. Nil masses are equal.
func (r *reader) arrayCloud(points, dim int, coordinate func(j, axis int) float64, masses *array.Array) (cloud, error) {
	if err := r.reserve(points, dim); err != nil {
		return cloud{}, err
	}
	c := cloud{dim: dim, coords: make([]float64, 0, points*dim)}
	for j := range points {
		for axis := range dim {
			c.coords = append(c.coords, coordinate(j, axis))
		}
		if masses != nil {
			c.masses = append(c.masses, masses.At(j))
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

func holdsPixels(e array.Element) bool {
	return e.Kind == array.Bool || e.Kind == array.Unsigned && e.Size == 1
}

// readIDX reads a stack of images, with the labels of a sibling vector that is as long.
func (r *reader) readIDX(doc document, siblings idxFiles) ([]*entry, error) {
	a, err := array.IDX(doc.data)
	if err != nil {
		return nil, err
	}
	stacks, vectors := siblings.stacks[a.Shape[0]], siblings.vectors[a.Shape[0]]
	switch len(a.Shape) {
	case 1:
		if len(stacks) == 0 {
			return nil, decode.Invalid("this IDX file holds only %s; send it together with its file of images", decode.Count(a.Shape[0], "label"))
		}
		return nil, nil
	case 2:
		return r.readArray(doc.name, a, "", nil)
	}
	var labels []string
	if len(vectors) > 0 && a.Shape[0] <= longestStack {
		if len(vectors) != len(stacks) {
			return nil, decode.Invalid("there are %s of images but %d of labels; send each with its own", decode.Count(len(stacks), "IDX file"), len(vectors))
		}
		// Files of the same length pair up in their order.
		place := slices.IndexFunc(stacks, func(stack array.Array) bool { return &stack.Data[0] == &a.Data[0] })
		labels = vectors[place].Texts()
	}
	return r.readArray(doc.name, a, LayoutStack, labels)
}

// idxFiles are the IDX files of one request, by the length of their first axis.
type idxFiles struct{ stacks, vectors map[int][]array.Array }

func findIDXFiles(documents []document) idxFiles {
	files := idxFiles{stacks: map[int][]array.Array{}, vectors: map[int][]array.Array{}}
	for _, doc := range documents {
		if a, err := array.IDX(doc.data); err == nil && len(a.Shape) == 1 {
			files.vectors[a.Shape[0]] = append(files.vectors[a.Shape[0]], a)
		} else if err == nil && len(a.Shape) > 2 {
			files.stacks[a.Shape[0]] = append(files.stacks[a.Shape[0]], a)
		}
	}
	return files
}

// npzFile holds the arrays of an NPZ file, by their names in lower case.
type npzFile struct {
	file   string
	names  []string
	arrays map[string]array.Array
}

func isNPZ(members []document) bool {
	return len(members) > 0 && !slices.ContainsFunc(members, func(d document) bool {
		return strings.Contains(d.name, "/") || !array.IsNPY(d.data)
	})
}

// readNPZ reads each array as if it were a file, except those whose names make them the coordinates, masses or
// labels of another.
func (r *reader) readNPZ(doc document) ([]*entry, error) {
	b := npzFile{file: doc.name, arrays: map[string]array.Array{}}
	for _, member := range doc.arrays {
		name := strings.TrimSuffix(member.name, ".npy")
		a, err := array.NPY(member.data)
		if err != nil && isSet(r.options.Sheet) && !strings.EqualFold(name, r.options.Sheet) {
			continue
		}
		if err != nil {
			return nil, decode.InFile(decode.Part(doc.name, name), err)
		}
		if _, taken := b.arrays[strings.ToLower(name)]; !taken {
			name = strings.ToLower(name)
		}
		b.names, b.arrays[name] = append(b.names, name), a
	}
	masses := b.takeMasses()
	labels := b.takeLabels()
	if isSet(r.options.Sheet) {
		name := strings.ToLower(r.options.Sheet)
		if !slices.Contains(b.names, name) {
			return nil, decode.Invalid("there is no array %s; set sheet to one of %s", decode.Quote(r.options.Sheet), decode.List(b.names)).SettledBy("sheet")
		}
		b.names = []string{name}
	}
	if columns := b.columns(); masses != nil || columns != nil {
		e, err := r.readNPZCloud(b, columns, masses)
		return []*entry{e}, err
	}
	var entries []*entry
	for _, name := range b.names {
		found, err := r.readArray(decode.Part(b.file, name), b.arrays[name], "", labels[name])
		if err != nil {
			return nil, decode.InFile(decode.Part(b.file, name), err)
		}
		entries = append(entries, found...)
	}
	return entries, nil
}

func (b *npzFile) isVector(name string) bool { return len(b.arrays[name].Shape) == 1 }

func (b *npzFile) drop(name string) {
	b.names = slices.DeleteFunc(b.names, func(other string) bool { return other == name })
}

func (b *npzFile) takeMasses() *array.Array {
	for _, name := range b.names {
		if masses := b.arrays[name]; isMassName(name) && len(b.names) > 1 && masses.Element.Kind != array.Text {
			b.drop(name)
			return &masses
		}
	}
	return nil
}

// takeLabels pairs stacks with their labels as the usual data sets name them: x_train with y_train, and images
// with labels.
func (b *npzFile) takeLabels() map[string][]string {
	labels := map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(b.arrays)) {
		if len(b.arrays[name].Shape) < 3 {
			continue
		}
		for _, partner := range []string{strings.Replace(name, "images", "labels", 1), strings.Replace(name, "x", "y", 1), "labels", "y"} {
			if b.isVector(partner) && b.arrays[partner].Shape[0] == b.arrays[name].Shape[0] && b.arrays[partner].Shape[0] <= longestStack {
				labels[name] = b.arrays[partner].Texts()
				b.drop(partner)
				break
			}
		}
	}
	return labels
}

// columns returns the vectors x, y and z, if the bundle holds nothing else.
func (b *npzFile) columns() []array.Array {
	var columns []array.Array
	for _, name := range b.names {
		if !isAxisName(name) || !b.isVector(name) || b.arrays[name].Element.Kind == array.Text {
			return nil
		}
		columns = append(columns, b.arrays[name])
	}
	return columns
}

func (r *reader) readNPZCloud(b npzFile, columns []array.Array, masses *array.Array) (*entry, error) {
	points, dim, how := b.arrays[b.names[0]], len(columns), "NPZ with the coordinates in "+decode.List(b.names)
	coordinate := func(j, axis int) float64 { return columns[axis].At(j) }
	if columns == nil {
		if len(b.names) > 1 || len(points.Shape) == 0 || len(points.Shape) > 2 || points.Element.Kind == array.Text {
			return nil, decode.Invalid("there are masses, but not one array of points (n, d) that they belong to; save one cloud to a file, or choose its array with sheet").SettledBy("sheet")
		}
		points = points.WithAxis(len(points.Shape))
		dim, coordinate = points.Shape[1], func(j, axis int) float64 { return points.At(j, axis) }
	}
	if masses != nil {
		columns, how = append(columns, *masses), how+", and masses"
	}
	if slices.ContainsFunc(columns, func(a array.Array) bool { return !slices.Equal(a.Shape, points.Shape[:1]) }) {
		return nil, decode.Invalid("the arrays of coordinates and masses differ in length; give each one number for each point")
	}
	c, err := r.arrayCloud(points.Shape[0], dim, coordinate, masses)
	if err != nil {
		return nil, err
	}
	return r.cloudEntry(b.file, how, c)
}
