package ingest

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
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

// sample is the first rows of a table's body.
type sample []table.Row

// cells returns those of a column that are not empty.
func (rows sample) cells(column int) []string {
	cells := make([]string, 0, len(rows))
	for _, row := range rows {
		if cell := row.Cell(column); cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// numbers returns those of a column. The decimal mark is not known yet, so it is the first that fits them all.
func (rows sample) numbers(column int) []float64 {
	var best []float64
	cells := rows.cells(column)
	for _, mark := range []table.DecimalMark{table.DecimalPoint, table.DecimalComma} {
		var numbers []float64
		for _, cell := range cells {
			if x, ok := table.ParseNumber(cell, mark); ok {
				numbers = append(numbers, x)
			}
		}
		if len(numbers) > len(best) {
			best = numbers
		}
		if len(best) == len(cells) {
			break
		}
	}
	return best
}

func (rows sample) isWhole(column int) bool {
	// The first row mostly settles it.
	return !slices.ContainsFunc(rows[:1].numbers(column), hasFraction) && !slices.ContainsFunc(rows.numbers(column), hasFraction)
}

func hasFraction(x float64) bool { return x != math.Trunc(x) }
func isNegative(x float64) bool  { return x < 0 }

// isText reports whether fewer than half the cells that are not missing are meant as numbers.
func isText(cells []string) bool {
	var balance int
	for _, cell := range cells {
		switch {
		case table.IsNumber(cell), numberLike.MatchString(cell) && !dateLike.MatchString(cell):
			balance++
		case !table.IsMissing(cell):
			balance--
		}
	}
	return balance < 0 || !slices.ContainsFunc(cells, func(cell string) bool { return !strings.EqualFold(cell, none) })
}

func hasRepeats(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells)
}

// isMonotone reports whether values never fall, or never rise.
func isMonotone(values []float64) bool {
	return slices.IsSorted(values) || slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
}

// guessRoles gives a role to each column that the options and the names of roles have left.
func (r *reader) guessRoles(s *schema, rows sample, taken []int) error {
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
	if s.layout = r.tableLayout(s); s.layout != "" {
		return s.takeWholeMatrix(rows)
	}
	r.findHistogram(s, rows)
	if len(s.axes) == 0 {
		return decode.Invalid("no column is left for the coordinates; name them with columns, or set array_layout to histogram for masses alone").SettledBy("columns")
	}
	if s.measure == absent && s.label != absent && !isSet(r.options.LabelColumn) && s.namesPoints(s.label) {
		name := s.columnName(s.label)
		s.ignored, s.label = append(s.ignored, s.label), absent
		r.warnOf(s.name, "In %s, the column %s differs in every row, so it was taken to name the points. For a measure to a row, set label_column to it.", name).
			offer("A measure to a row", "label_column", name)
	}
	return nil
}

func (r *reader) isAxis(s *schema, rows sample, column int) (bool, error) {
	cells, title, name := rows.cells(column), s.columnName(column), s.plainName(column)
	isText := isText(cells)
	isFirst := !slices.ContainsFunc(rows, func(r table.Row) bool { return !(table.Row{Cells: r.Cells[:min(column, len(r.Cells))]}).IsEmpty() })
	canSplit := func() bool { return s.measure == absent && !isSet(r.options.MeasureColumn) && hasRepeats(cells) }
	switch role := roleOf(name); {
	case s.isBookkeeping(rows, column):
	case isAxisName(name):
		return true, nil
	case len(cells) == 0:
		s.blank = append(s.blank, column)
		return false, nil
	case isText && dateLike.MatchString(cells[0]):
		r.warnOf(s.name, "In %s, the column %s holds dates or times and was ignored. To use it, write it as numbers; to leave it out, set columns.", title)
	case s.Header == nil && isText && !r.rowsAreMeasures():
		return false, decode.Invalid("%s is not a number; if the column names the measures, set measure_column to %d, or else choose the coordinates with columns",
			decode.Quote(cells[0]), column).At(rows[0].Number, title).SettledBy("measure_column")
	case isText && r.rowsAreMeasures() && s.measure == absent:
		s.measure = column
		return false, nil
	case s.Header == nil && !isText:
		return true, nil
	case name == "" && !isFirst && !isText:
		return false, decode.Invalid("this column has numbers but no name; name it, or choose the coordinates with columns").At(rows[0].Number, title).SettledBy("columns")
	case role == indexRole && name != "" && !strings.HasPrefix(name, "unnamed"):
		// A refractive index, or the row of a pixel.
		if !isText && (!rows.isWhole(column) || name == "row" && s.has("col", "column")) {
			return true, nil
		}
		if canSplit() {
			return false, decode.Invalid("the column %s has repeats, so it could name measures or points; set measure_column to it, or to none", title).SettledBy("measure_column")
		}
	case role == indexRole, role == measureRole, role == labelRole:
	case isText:
		r.warnOf(s.name, "In %s, the column %s holds text and was ignored. If it names measures, set measure_column.", title).
			offer("Split by "+title, "measure_column", s.reference(column))
	case !rows.isWhole(column) || s.width == 1:
		return true, nil
	case isIdentifierName(s.Header[column]) && !s.has(partnerAxes(name)...), isClassName(name) && hasRepeats(cells):
		if canSplit() {
			r.warnOf(s.name, "In %s, the column %s was taken for a class and ignored. If it names measures, set measure_column; if it is a coordinate, set columns.", title).
				offer("Split by "+title, "measure_column", s.reference(column))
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
	case isSamplerName(name):
		return true
	case name == "chain", name == "draw", name == "iteration":
		return s.has("chain") && s.has("draw", "iteration")
	}
	// X may well be a coordinate, unless the table has another x, or has row names in front of it and no Y.
	isSecond := slices.Contains(s.Header, "x") || column > 0 && !slices.Contains(s.Header, "Y") && (s.Header[column-1] == "" || isRowNumberName(s.Header[column-1]))
	return isRowNumberName(s.Header[column]) && (isSecond || s.Header[column] != "X") && column+1 < s.width && countsRows(rows, column)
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
func (r *reader) findHistogram(s *schema, rows sample) {
	columns := s.numeric()
	if len(columns) == 1 && slices.Contains(s.ignored, 0) && roleOf(s.plainName(0)) == indexRole && !isText(rows.cells(0)) {
		// pandas writes the values that it counted as the index. An index of 0, 1, 2, … may be just that.
		if s.mass != absent || isAmountName(s.plainName(columns[0])) && !isSet(r.options.MassColumn) && !numbersRows(rows, 0) {
			s.axes, s.mass, s.ignored = []int{0}, columns[0], s.ignored[1:]
		}
		return
	}
	if len(columns) != 2 || isSet(r.options.MassColumn) {
		return
	}
	position, amount := min(columns[0], columns[1]), max(columns[0], columns[1])
	if first := s.plainName(position); s.mass == absent && isAmountName(first) && !isBinName(first) && isBinName(s.plainName(amount)) {
		position, amount = amount, position
	}
	if !isAmountName(s.plainName(amount)) {
		return
	}
	first := slices.DeleteFunc(slices.Clone(rows), func(row table.Row) bool { return row.Cell(s.key()) != rows[0].Cell(s.key()) })
	amounts := first.numbers(amount)
	isListed := isCountName(s.plainName(amount)) || isBinName(s.plainName(position)) || isMonotone(first.numbers(position)) || isMonotone(amounts)
	// Decibels are no masses.
	if isListed && s.anyCell([]int{amount}, isPositive) {
		s.axes, s.mass, s.measured = []int{position}, amount, true
	}
}

func isPositive(cell string) bool {
	return !strings.HasPrefix(cell, "-") && strings.ContainsAny(cell, "123456789")
}

// numbersRows reports whether a column holds 0, 1, 2, … or 1, 2, 3, ….
func numbersRows(rows sample, column int) bool {
	first, last := rows[0].Cell(column), rows[len(rows)-1].Cell(column)
	return (first == "0" && last == strconv.Itoa(len(rows)-1) || first == "1" && last == strconv.Itoa(len(rows))) && countsRows(rows, column)
}

// tableKind is a table's header, and the roles that its own cells suggested.
type tableKind struct {
	header, file string
	roles
}

func (a roles) compare(b roles) int {
	return cmp.Or(len(a.axes)-len(b.axes), b.label-a.label, b.measure-a.measure, b.mass-a.mass, slices.Compare(a.axes, b.axes))
}

// agreeOnRoles returns, for each header whose tables were read in different ways, the one with the fewest coordinates.
func agreeOnRoles(entries []*entry) map[string]*tableKind {
	best, disputed := map[string]*tableKind{}, map[string]*tableKind{}
	for _, e := range entries {
		if e.table == nil {
			continue
		}
		header := e.table.header
		order := e.table.compare(cmp.Or(best[header], e.table).roles)
		if order < 0 || best[header] == nil {
			best[header] = e.table
		}
		if order != 0 {
			disputed[header] = best[header]
		}
	}
	return disputed
}
