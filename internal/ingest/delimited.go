package ingest

import (
	"regexp"
	"slices"
	"strings"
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
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\f", "\n", byteOrderMark, "", "\u200b", "")
	// separatorHint is the first line by which Excel is told the delimiter.
	separatorHint = regexp.MustCompile(`^"?(?i:sep)=([\t;|, ])"?[\t;,]*\n`)
)

// readDelimited reads CSV and its relatives.
func (r *reader) readDelimited(name string, data []byte, encoding string) ([]*entry, error) {
	if !r.hasRoomForLines(data) {
		return nil, r.limits.tooManyAtoms()
	}
	text := lineEnds.Replace(string(data))
	if isMolecule(text) {
		return r.readMolecules(name, text)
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
	t := table{name: name, source: "Table separated by " + d.name, delimiter: d.mark, rows: splitRows(text, d.mark)}
	if encoding != "" {
		t.source += ", in " + encoding
	}
	return r.readTable(t)
}

// hasRoomForLines refuses far too many rows in a small part of the time that parsing them would take. A line with a
// digit is a point, unless it is one of a few titles; other lines are allowed for generously.
func (r *reader) hasRoomForLines(data []byte) bool {
	room := r.limits.Atoms - r.atoms + 2*(sampleRows+r.limits.Measures)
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
	var f fitness
	for row, err := range splitRows(text, mark) {
		if err != nil || f.rows == sampleRows {
			break
		}
		if row.comment || !slices.ContainsFunc(row.cells, func(cell string) bool { return strings.ContainsAny(cell, "0123456789") }) {
			continue
		}
		f.rows++
		shape := shapeOf(row.cells)
		numbers := strings.Count(shape, numberCell)
		if len(row.cells) > 1 && numbers > 0 {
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
	return isAxisName(plainName(strings.Trim(first, `"`))) && !strings.Contains(first, ",")
}
