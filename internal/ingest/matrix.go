package ingest

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// This file reads the tables in which a row is not a point.

func (r *reader) rowsAreMeasures() bool {
	return r.options.ArrayLayout == LayoutHistogram || r.options.ArrayLayout == LayoutStack
}

// squareSide returns 0 unless so many pixels make a square.
func squareSide(pixels int) int {
	if side := int(math.Sqrt(float64(max(pixels, 0)))); side > 1 && side*side == pixels {
		return side
	}
	return 0
}

// tableLayout is empty where a row is a point. The option holds for every file of a request, so it gives way to names
// that say what the columns are.
func (r *reader) tableLayout(s *schema) ArrayLayout {
	layout := r.options.ArrayLayout
	all := func(test func(string) bool) bool {
		return len(s.axes) > 0 && !slices.ContainsFunc(s.axes, func(column int) bool { return !test(s.plainName(column)) })
	}
	switch {
	case (!isSet(layout) || layout == LayoutImage) && len(s.axes) >= widestCloud && squareSide(len(s.axes)) > 0 && all(isPixelName):
		return LayoutStack
	case layout == LayoutHistogramColumns:
		return layout
	case !isSet(layout), layout == LayoutPoints, layout == LayoutVolume, all(isAxisName), s.mass != absent && (len(s.axes) > 0 || layout != LayoutHistogram):
		return ""
	case layout == LayoutHistogram && len(s.axes) == 2 && isAmountName(s.plainName(s.axes[1])):
		return ""
	}
	return layout
}

// takeWholeMatrix makes every column of numbers one of s.axes, but for the roles that s.layout gives.
func (s *schema) takeWholeMatrix(rows sample) error {
	if s.mass != absent {
		s.axes, s.mass = slices.Sorted(slices.Values(s.numeric())), absent
	}
	switch last := len(s.axes) - 1; {
	case last < 0:
		return errNoNumbers()
	case s.layout == LayoutPointsMass && last > 0:
		s.axes, s.mass, s.layout = s.axes[:last], s.axes[last], ""
	case s.layout == LayoutStack && s.label == absent && squareSide(last) > 0:
		s.label, s.axes = s.axes[0], s.axes[1:]
	case s.layout == LayoutHistogramColumns && slices.Contains(s.ignored, 0) && !isText(rows.cells(0)) &&
		(last == 0 || !numbersRows(rows, 0) || !isMonotone(rows.numbers(s.axes[0]))):
		// pandas writes the positions as the index.
		s.axes, s.ignored = slices.Insert(s.axes, 0, 0), s.ignored[1:]
	}
	return nil
}

// matrixRows reads the numbers of a table's rows, in rising order.
type matrixRows struct {
	*schema
	mark table.DecimalMark
	next func() (table.Row, error, bool)
	// passed counts the rows that next has given.
	passed int
}

func (m *matrixRows) appendRow(values []float64, i int) ([]float64, error) {
	var row table.Row
	for ; m.passed <= i; m.passed++ {
		row, _, _ = m.next()
	}
	for _, column := range m.axes {
		x, err := m.number(row, column, m.mark)
		if err != nil {
			return nil, err
		}
		values = append(values, x)
	}
	return values, m.checkWidth(row)
}

// readMatrix walks the table twice, so that it converts only the rows that are taken.
func (r *reader) readMatrix(s *schema, mark table.DecimalMark) ([]*entry, error) {
	var names, labels []string
	for row, err := range r.pointRows(s, func(string) bool { return r.rowsAreMeasures() }) {
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return nil, err
		}
		names, labels = append(names, row.Cell(s.measure)), append(labels, row.Cell(s.label))
	}
	if s.label == absent {
		labels = nil
	}
	next, stop := iter.Pull2(s.body())
	defer stop()
	rows, source := &matrixRows{schema: s, mark: mark, next: next}, s.describeSource(mark)
	if s.layout != LayoutStack && (s.layout != LayoutHistogram || len(s.axes) == 1) {
		return r.readWholeMatrix(rows, source, names)
	}
	var bins []float64
	for _, column := range s.axes {
		bins = append(bins, sample{{Cells: s.Header}}.numbers(column)...)
	}
	return r.takeEach(s.name, len(names), labels, func(i int, name string) (*entry, error) {
		if names[i] != "" {
			name = decode.Part(s.name, names[i])
		}
		values, err := rows.appendRow(make([]float64, 0, len(s.axes)), i)
		if err != nil {
			return nil, decode.InFile(s.name, err)
		}
		return r.rowEntry(s, name, source, bins, values)
	})
}

// readWholeMatrix reads the table as an array. Names has each row's measure.
func (r *reader) readWholeMatrix(rows *matrixRows, source string, names []string) ([]*entry, error) {
	s := rows.schema
	if len(names)*len(s.axes) > r.limits.Atoms*coordinatesPerAtom {
		return nil, r.limits.tooManyCoordinates()
	}
	if s.measure != absent && slices.ContainsFunc(names, func(name string) bool { return name != names[0] }) && s.layout != LayoutHistogram {
		return nil, decode.Invalid("the column %s splits the table, but array_layout reads it as one matrix; set measure_column to none, or change array_layout",
			s.columnName(s.measure)).SettledBy("array_layout")
	}
	values := make([]float64, 0, len(names))
	for i := range names {
		var err error
		if values, err = rows.appendRow(values, i); err != nil {
			return nil, err
		}
	}
	a, err := array.FromFloats(fmt.Sprintf("%s; %s of %s", source, decode.Count(len(names), "row"), decode.Count(len(s.axes), "number")), values, len(names), len(s.axes))
	if err != nil {
		return nil, err
	}
	if s.layout != LayoutHistogramColumns || s.Header == nil {
		a, layout := r.binnedArray(s.name, a, s.layout)
		return r.readArrayAs(s.name, a, layout, nil)
	}
	return r.readHistogramColumns(s.name, a, s.columnNames(s.axes))
}

// rowEntry makes an image or a histogram of one row.
func (r *reader) rowEntry(s *schema, name, source string, bins, values []float64) (*entry, error) {
	if s.layout == LayoutHistogram {
		if len(bins) < len(values) {
			return r.histogramEntry(name, source+", read as a histogram to a row, on the bins 0, 1, …", nil, values)
		}
		return r.histogramEntry(name, source+", read as a histogram to a row, on the bins that the header gives", bins, values)
	}
	side := squareSide(len(values))
	if side == 0 {
		return nil, decode.InFile(s.name, decode.Invalid("a row has %s, which make no square image; choose the pixels with columns, or save the images as NPY",
			decode.Count(len(values), "number")).SettledBy("array_layout"))
	}
	a, err := array.FromFloats("", values, side, side, 1)
	if err != nil {
		return nil, err
	}
	p := picture.FromArray(a)
	p.Source = source + ", with an image to a row"
	return r.pictureEntry(name, p)
}
