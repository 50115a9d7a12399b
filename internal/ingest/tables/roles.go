package tables

import (
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
)

var (
	// numberLike matches what starts as a number does, perhaps after a currency sign.
	numberLike = regexp.MustCompile(`^[(=<>~'\p{Sc}\s+−-]*[.,]?\d`)
	// dateLike matches what starts as a date or a time of day does.
	dateLike = regexp.MustCompile(`^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}($|[ T])|\d{4}-(\d\d$|W\d)|\d{4}-?Q\d|\d\d?:\d\d|` +
		`\d\d?[- ]\pL{3,9}[- ,.]+\d\d)`)
)

// absent stands for the column of a role that none has.
const absent = -1

// roles says what each column of a table is for.
type roles struct {
	axes                 []int
	mass, measure, label int
	// ignored columns hold something else, and blank ones nothing in the first rows.
	ignored, blank []int
	// measured marks masses that an instrument gave, whose noise may dip below 0.
	measured bool
}

// guessRoles gives a role to each column that the options and the names of roles have left.
func (r *Reader) guessRoles(s *schema, rows sample, taken []int) error {
	for column := range s.width {
		if slices.Contains(taken, column) {
			continue
		}
		isAxis, err := r.isAxis(s, rows, column)
		if err != nil {
			return err
		}
		if isAxis {
			s.axes = append(s.axes, column)
		}
	}
	s.layout = r.tableLayout(s)
	if s.layout != "" {
		return s.takeWholeMatrix(rows)
	}
	r.findHistogram(s, rows)
	if len(s.axes) == 0 {
		return decode.Invalid("no column is left for the coordinates; " +
			"name them with columns, or set array_layout to histogram for masses alone").SettledBy("columns")
	}
	if s.measure == absent && s.label != absent && !model.IsSet(r.options.LabelColumn) && s.namesPoints(s.label) {
		name := s.columnName(s.label)
		s.ignored = append(s.ignored, s.label)
		s.label = absent
		r.WarnOf(s.name, "In %s, the column %s differs in every row, so it was taken to name the points. "+
			"For a measure to a row, set label_column to it.", name).
			Offer("A measure to a row", "label_column", name)
	}
	return nil
}

// isAxis reports whether a column is a coordinate. If not, it records the column as ignored, as blank, or as the one
// that names the measures.
func (r *Reader) isAxis(s *schema, rows sample, column int) (bool, error) {
	cells := rows.cells(column)
	title, name := s.columnName(column), s.plainName(column)
	isText := isText(cells)
	isFirst := !slices.ContainsFunc(rows, func(row table.Row) bool {
		before := table.Row{Cells: row.Cells[:min(column, len(row.Cells))]}
		return !before.IsEmpty()
	})
	canSplit := func() bool {
		return s.measure == absent && !model.IsSet(r.options.MeasureColumn) && naming.HasRepeats(cells)
	}
	switch role := naming.RoleOf(name); {
	case s.isBookkeeping(rows, column):
		// Ignored, like every case that does not return.
	case naming.IsAxis(name):
		return true, nil
	case len(cells) == 0:
		s.blank = append(s.blank, column)
		return false, nil
	case isText && dateLike.MatchString(cells[0]):
		r.WarnOf(s.name, "In %s, the column %s holds dates or times and was ignored. To use it, write it as numbers; "+
			"to leave it out, set columns.", title)
	case s.Header == nil && isText && !r.rowsAreMeasures():
		return false, decode.Invalid("%s is not a number; if the column names the measures, set measure_column to %d, "+
			"or else choose the coordinates with columns",
			decode.Quote(cells[0]), column).At(rows[0].Number, title).SettledBy("measure_column")
	case isText && r.rowsAreMeasures() && s.measure == absent:
		s.measure = column
		return false, nil
	case s.Header == nil && !isText:
		return true, nil
	case name == "" && !isFirst && !isText:
		return false, decode.Invalid("this column has numbers but no name; "+
			"name it, or choose the coordinates with columns").At(rows[0].Number, title).SettledBy("columns")
	case role == naming.Index && name != "" && !strings.HasPrefix(name, "unnamed"):
		// A refractive index, or the row of a pixel.
		if !isText && (!rows.isWhole(column) || name == "row" && s.has("col", "column")) {
			return true, nil
		}
		if canSplit() {
			return false, decode.Invalid("the column %s has repeats, so it could name measures or points; "+
				"set measure_column to it, or to none", title).SettledBy("measure_column")
		}
	case role == naming.Index, role == naming.Measure, role == naming.Label:
	case isText:
		r.WarnOf(s.name, "In %s, the column %s holds text and was ignored. If it names measures, set measure_column.",
			title).
			Offer("Split by "+title, "measure_column", s.reference(column))
	case !rows.isWhole(column) || s.width == 1:
		return true, nil
	case naming.IsIdentifier(s.Header[column]) && !s.has(partnerAxes(name)...),
		naming.IsClass(name) && naming.HasRepeats(cells):
		if canSplit() {
			r.WarnOf(s.name, "In %s, the column %s was taken for a class and ignored. "+
				"If it names measures, set measure_column; if it is a coordinate, set columns.", title).
				Offer("Split by "+title, "measure_column", s.reference(column))
		}
	default:
		return true, nil
	}
	s.ignored = append(s.ignored, column)
	return false, nil
}

// partnerAxes returns the names beside which x_index or row_id is a coordinate.
func partnerAxes(name string) (names []string) {
	for first, second := range map[string]string{"x": "y", "y": "x", "z": "x", "row": "col", "col": "row"} {
		if rest, found := strings.CutPrefix(name, first); found {
			names = append(names, second+rest)
		}
	}
	return names
}

// isBookkeeping tells the columns that a sampler or R adds to the data.
func (s *schema) isBookkeeping(rows sample, column int) bool {
	if column >= len(s.Header) {
		return false
	}
	switch name := s.plainName(column); {
	case naming.IsSamplerState(name):
		return true
	case name == "chain", name == "draw", name == "iteration":
		return s.has("chain") && s.has("draw", "iteration")
	}
	// X may well be a coordinate, unless the table has another x, or has row names in front of it and no Y.
	title := s.Header[column]
	followsRowNames := column > 0 && (s.Header[column-1] == "" || naming.IsRowNumber(s.Header[column-1]))
	isSpareX := slices.Contains(s.Header, "x") || followsRowNames && !slices.Contains(s.Header, "Y")
	namesRowNumbers := naming.IsRowNumber(title) && (isSpareX || title != "X")
	return namesRowNumbers && column+1 < s.width && countsRows(rows, column)
}

// namesPoints reports whether a column has several cells, and no two alike.
func (s *schema) namesPoints(column int) bool {
	const several = 3
	seen := map[string]bool{}
	for row, err := range s.body() {
		if err != nil || seen[row.Cell(column)] {
			return false
		}
		seen[row.Cell(column)] = true
	}
	return len(seen) >= several
}

// findHistogram reads a table of two numeric columns as positions and masses, if the names say so.
func (r *Reader) findHistogram(s *schema, rows sample) {
	columns := s.numeric()
	hasIndex := slices.Contains(s.ignored, 0) && naming.RoleOf(s.plainName(0)) == naming.Index
	if len(columns) == 1 && hasIndex && !isText(rows.cells(0)) {
		// pandas writes the values that it counted as the index. An index of 0, 1, 2, … may be just that.
		namesAmounts := naming.IsAmount(s.plainName(columns[0])) && !model.IsSet(r.options.MassColumn)
		if s.mass != absent || namesAmounts && !numbersRows(rows, 0) {
			s.axes, s.mass = []int{0}, columns[0]
			s.ignored = s.ignored[1:]
		}
		return
	}
	if len(columns) != 2 || model.IsSet(r.options.MassColumn) {
		return
	}
	position, amount := min(columns[0], columns[1]), max(columns[0], columns[1])
	left, right := s.plainName(position), s.plainName(amount)
	if s.mass == absent && naming.IsAmount(left) && !naming.IsBin(left) && naming.IsBin(right) {
		position, amount = amount, position
	}
	if !naming.IsAmount(s.plainName(amount)) {
		return
	}
	firstMeasure := slices.DeleteFunc(slices.Clone(rows), func(row table.Row) bool {
		return row.Cell(s.key()) != rows[0].Cell(s.key())
	})
	isNamed := naming.IsCount(s.plainName(amount)) || naming.IsBin(s.plainName(position))
	isListed := isNamed || isMonotone(firstMeasure.numbers(position)) || isMonotone(firstMeasure.numbers(amount))
	// Decibels, which are all negative, are no masses.
	if isListed && s.anyCell([]int{amount}, isPositive) {
		s.axes, s.mass = []int{position}, amount
		s.measured = true
	}
}
