package ingest

import (
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/mesh"
	"github.com/barycenter/barycenter/internal/decode/table"
)

type delimiter struct {
	mark         byte
	option, name string
}

// delimiters are in the order in which they are tried. The last two also occur inside cells.
var delimiters = []delimiter{
	{'\t', "tab", "tabs"}, {';', "semicolon", "semicolons"}, {'|', "pipe", "bars"}, {',', "comma", "commas"}, {' ', "space", "spaces"},
}

var (
	lineEnds         = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\f", "\n", byteOrderMark, "", "\u200b", "")
	oneNameOverPairs = regexp.MustCompile(`^\s*[^\s,#/%\d-][^,\d\n]*\n(-?\d+,\d+(\n|$)){1,5}($|-?\d+,\d+)`)
	// separatorHint is the first line by which Excel is told the delimiter.
	separatorHint = regexp.MustCompile(`^"?(?i:sep)=([\t;|, ])"?[\t;,]*\n`)
)

// readDelimited reads CSV and its relatives.
func (r *reader) readDelimited(name string, data []byte, encoding string) ([]*entry, error) {
	if !r.hasRoomForLines(data) {
		return nil, r.limits.tooManyAtoms()
	}
	text := lineEnds.Replace(string(data))
	if mesh.IsMolecule(text) {
		frames, err := mesh.Molecules(text, r.reserve)
		if err != nil {
			return nil, err
		}
		return r.takeEach(name, len(frames), nil, func(i int, name string) (*entry, error) {
			return r.cloudEntry(name, "XYZ molecule, with the same mass for every element", cloud{dim: 3, coords: frames[i]})
		})
	}
	chosen := slices.IndexFunc(delimiters, func(d delimiter) bool { return d.option == r.options.Delimiter })
	if hint := separatorHint.FindStringSubmatch(text); hint != nil {
		text = text[len(hint[0])-1:]
		if chosen < 0 {
			chosen = slices.IndexFunc(delimiters, func(d delimiter) bool { return d.mark == hint[1][0] })
		}
	}
	var d delimiter
	if chosen >= 0 {
		d = delimiters[chosen]
	} else {
		d = guessDelimiter(text, r.options.Decimal == "comma")
	}
	if chosen < 0 && d.mark == ',' && !isSet(r.options.Decimal) && oneNameOverPairs.MatchString(text) {
		r.warnOf(name, "In %s, one name stands above two columns of whole numbers. If they are one column with decimal commas, set decimal to comma.").
			offer("Decimal commas", "decimal", "comma")
	}
	t := table.Table{Source: "Table separated by " + d.name, Delimiter: d.mark, Rows: table.Split(text, d.mark)}
	t.Unmarked = !strings.Contains(text, ".") && (!strings.Contains(text, ",") || d.mark == ',' && !strings.Contains(text, `"`))
	if encoding != "" {
		t.Source += ", in " + encoding
	}
	return r.readTable(name, t)
}

// hasRoomForLines refuses far too many rows in a small part of the time that parsing them would take. A line with a
// digit is a point, unless it is one of a few titles; other lines are allowed for generously.
func (r *reader) hasRoomForLines(data []byte) bool {
	room := r.limits.Atoms - int(r.atoms.Load()) + 2*(table.SampleRows+r.limits.Measures)
	var lines, points int
	counted := false
	for _, c := range data {
		switch {
		case c == '\n' || c == '\r':
			lines, counted = lines+1, false
		case c == '#':
			counted = true
		case !counted && '0' <= c && c <= '9':
			points, counted = points+1, true
		}
		if points > room || lines > 4*room {
			return false
		}
	}
	return true
}

// fitness says how well a delimiter splits the first rows of a text.
type fitness struct {
	// Of the rows that have a digit: those split into cells with a number, and those split into only numbers.
	rows, split, clean int
	cells, numbers     int
}

func measureFitness(text string, mark byte) fitness {
	if strings.IndexByte(text, mark) < 0 && (mark != ' ' || !strings.Contains(text, "\t")) {
		return fitness{rows: 1}
	}
	var f fitness
	for row, err := range table.Split(text, mark) {
		if err != nil || f.rows == table.SampleRows {
			break
		}
		if row.Comment || !slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.ContainsAny(cell, "0123456789") }) {
			continue
		}
		f.rows++
		shape := shapeOf(row.Cells)
		numbers := strings.Count(shape, numberCell)
		if len(row.Cells) > 1 && numbers > 0 {
			f.split++
			f.cells, f.numbers = f.cells+len(shape), f.numbers+numbers
		}
		if numbers > 1 && numbers == len(shape) {
			f.clean++
		}
	}
	return f
}

func guessDelimiter(text string, commaIsDecimal bool) delimiter {
	semicolon, comma, space := delimiters[1], delimiters[3], delimiters[4]
	fits := map[delimiter]fitness{}
	for _, d := range delimiters {
		fits[d] = measureFitness(text, d.mark)
	}
	// In a column of numbers such as 1,5 nothing else separates cells, and semicolons split nothing.
	if alone := fits[semicolon].split+fits[space].split == 0 && fits[comma].cells == 2*fits[comma].split; alone && (commaIsDecimal || startsWithOneAxis(text)) {
		return semicolon
	}
	for _, d := range delimiters {
		// Spaces would hide the empty cells of a table with tabs.
		if f := fits[d]; 2*f.clean > f.rows && (d != space || f.clean == f.rows && !strings.Contains(text, "\t\t")) {
			return d
		}
	}
	for _, d := range delimiters[:3] {
		if f := fits[d]; f.split > 0 && 2*f.split >= f.rows {
			return d
		}
	}
	c, s := fits[comma], fits[space]
	if 2*s.split > s.rows && (2*c.split < c.rows || s.numbers*c.cells > c.numbers*s.cells) {
		return space
	}
	return comma
}

func startsWithOneAxis(text string) bool {
	first, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	name := plainName(strings.Trim(first, `"`))
	return (isAxisName(name) || isBinName(name)) && !strings.Contains(first, ",")
}

// findDecimalMark looks through the numeric columns for a number that can be read in only one way.
func (r *reader) findDecimalMark(s *schema) (table.DecimalMark, error) {
	switch {
	case r.options.Decimal == "point":
		return table.DecimalPoint, nil
	case r.options.Decimal == "comma" && s.StoresNumbers && !s.anyCell(s.numeric(), func(cell string) bool { return strings.Contains(cell, ",") }):
		return table.DecimalPoint, nil
	case r.options.Decimal == "comma":
		return table.DecimalComma, nil
	}
	if s.Unmarked {
		return table.DecimalPoint, nil
	}
	// open is a number that can be read with either mark.
	open, openRow, openColumn, columns := "", 0, 0, s.numeric()
	for row, err := range s.body() {
		if err != nil {
			return 0, err
		}
		for _, column := range columns {
			cell := row.Cell(column)
			if !strings.ContainsAny(cell, ".,") {
				continue
			}
			_, withPoint := table.ParseNumber(cell, table.DecimalPoint)
			_, withComma := table.ParseNumber(cell, table.DecimalComma)
			switch {
			case withPoint && !withComma:
				return table.DecimalPoint, nil
			case withComma && !withPoint:
				return table.DecimalComma, nil
			case withPoint && !strings.Contains(open, ","):
				open, openRow, openColumn = cell, row.Number, column
			}
		}
	}
	hasComma := strings.Contains(open, ",")
	switch {
	case open == "", !hasComma && s.Delimiter != ';':
		return table.DecimalPoint, nil
	case hasComma && s.Delimiter == ';' && !s.anyCell(s.numeric(), func(cell string) bool { return strings.Contains(cell, ".") }):
		r.warnf("In %s, %s was read with a decimal comma, as is usual beside semicolons. If the comma marks thousands, set decimal to point.", s.name, open)
		return table.DecimalComma, nil
	}
	return 0, decode.Invalid("%s could have a decimal mark or a mark of thousands, and no other number tells which; set decimal to point or comma",
		decode.Quote(open)).At(openRow, s.columnName(openColumn)).SettledBy("decimal")
}
