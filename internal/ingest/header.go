package ingest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// sampleRows is how many rows are looked at to find a table's form.
const sampleRows = 200

// The letters of a row's shape.
const (
	numberCell = "n"
	textCell   = "t"
	emptyCell  = "-"
)

// shapeOf has a letter for each cell, up to the last that is not empty.
func shapeOf(cells []string) string {
	var shape strings.Builder
	for _, cell := range cells {
		switch {
		case cell == "":
			shape.WriteString(emptyCell)
		case isNumber(cell) || isMissing(cell):
			shape.WriteString(numberCell)
		default:
			shape.WriteString(textCell)
		}
	}
	return strings.TrimRight(shape.String(), emptyCell)
}

// usualShape returns the commonest shape of the rows that hold a number, and the first row that has it.
func usualShape(rows []row) (shape string, first int) {
	counts, firsts := map[string]int{}, map[string]int{}
	for i, row := range rows {
		s := shapeOf(row.cells)
		if row.comment || !strings.Contains(s, numberCell) {
			continue
		}
		if counts[s]++; counts[s] == 1 {
			firsts[s] = i
		}
		if counts[s] >= counts[shape] {
			shape = s
		}
	}
	return shape, firsts[shape]
}

// findHeader sets the sheet's header and the first row of its body. It skips only rows that cannot be data, so
// that a bad first row is reported like any other.
func (r *reader) findHeader(s *sheet, rows []row) error {
	option := r.options.Header
	shape, first := usualShape(rows)
	if shape == "" {
		return s.noNumbers(rows)
	}
	s.width = len(shape)
	if s.header != nil {
		return nil
	}
	at := -1
	if option != "no" {
		at, s.header = s.bestHeader(rows[:first], shape, rows[first:])
	}
	if at >= 0 && !rows[at].comment {
		s.titles, s.start = at, rows[at].number+1
		if below := rows[at+1]; holdsUnits(below) {
			s.start = below.number + 1
			r.warnf("In %s, row %d was skipped as a row of units.", s.name, below.number)
		}
		return nil
	}
	start := slices.IndexFunc(rows[:first], func(above row) bool { return !isTitle(above, shape, option) })
	if start < 0 {
		start = first
	}
	s.titles, s.start = start, rows[start].number
	if at >= 0 || option == "no" {
		return nil
	}
	isHeader, err := r.isNumberedHeader(s.name, rows[start:])
	if isHeader {
		s.header, s.start = rows[start].cells, s.start+1
	}
	return err
}

var unit = regexp.MustCompile(`^(|-|[(\[]\D.*[)\]]|[kcmµun]?[mgs]|px|in|ft|deg|°|rad|%|a\.u\.)$`)

func holdsUnits(r row) bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return !unit.MatchString(cell) }) &&
		slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" && cell != "-" })
}

func (s *sheet) noNumbers(rows []row) error {
	for _, row := range rows {
		if column := slices.IndexFunc(row.cells, numberLike.MatchString); column >= 0 && !row.comment {
			return wrong("%s is not a number; mend the cell, or set delimiter", quote(row.cells[column])).at(row.number, s.columnName(column))
		}
	}
	return errNoNumbers()
}

const noNumbersReason = "there are no rows of numbers; give a point to a row"

func errNoNumbers() error { return wrong(noNumbersReason) }

// bestHeader prefers the row with the most known names, and then the lowest. A comment must fit exactly, and
// gives way to any other row.
func (s *sheet) bestHeader(above []row, shape string, body []row) (at int, names []string) {
	at, best := -1, -1
	for i, row := range above {
		if !row.comment && strings.Trim(shapeOf(row.cells), numberCell+emptyCell) == "" && len(shapeOf(row.cells)) == len(shape) && !numbersColumns(row.cells) {
			break
		}
		for _, cells := range row.headerReadings() {
			if !s.storesNumbers {
				cells = withRowNames(cells, shape, body)
			}
			score := 2*knownNames(cells) + 1
			if row.comment {
				score--
			}
			if fitsAsHeader(cells, shape, row.comment) && score >= best {
				at, names, best = i, cells, score
			}
		}
	}
	return at, names
}

// headerReadings returns the ways to read a row as names. The header that numpy writes in a comment need not
// have the delimiter of the rows.
func (r row) headerReadings() [][]string {
	if !r.comment {
		return [][]string{r.cells}
	}
	text := strings.TrimLeft(r.text, "#/% ")
	if label, names, found := strings.Cut(text, ":"); found && slices.Contains([]string{"columns", "fields"}, foldName(label)) {
		text = names
	}
	readings := [][]string{slices.Concat([]string{strings.TrimLeft(r.cells[0], "#/% ")}, r.cells[1:])}
	for _, d := range slices.Backward(delimiters) {
		if cells := splitLine(text, d.mark); len(cells) > 1 {
			readings = append(readings, cells)
		}
	}
	return readings
}

// withRowNames mends the header of R's write.table, which has no cell for the column of row names.
func withRowNames(names []string, shape string, body []row) []string {
	if len(names) != len(shape)-1 || len(names) == 1 && knownNames(names) == 0 || !strings.HasPrefix(shape, textCell) && !countsRows(body, 0) {
		return names
	}
	return slices.Concat([]string{""}, names)
}

// countsRows reports whether a column holds whole numbers that rise from row to row.
func countsRows(rows []row, column int) bool {
	previous := -1
	for _, row := range rows {
		n, err := strconv.Atoi(row.cell(column))
		if row.comment {
			continue
		}
		if err != nil || n <= previous {
			return false
		}
		previous = n
	}
	return true
}

func knownNames(cells []string) int {
	var known int
	for _, cell := range cells {
		if name := plainName(cell); isAxisName(name) || roleOf(name) != coordinateRole && name != "" {
			known++
		}
	}
	return known
}

func fitsAsHeader(cells []string, shape string, exactly bool) bool {
	own := shapeOf(cells)
	if own == "" || strings.Contains(own, numberCell) && !numbersColumns(cells) {
		return false
	}
	if known := knownNames(cells); !exactly && known > 0 && 2*known >= len(own)-strings.Count(own, emptyCell) {
		return true
	}
	if len(own) < len(shape) || exactly && len(own) > len(shape) {
		return false
	}
	// Only the first column, an index, may lack a name.
	for column := strings.IndexAny(shape, numberCell+textCell) + 1; column < len(shape); column++ {
		if own[column:column+1] == emptyCell && shape[column:column+1] != emptyCell {
			return false
		}
	}
	return true
}

// numbersColumns reports whether cells are pandas' default names 0, 1, 2, …, beside an index or known names.
func numbersColumns(cells []string) bool {
	var next, others int
	for _, cell := range cells {
		switch {
		case cell == strconv.Itoa(next):
			next++
		case cell == "" && next == 0 || cell != "" && roleOf(plainName(cell)) != coordinateRole:
			others++
		case cell != "":
			return false
		}
	}
	return next > 0 && others > 0
}

// isTitle reports whether a row above the usual ones cannot be data. A lone whole number is the count of points
// that some scanners write.
func isTitle(r row, shape, option string) bool {
	own := shapeOf(r.cells)
	filled := strings.ReplaceAll(own, emptyCell, "")
	switch {
	case r.comment:
		return true
	case len(own) == len(shape) && (option == "no" || option == "yes" && len(filled) > 1):
		return false
	case filled == numberCell && len(shape) > 2:
		_, err := strconv.Atoi(r.cells[0])
		return err == nil
	}
	return !strings.Contains(own, numberCell) || len(own) != len(shape) && strings.HasPrefix(filled, textCell) && !strings.Contains(shape, textCell)
}

// isNumberedHeader decides whether a first row of 0, 1, 2, … is pandas' header or a point.
func (r *reader) isNumberedHeader(file string, rows []row) (bool, error) {
	if r.options.Header == "yes" {
		return true, nil
	}
	first := rows[0]
	if !numbersColumns(slices.Concat([]string{""}, first.cells)) {
		return false, nil
	}
	var cells []string
	for _, row := range rows[1:] {
		if !row.comment {
			cells = append(cells, row.cells...)
		}
	}
	if len(cells) == 0 || slices.ContainsFunc(cells, func(cell string) bool { return !strings.ContainsAny(cell, ".,eE") }) {
		return false, nil
	}
	const enoughToDoubt = 10
	wholeWithFraction := slices.ContainsFunc(cells, func(cell string) bool { return strings.HasSuffix(cell, ".0") })
	if !wholeWithFraction && len(cells) < enoughToDoubt {
		r.warnf("The first row of %s was read as a point. If it holds the column numbers that pandas writes, set header to yes.", file)
		return false, nil
	}
	return false, wrong("%s could be a point, or the column numbers that pandas writes; set header to yes or no",
		quote(strings.Join(first.cells, ", "))).at(first.number, "").settledBy("header")
}
