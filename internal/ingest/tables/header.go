package tables

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
)

// A row's shape has one of these letters for each cell: "tnn" is a name and two numbers.
const (
	numberCell = "n"
	textCell   = "t"
	emptyCell  = "-"
)

// shapeOf has a letter for each cell, up to the last that is not empty.
func shapeOf(cells []string) string {
	shape := bytes.Repeat([]byte(textCell), len(cells))
	for k, cell := range cells {
		if cell == "" {
			shape[k] = emptyCell[0]
		} else if table.IsNumber(cell) || table.IsMissing(cell) {
			shape[k] = numberCell[0]
		}
	}
	return strings.TrimRight(string(shape), emptyCell)
}

// usualShape returns the commonest shape of the rows that hold a number, and the first row that has it.
func usualShape(rows []table.Row) (shape string, first int) {
	counts, firsts := map[string]int{}, map[string]int{}
	for i, row := range rows {
		s := shapeOf(row.Cells)
		if row.Comment || !strings.Contains(s, numberCell) {
			continue
		}
		counts[s]++
		if counts[s] == 1 {
			firsts[s] = i
		}
		if counts[s] >= counts[shape] {
			shape = s
		}
	}
	return shape, firsts[shape]
}

// findHeader sets the table's header and the first row of its body. It skips only rows that cannot be data, so
// that a bad first row is reported like any other.
func (r *Reader) findHeader(s *schema, rows []table.Row) error {
	option := r.options.Header
	shape, first := usualShape(rows)
	if shape == "" {
		return s.noNumbers(rows)
	}
	s.width = len(shape)
	if s.Header != nil {
		return nil
	}
	at := -1
	if option != "no" {
		at, s.Header = s.bestHeader(rows[:first], shape, rows[first:])
	}
	s.commented = at >= 0 && rows[at].Comment
	if at >= 0 {
		r.doubtHeader(s, rows[at], rows[first])
	}
	if at >= 0 && !rows[at].Comment {
		s.titles = at
		s.start = rows[at].Number + 1
		if below := rows[at+1]; holdsUnits(below) {
			s.start = below.Number + 1
			r.WarnOf(s.name, "In %s, row %d was skipped as a row of units.", below.Number)
		}
		return nil
	}
	start := slices.IndexFunc(rows[:first], func(above table.Row) bool { return !isTitle(above, shape, option) })
	if start < 0 {
		start = first
	}
	s.titles = start
	s.start = rows[start].Number
	if at >= 0 || option == "no" {
		return nil
	}
	isHeader, err := r.isNumberedHeader(s.name, rows[start:])
	if isHeader {
		s.Header = rows[start].Cells
		s.start++
	}
	return err
}

var unit = regexp.MustCompile(`^(|-+|[(\[]\D.*[)\]]|[kcmµun]?[mgs]|[kMG]?(Hz|eV|Da)|ppm|cm\^?-1|cps|counts|px|in|ft|` +
	`deg|°|rad|%|a\.u\.)$`)

func holdsUnits(r table.Row) bool {
	return !slices.ContainsFunc(r.Cells, func(cell string) bool { return !unit.MatchString(cell) })
}

func (s *schema) noNumbers(rows []table.Row) error {
	for _, row := range rows {
		if column := slices.IndexFunc(row.Cells, numberLike.MatchString); column >= 0 && !row.Comment {
			return decode.Invalid("%s is not a number; mend the cell, or set delimiter",
				decode.Quote(row.Cells[column])).At(row.Number, s.columnName(column))
		}
	}
	return errNoNumbers()
}

const noNumbersReason = "there are no rows of numbers; give a point to a row"

func errNoNumbers() error { return decode.Invalid(noNumbersReason) }

// bestHeader prefers the row with the most known names, and then the lowest. A comment must fit exactly, and
// gives way to any other row.
func (s *schema) bestHeader(above []table.Row, shape string, body []table.Row) (at int, names []string) {
	at, best := -1, -1
	for i, row := range above {
		own := shapeOf(row.Cells)
		isFullOfNumbers := strings.Trim(own, numberCell+emptyCell) == "" && len(own) == len(shape)
		if !row.Comment && isFullOfNumbers && !numbersColumns(row.Cells) {
			break
		}
		isBelowHeader := at >= 0 && at == i-1 && !above[at].Comment
		if isBelowHeader && holdsUnits(row) {
			continue
		}
		for _, cells := range headerReadings(row) {
			if !s.StoresNumbers && !row.Comment {
				cells = withRowNames(row, shape, body)
			}
			score := 2*knownNames(cells) + 1
			if row.Comment {
				score--
			}
			if fitsAsHeader(cells, shape, row.Comment) && score >= best {
				at, names, best = i, cells, score
			}
		}
	}
	return at, names
}

// headerReadings returns the ways to read a row as names. The header that numpy writes in a comment need not
// have the delimiter of the rows.
func headerReadings(r table.Row) [][]string {
	if !r.Comment {
		return [][]string{r.Cells}
	}
	text := strings.TrimLeft(r.Text, "#/% ")
	label, names, found := strings.Cut(text, ":")
	if found && slices.Contains([]string{"columns", "fields"}, decode.FoldName(label)) {
		text = names
	}
	own := slices.Concat([]string{strings.TrimLeft(r.Cells[0], "#/% ")}, r.Cells[1:])
	// Where spaces separate cells, the comment's mark is no cell. In "#,x,y" it names an index.
	markNamesIndex := strings.ContainsAny(text[:min(len(text), 1)], ",;|\t") || strings.HasPrefix(r.Text, "#\t")
	if own[0] == "" && !markNamesIndex && len(own) > 1 {
		own = own[1:]
	}
	readings := [][]string{own}
	for _, d := range slices.Backward(delimiters) {
		if cells := table.SplitLine(text, d.mark); len(cells) > 1 {
			readings = append(readings, cells)
		}
	}
	return readings
}

// withRowNames mends the header of R's write.table, which has no cell for the column of row names.
func withRowNames(header table.Row, shape string, body sample) []string {
	names, known := header.Cells, knownNames(header.Cells)
	if len(names) != len(shape)-1 {
		return names
	}
	// R quotes the names, unless it is told not to, and numbers the rows from 1.
	isQuoted := header.Quoted && body[0].Quoted && !naming.HasRepeats(body.cells(0))
	isCounted := countsRows(body, 0) && (known > 0 || body[0].Cell(0) != "0")
	if isQuoted || (len(names) > 1 || known > 0) && (strings.HasPrefix(shape, textCell) || isCounted) {
		return slices.Concat([]string{""}, names)
	}
	return names
}

// doubtHeader warns where plain words were taken for names, and have taken a column from the coordinates.
func (r *Reader) doubtHeader(s *schema, header, first table.Row) {
	isWord := func(name string) bool {
		name = naming.Plain(name)
		isTelling := naming.IsPosition(name) || naming.IsBin(name) || naming.IsAmount(name)
		return naming.RoleOf(name) == naming.Coordinate && !isTelling
	}
	hasRole := slices.ContainsFunc(s.Header, func(name string) bool {
		return naming.RoleOf(naming.Plain(name)) != naming.Coordinate
	})
	wasGuessed := header.Comment || len(s.Header) > len(header.Cells)
	mayBeProse := s.Delimiter == ' ' && !first.Quoted && table.IsNumber(first.Cell(0)) && wasGuessed
	hasPlainWords := slices.ContainsFunc(s.Header, isWord) && !slices.ContainsFunc(s.Header, naming.IsAxis)
	if mayBeProse && hasRole && hasPlainWords && !model.IsSet(r.options.Header) {
		r.WarnOf(s.name, "In %s, the words %s were read as the columns' names, so not every column is a coordinate. "+
			"If they are a title, set header to no.",
			decode.Quote(strings.TrimSpace(strings.Join(s.Header, " ")))).Offer("No header", "header", "no")
	}
}

// knownNames counts the cells that name an axis or a role.
func knownNames(cells []string) int {
	var known int
	for _, cell := range cells {
		name := naming.Plain(cell)
		if naming.IsAxis(name) || naming.RoleOf(name) != naming.Coordinate && name != "" {
			known++
		}
	}
	return known
}

// fitsAsHeader reports whether cells could name the columns of rows of a shape. Exactly asks for the same width.
func fitsAsHeader(cells []string, shape string, exactly bool) bool {
	own := shapeOf(cells)
	if own == "" || strings.Contains(own, numberCell) && !numbersColumns(cells) {
		return false
	}
	known := knownNames(cells)
	halfAreKnown := known > 0 && 2*known >= len(own)-strings.Count(own, emptyCell)
	if !exactly && halfAreKnown {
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
		case cell == "" && next == 0 || cell != "" && naming.RoleOf(naming.Plain(cell)) != naming.Coordinate:
			others++
		case cell != "":
			return false
		}
	}
	return next > 0 && others > 0
}

// isTitle reports whether a row above the usual ones cannot be data. A lone whole number is the count of points
// that some scanners write.
func isTitle(r table.Row, shape, option string) bool {
	own := shapeOf(r.Cells)
	filled := strings.ReplaceAll(own, emptyCell, "")
	switch {
	case r.Comment:
		return true
	case len(own) == len(shape) && (option == "no" || option == "yes" && len(filled) > 1):
		return false
	case filled == numberCell && len(shape) > 2:
		_, err := strconv.Atoi(r.Cells[0])
		return err == nil
	}
	isCaptioned := len(own) != len(shape) && strings.HasPrefix(filled, textCell) && !strings.Contains(shape, textCell)
	return !strings.Contains(own, numberCell) || isCaptioned
}

// isNumberedHeader decides whether a first row of 0, 1, 2, … is pandas' header or a point.
func (r *Reader) isNumberedHeader(file string, rows []table.Row) (bool, error) {
	if r.options.Header == "yes" {
		return true, nil
	}
	first := rows[0]
	if !numbersColumns(slices.Concat([]string{""}, first.Cells)) {
		return false, nil
	}
	var cells []string
	for _, row := range rows[1:] {
		if !row.Comment {
			cells = append(cells, row.Cells...)
		}
	}
	const enoughToDoubt = 10
	hasWhole := slices.ContainsFunc(cells, func(cell string) bool { return !strings.ContainsAny(cell, ".,eE") })
	wholeWithFraction := slices.ContainsFunc(cells, func(cell string) bool { return strings.HasSuffix(cell, ".0") })
	width := len(first.Cells)
	isSmallGrid := width == 1 || width <= 3 && slices.Contains(cells, "0")
	isHistogram := r.options.MassColumn != "" && width == 2 && countsRows(rows, 0)
	switch {
	case len(cells) == 0:
		return false, nil
	case width > clouds.MostUsualAxes:
		return true, nil
	case hasWhole && (isSmallGrid || isHistogram):
		// Such a row is like the others.
		return false, nil
	case hasWhole || !wholeWithFraction && len(cells) < enoughToDoubt:
		r.WarnOf(file, "The first row of %s was read as numbers like the others. "+
			"If it holds the column numbers that pandas writes, set header to yes.").
			Offer("The first row is a header", "header", "yes")
		return false, nil
	}
	return false, decode.Invalid("%s could be a point, or the column numbers that pandas writes; "+
		"set header to yes or no",
		decode.Quote(strings.Join(first.Cells, ", "))).At(first.Number, "").SettledBy("header")
}
