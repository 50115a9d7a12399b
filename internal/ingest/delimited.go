package ingest

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// longestRow bounds the memory of one row. It is the width of a spreadsheet.
const longestRow = 16_384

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

// splitRows follows RFC 4180, and adds what encoding/csv lacks: runs of spaces as a delimiter, padding around
// quotes, and comments that are kept, since one may be the header.
func splitRows(text string, mark byte) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		for number, rest := 1, text; rest != ""; {
			line, after, _ := strings.Cut(rest, "\n")
			current := row{number: number, comment: isComment(line, mark)}
			var err error
			if current.comment {
				// A stray quote in a comment must not swallow the rows below it.
				current.text = strings.TrimSpace(line)
				current.cells = splitLine(line, mark)
			} else if strings.TrimSpace(line) != "" {
				current.cells, after, err = splitRecord(rest, mark)
			}
			if err != nil {
				yield(row{}, locate(err, func(e *Error) { e.Row = number }))
				return
			}
			number += strings.Count(rest[:len(rest)-len(after)], "\n")
			rest = after
			if !current.isEmpty() && !yield(current, nil) {
				return
			}
		}
	}
}

func isComment(line string, mark byte) bool {
	line = strings.TrimLeft(line, " ")
	if !slices.ContainsFunc([]string{"#", "//", "% ", "```"}, func(start string) bool { return strings.HasPrefix(line, start) }) {
		return false
	}
	first, _, _ := strings.Cut(line, string(mark))
	return !isMissing(first)
}

// splitLine splits text that may not be a record at all.
func splitLine(line string, mark byte) []string {
	cells, _, err := splitRecord(line, mark)
	if err != nil || len(cells) == 0 {
		return []string{line}
	}
	return cells
}

// splitRecord returns the cells of the first record, and the text after it.
func splitRecord(text string, mark byte) (cells []string, rest string, err error) {
	padding, ends := " \t", string([]byte{mark, '\n'})
	switch mark {
	case '\t':
		padding = " "
	case ' ':
		ends = " \t\n"
	}
	for len(cells) <= longestRow {
		text = strings.TrimLeft(text, padding)
		if mark == ' ' && (text == "" || text[0] == '\n' || text[0] == '#' && len(cells) > 0) {
			_, rest, _ = strings.Cut(text, "\n")
			return cells, rest, nil
		}
		var quoted string
		if strings.HasPrefix(text, `"`) {
			if quoted, text, err = cutQuoted(text); err != nil {
				return nil, "", err
			}
		}
		end := strings.IndexAny(text, ends)
		if end < 0 {
			end = len(text)
		}
		cell := quoted + text[:end]
		if before, _, found := strings.Cut(cell, " #"); found && quoted == "" && len(cells) > 0 && isNumber(strings.TrimSpace(before)) {
			_, rest, _ = strings.Cut(text, "\n")
			return append(cells, strings.TrimSpace(before)), rest, nil
		}
		cells = append(cells, strings.TrimFunc(cell, unicode.IsSpace))
		if end == len(text) || text[end] == '\n' {
			return cells, text[min(end+1, len(text)):], nil
		}
		text = text[end+1:]
	}
	return nil, "", tooLarge("the row has more than %s; give a point to a row", count(longestRow, "cell"))
}

func cutQuoted(text string) (content, rest string, err error) {
	for end := 1; ; end++ {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", "", wrong("a quotation mark is never closed; close or remove it")
		}
		if end += next + 1; end == len(text) || text[end] != '"' {
			return strings.ReplaceAll(text[1:end-1], `""`, `"`), text[end:], nil
		}
	}
}
