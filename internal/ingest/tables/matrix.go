package tables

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
	"github.com/barycenter/barycenter/internal/ingest/arrays"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/images"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// findBins gives a layout, under a cost matrix, to a table whose columns are not named as bins and masses.
func (r *Reader) findBins(s *schema, first sample) {
	isChosen := model.IsSet(r.options.ArrayLayout) || model.IsSet(r.options.MassColumn)
	if r.options.Bins == 0 || s.layout != "" || s.mass != absent || isChosen {
		return
	}
	rows := 0
	for _, err := range s.body() {
		if err != nil {
			return // Reading the rows will report it.
		}
		rows++
	}
	position := s.axes[0]
	name := s.plainName(position)
	countsBins := rows == r.options.Bins && rows > 2 && first[0].Cell(position) == "0" && numbersRows(first, position)
	switch {
	case len(s.axes) == 1 && (naming.IsAxis(name) || naming.IsBin(name) && !naming.IsAmount(name)):
	case len(s.axes) > 1 && (naming.IsAxis(name) || naming.IsBin(name) || countsBins):
		s.layout = model.LayoutHistogramColumns
	default:
		s.layout = arrays.LayoutOfBins(r.Session, s.name, rows, len(s.axes))
	}
}

func (r *Reader) rowsAreMeasures() bool {
	return r.options.ArrayLayout == model.LayoutHistogram || r.options.ArrayLayout == model.LayoutStack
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
func (r *Reader) tableLayout(s *schema) model.ArrayLayout {
	layout := r.options.ArrayLayout
	allNamed := func(test func(string) bool) bool {
		fails := func(column int) bool { return !test(s.plainName(column)) }
		return len(s.axes) > 0 && !slices.ContainsFunc(s.axes, fails)
	}
	mayBeImages := !model.IsSet(layout) || layout == model.LayoutImage
	makesSquare := len(s.axes) >= clouds.MostUsualAxes && squareSide(len(s.axes)) > 0
	namesMasses := s.mass != absent && (len(s.axes) > 0 || layout != model.LayoutHistogram)
	switch {
	case mayBeImages && makesSquare && allNamed(naming.IsPixel):
		return model.LayoutStack
	case layout == model.LayoutHistogramColumns:
		return layout
	case !model.IsSet(layout), layout == model.LayoutPoints, layout == model.LayoutVolume:
		return ""
	case allNamed(naming.IsAxis), namesMasses:
		return ""
	case layout == model.LayoutHistogram && len(s.axes) == 2 && naming.IsAmount(s.plainName(s.axes[1])):
		return ""
	}
	return layout
}

// takeWholeMatrix makes every column of numbers one of s.axes, but for the roles that s.layout gives.
func (s *schema) takeWholeMatrix(rows sample) error {
	if s.mass != absent {
		s.axes = slices.Sorted(slices.Values(s.numeric()))
		s.mass = absent
	}
	switch last := len(s.axes) - 1; {
	case last < 0:
		return errNoNumbers()
	case s.layout == model.LayoutPointsMass && last > 0:
		s.axes, s.mass = s.axes[:last], s.axes[last]
		s.layout = ""
	case s.layout == model.LayoutStack && s.label == absent && squareSide(last) > 0:
		s.label, s.axes = s.axes[0], s.axes[1:]
	case s.layout == model.LayoutHistogramColumns && s.indexHoldsPositions(rows):
		s.axes = slices.Insert(s.axes, 0, 0)
		s.ignored = s.ignored[1:]
	}
	return nil
}

// indexHoldsPositions reports whether a first column that was ignored holds the positions of histograms, as pandas
// writes them. One that only counts the rows does not, if the next column is in order and others follow it.
func (s *schema) indexHoldsPositions(rows sample) bool {
	if !slices.Contains(s.ignored, 0) || isText(rows.cells(0)) {
		return false
	}
	return len(s.axes) == 1 || !numbersRows(rows, 0) || !isMonotone(rows.numbers(s.axes[0]))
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

// readMatrix reads a table in which a row is not a point. It walks the table twice, so that it converts only the rows
// that are taken.
func (r *Reader) readMatrix(s *schema, mark table.DecimalMark) ([]*session.Entry, error) {
	var names, labels []string
	for row, err := range r.pointRows(s, func(string) bool { return r.rowsAreMeasures() }) {
		if err := cmp.Or(err, r.Context.Err()); err != nil {
			return nil, err
		}
		names = append(names, row.Cell(s.measure))
		labels = append(labels, row.Cell(s.label))
	}
	if s.label == absent {
		labels = nil
	}
	next, stop := iter.Pull2(s.body())
	defer stop()
	rows := &matrixRows{schema: s, mark: mark, next: next}
	source := s.describeSource(mark)
	if s.layout != model.LayoutStack && (s.layout != model.LayoutHistogram || len(s.axes) == 1) {
		return r.readWholeMatrix(rows, source, names)
	}
	var bins []float64
	for _, column := range s.axes {
		bins = append(bins, sample{{Cells: s.Header}}.numbers(column)...)
	}
	return r.TakeEach(s.name, len(names), labels, func(i int, name string) (*session.Entry, error) {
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
func (r *Reader) readWholeMatrix(rows *matrixRows, source string, names []string) ([]*session.Entry, error) {
	s := rows.schema
	if len(names)*len(s.axes) > r.Limits.Atoms*model.CoordinatesPerAtom {
		return nil, r.Limits.TooManyCoordinates()
	}
	isSplit := s.measure != absent && slices.ContainsFunc(names, func(name string) bool { return name != names[0] })
	if isSplit && s.layout != model.LayoutHistogram {
		return nil, decode.Invalid("the column %s splits the table, but array_layout reads it as one matrix; "+
			"set measure_column to none, or change array_layout",
			s.columnName(s.measure)).SettledBy("array_layout")
	}
	values := make([]float64, 0, len(names))
	for i := range names {
		var err error
		values, err = rows.appendRow(values, i)
		if err != nil {
			return nil, err
		}
	}
	how := fmt.Sprintf("%s; %s of %s", source, decode.Count(len(names), "row"), decode.Count(len(s.axes), "number"))
	a, err := array.FromFloats(how, values, len(names), len(s.axes))
	if err != nil {
		return nil, err
	}
	if s.layout != model.LayoutHistogramColumns || s.Header == nil {
		a, layout := arrays.LayOutForBins(r.Session, s.name, a, s.layout)
		return arrays.ReadAs(r.Session, s.name, a, layout, nil)
	}
	return arrays.ReadHistogramColumns(r.Session, s.name, a, s.columnNames(s.axes))
}

// rowEntry makes an image or a histogram of one row.
func (r *Reader) rowEntry(s *schema, name, source string, bins, values []float64) (*session.Entry, error) {
	if s.layout == model.LayoutHistogram {
		which := "that the header gives"
		if len(bins) < len(values) {
			bins = nil
			which = "0, 1, …"
		}
		how := source + ", read as a histogram to a row, on the bins " + which
		return clouds.HistogramEntry(r.Session, name, how, bins, values)
	}
	side := squareSide(len(values))
	if side == 0 {
		return nil, decode.InFile(s.name, decode.Invalid("a row has %s, which make no square image; "+
			"choose the pixels with columns, or save the images as NPY",
			decode.Count(len(values), "number")).SettledBy("array_layout"))
	}
	a, err := array.FromFloats("", values, side, side, 1)
	if err != nil {
		return nil, err
	}
	p := picture.FromArray(a)
	p.Source = source + ", with an image to a row"
	return images.Entry(r.Session, name, p)
}
