package ingest

import (
	"maps"
	"slices"
	"strings"
)

// bundle holds the arrays of an NPZ file, by their names in lower case.
type bundle struct {
	file   string
	names  []string
	arrays map[string]array
}

func isNPZ(members []document) bool {
	return len(members) > 0 && !slices.ContainsFunc(members, func(d document) bool {
		return strings.Contains(d.name, "/") || !hasMagic(d.data, 0, npyMagic)
	})
}

// readNPZ reads each array as if it were a file, except those whose names make them the coordinates, masses or
// labels of another.
func (r *reader) readNPZ(doc document) ([]*entry, error) {
	b := bundle{file: doc.name, arrays: map[string]array{}}
	for _, member := range doc.arrays {
		name := strings.TrimSuffix(member.name, ".npy")
		a, err := parseNPY(member.data)
		if err != nil && isSet(r.options.Sheet) && !strings.EqualFold(name, r.options.Sheet) {
			continue
		}
		if err != nil {
			return nil, inFile(part(doc.name, name), err)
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
			return nil, wrong("there is no array %s; set sheet to one of %s", quote(r.options.Sheet), list(b.names)).settledBy("sheet")
		}
		b.names = []string{name}
	}
	if columns := b.columns(); masses != nil || columns != nil {
		e, err := r.readBundledCloud(b, columns, masses)
		return []*entry{e}, err
	}
	var entries []*entry
	for _, name := range b.names {
		found, err := r.readArray(part(b.file, name), b.arrays[name], "", labels[name])
		if err != nil {
			return nil, inFile(part(b.file, name), err)
		}
		entries = append(entries, found...)
	}
	return entries, nil
}

func (b *bundle) isVector(name string) bool { return len(b.arrays[name].shape) == 1 }

func (b *bundle) drop(name string) {
	b.names = slices.DeleteFunc(b.names, func(other string) bool { return other == name })
}

func (b *bundle) takeMasses() *array {
	for _, name := range b.names {
		if masses := b.arrays[name]; isMassName(name) && len(b.names) > 1 && masses.element.kind != unicodeKind {
			b.drop(name)
			return &masses
		}
	}
	return nil
}

// takeLabels pairs stacks with their labels as the usual data sets name them: x_train with y_train, and images
// with labels.
func (b *bundle) takeLabels() map[string][]string {
	labels := map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(b.arrays)) {
		if len(b.arrays[name].shape) < 3 {
			continue
		}
		for _, partner := range []string{strings.Replace(name, "images", "labels", 1), strings.Replace(name, "x", "y", 1), "labels", "y"} {
			if b.isVector(partner) && b.arrays[partner].shape[0] == b.arrays[name].shape[0] && b.arrays[partner].shape[0] <= longestStack {
				labels[name] = b.arrays[partner].labels()
				b.drop(partner)
				break
			}
		}
	}
	return labels
}

// columns returns the vectors x, y and z, if the bundle holds nothing else.
func (b *bundle) columns() []array {
	var columns []array
	for _, name := range b.names {
		if !isAxisName(name) || !b.isVector(name) || b.arrays[name].element.kind == unicodeKind {
			return nil
		}
		columns = append(columns, b.arrays[name])
	}
	return columns
}

func (r *reader) readBundledCloud(b bundle, columns []array, masses *array) (*entry, error) {
	if columns == nil {
		points := b.arrays[b.names[0]]
		if len(b.names) > 1 || len(points.shape) == 0 || len(points.shape) > 2 || points.element.kind == unicodeKind {
			return nil, wrong("there are masses, but not one array of points (n, d) that they belong to; save one cloud to a file, or choose its array with sheet").settledBy("sheet")
		}
		if len(points.shape) == 1 {
			points = points.withAxis(1)
		}
		if err := r.limits.checkDimension(points.shape[1]); err != nil {
			return nil, err
		}
		for axis := range points.shape[1] {
			columns = append(columns, points.transposed(1, 0).slice(axis))
		}
	}
	c, points, how := cloud{dim: len(columns)}, columns[0].shape[0], "NPZ with the coordinates in "+list(b.names)
	if masses != nil {
		columns, how = append(columns, *masses), how+", and masses"
	}
	if slices.ContainsFunc(columns, func(a array) bool { return !slices.Equal(a.shape, []int{points}) }) {
		return nil, wrong("the arrays of coordinates and masses differ in length; give each one number for each point")
	}
	if err := r.reserve(points, c.dim); err != nil {
		return nil, err
	}
	for j := range points {
		for _, column := range columns[:c.dim] {
			c.coords = append(c.coords, column.at(j))
		}
		if masses != nil {
			c.masses = append(c.masses, masses.at(j))
		}
	}
	return r.cloudEntry(b.file, how, c)
}
