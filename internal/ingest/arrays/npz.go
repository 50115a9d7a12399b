package arrays

import (
	"maps"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
)

// npzFile holds the arrays of an NPZ file, by their names in lower case.
type npzFile struct {
	file   string
	names  []string
	arrays map[string]array.Array
}

// ReadNPZ reads each array as if it were a file, except those whose names make them the coordinates, masses or
// labels of another.
func ReadNPZ(r *session.Session, doc unpack.Document) ([]*session.Entry, error) {
	b := npzFile{file: doc.Name, arrays: map[string]array.Array{}}
	for _, member := range doc.Arrays {
		name := strings.TrimSuffix(member.Name, ".npy")
		a, err := array.NPY(member.Data)
		if err != nil && model.IsSet(r.Options.Sheet) && !strings.EqualFold(name, r.Options.Sheet) {
			continue
		}
		if err != nil {
			return nil, decode.InFile(decode.Part(doc.Name, name), err)
		}
		if _, taken := b.arrays[strings.ToLower(name)]; !taken {
			name = strings.ToLower(name)
		}
		b.names = append(b.names, name)
		b.arrays[name] = a
	}
	masses := b.takeMasses()
	labels := b.takeLabels()
	if model.IsSet(r.Options.Sheet) {
		name := strings.ToLower(r.Options.Sheet)
		if !slices.Contains(b.names, name) {
			return nil, decode.Invalid("there is no array %s; set sheet to one of %s", decode.Quote(r.Options.Sheet),
				decode.List(b.names)).SettledBy("sheet")
		}
		b.names = []string{name}
	}
	if dropped := b.dropAttributes(); len(dropped) > 0 {
		r.WarnOf(doc.Name, "In %s, these arrays describe the points, and were left out: %s. "+
			"To read one instead, set sheet.", decode.List(dropped))
	}
	if columns := b.columns(); masses != nil || columns != nil {
		e, err := readNPZCloud(r, b, columns, masses)
		return []*session.Entry{e}, err
	}
	var entries []*session.Entry
	for _, name := range b.names {
		found, err := Read(r, decode.Part(b.file, name), b.arrays[name], "", labels[name])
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

// isHistogram reports whether a vector holds the amounts at the bins of the only other one.
func (b *npzFile) isHistogram(name string) bool {
	isPair := len(b.names) == 2 && b.isVector(b.names[0]) && b.isVector(b.names[1])
	namesAmounts := (naming.IsAmount(name) || name == "hist") && !naming.IsBin(name)
	namesBins := func(other string) bool { return naming.IsBin(other) || other == "x" || naming.IsBinEdges(other) }
	return isPair && namesAmounts && slices.ContainsFunc(b.names, namesBins)
}

// dropAttributes drops the normals, colours and faces that stand beside a matrix of points, and returns their names.
func (b *npzFile) dropAttributes() []string {
	attributes := slices.DeleteFunc(slices.Clone(b.names), func(name string) bool { return !naming.IsAttribute(name) })
	mayBePoints := func(name string) bool { return len(b.arrays[name].Shape) > 1 && !naming.IsAttribute(name) }
	if !slices.ContainsFunc(b.names, mayBePoints) {
		return nil
	}
	b.names = slices.DeleteFunc(b.names, naming.IsAttribute)
	return attributes
}

func (b *npzFile) takeMasses() *array.Array {
	for _, name := range b.names {
		masses := b.arrays[name]
		namesMasses := naming.IsMass(name) || b.isHistogram(name)
		if namesMasses && len(b.names) > 1 && masses.Element.Kind != array.Text {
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
		partners := []string{
			strings.Replace(name, "images", "labels", 1), strings.Replace(name, "x", "y", 1), "labels", "y",
		}
		for _, partner := range partners {
			vector := b.arrays[partner]
			if len(vector.Shape) == 2 && vector.Shape[1] == 1 {
				vector = vector.Transposed(1, 0).Slice(0)
			}
			if slices.Equal(vector.Shape, b.arrays[name].Shape[:1]) && vector.Shape[0] <= session.LongestStack {
				labels[name] = vector.Texts()
				b.drop(partner)
				break
			}
		}
	}
	return labels
}

// columns returns the vectors x, y and z, if the file holds nothing else.
func (b *npzFile) columns() []array.Array {
	var columns []array.Array
	for _, name := range b.names {
		if !naming.IsAxis(name) || !b.isVector(name) || b.arrays[name].Element.Kind == array.Text {
			return nil
		}
		columns = append(columns, b.arrays[name])
	}
	return columns
}

func readNPZCloud(r *session.Session, b npzFile, columns []array.Array, masses *array.Array) (*session.Entry, error) {
	how := "NPZ with the coordinates in " + decode.List(b.names)
	if columns == nil {
		points := b.arrays[b.names[0]]
		if len(b.names) > 1 || len(points.Shape) == 0 || len(points.Shape) > 2 || points.Element.Kind == array.Text {
			return nil, decode.Invalid("there are masses, but not one array of points (n, d) that they belong to; " +
				"save one cloud to a file, or choose its array with sheet").SettledBy("sheet")
		}
		if len(points.Shape) == 1 {
			points = points.WithAxis(1)
		}
		if err := r.Limits.CheckDimension(points.Shape[1]); err != nil {
			return nil, err
		}
		columns = columnsOf(points)
	}
	length := columns[0].Shape[0]
	hasEdges := masses != nil && len(columns) == 1 && naming.IsBinEdges(b.names[0])
	if hasEdges && slices.Equal(masses.Shape, []int{length - 1}) && length <= r.Limits.Atoms {
		edges := floatsOf(columns[0])
		for j := range length - 1 {
			edges[j] = (edges[j] + edges[j+1]) / 2
		}
		return clouds.HistogramEntry(r, b.file,
			"NPZ with masses at the centres of the bins whose edges are in "+b.names[0], edges[:length-1],
			floatsOf(*masses))
	}
	vectors := columns
	if masses != nil {
		vectors = append(slices.Clip(columns), *masses)
		how += ", and masses"
	}
	if slices.ContainsFunc(vectors, func(a array.Array) bool { return !slices.Equal(a.Shape, []int{length}) }) {
		return nil, decode.Invalid("the arrays of coordinates and masses differ in length; " +
			"give each one number for each point")
	}
	c, err := arrayCloud(r, length, columns, masses)
	if err != nil {
		return nil, err
	}
	return clouds.Entry(r, b.file, how, c)
}
