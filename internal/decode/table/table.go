// Package table decodes rows of cells, and the numbers in them.
package table

import (
	"iter"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// Row is a row of a table that is not empty. Its cells have no padding.
type Row struct {
	Number  int
	Cells   []string
	Comment bool
	// Quoted says that the first cell stood in quotation marks.
	Quoted bool
	// Text is the whole line of a comment.
	Text string
}

// Cell is empty for a column that the row lacks.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// IsEmpty reports whether every cell is empty.
func (r Row) IsEmpty() bool {
	return !slices.ContainsFunc(r.Cells, func(cell string) bool { return cell != "" })
}

// Table is rows of cells, from text, a workbook or JSON.
type Table struct {
	Source string
	// Rows can be walked more than once.
	Rows      iter.Seq2[Row, error]
	Delimiter byte
	// Header is set where the format fixes it.
	Header []string
	// StoresNumbers marks a format whose numbers have a decimal point in every locale. Only those that were typed
	// as text can have a comma.
	StoresNumbers bool
	// Unmarked says that no cell has a point or a comma, which spares a search for them.
	Unmarked bool
}

// FirstRows returns a sample, in which a long run of comments leaves room for data.
func FirstRows(rows iter.Seq2[Row, error]) ([]Row, error) {
	var sample []Row
	var comments int
	for current, err := range rows {
		if err != nil {
			return nil, err
		}
		if current.Comment {
			if comments < SampleRows {
				comments++
			} else {
				oldest := slices.IndexFunc(sample, func(r Row) bool { return r.Comment })
				sample = slices.Delete(sample, oldest, oldest+1)
			}
		}
		sample = append(sample, current)
		if len(sample)-comments == SampleRows {
			break
		}
	}
	return sample, nil
}

// SampleRows is how many rows are looked at to find a table's form.
const SampleRows = 200

// longestRow bounds the memory of one row. It is the width of a spreadsheet.
const longestRow = 16_384

// Split follows RFC 4180, and adds what encoding/csv lacks: runs of spaces as a delimiter, padding around
// quotes, and comments that are kept, since one may be the header.
func Split(text string, mark byte) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		var width int
		number, rest := 1, text
		for rest != "" {
			line, after, _ := strings.Cut(rest, "\n")
			current := Row{Number: number, Comment: isComment(line, mark), Quoted: strings.HasPrefix(line, `"`)}
			var err error
			if current.Comment {
				// A stray quote in a comment must not swallow the rows below it.
				current.Text = strings.TrimSpace(line)
				current.Cells = SplitLine(line, mark)
			} else if strings.TrimSpace(line) != "" {
				current.Cells, after, err = splitRecord(rest, mark, width)
				width = len(current.Cells)
			}
			if err != nil {
				yield(Row{}, decode.Locate(err, func(e *decode.Error) { e.Row = number }))
				return
			}
			number += strings.Count(rest[:len(rest)-len(after)], "\n")
			rest = after
			if !current.IsEmpty() && !yield(current, nil) {
				return
			}
		}
	}
}

func isComment(line string, mark byte) bool {
	line = strings.TrimLeft(line, " ")
	startsLine := func(start string) bool { return strings.HasPrefix(line, start) }
	if !slices.ContainsFunc([]string{"#", "//", "% ", "```"}, startsLine) {
		return false
	}
	first, _, _ := strings.Cut(line, string(mark))
	return !IsMissing(first)
}

// SplitLine splits text that may not be a record at all.
func SplitLine(line string, mark byte) []string {
	cells, _, err := splitRecord(line, mark, 0)
	if err != nil || len(cells) == 0 {
		return []string{line}
	}
	return cells
}

// splitRecord returns the cells of the first record, and the text after it. Likely is how many cells to make room for.
func splitRecord(text string, mark byte, likely int) (cells []string, rest string, err error) {
	cells = make([]string, 0, likely)
	for len(cells) <= longestRow {
		for text != "" && (text[0] == ' ' || text[0] == '\t' && mark != '\t') {
			text = text[1:]
		}
		if mark == ' ' && (text == "" || text[0] == '\n' || text[0] == '#' && len(cells) > 0) {
			_, rest, _ = strings.Cut(text, "\n")
			return cells, rest, nil
		}
		var quoted string
		if strings.HasPrefix(text, `"`) {
			quoted, text, err = cutQuoted(text)
			if err != nil {
				return nil, "", err
			}
		}
		var end int
		for end < len(text) && text[end] != mark && text[end] != '\n' && (mark != ' ' || text[end] != '\t') {
			end++
		}
		cell := quoted + text[:end]
		// A comment may follow a number.
		before, _, hasComment := strings.Cut(cell, " #")
		if hasComment && quoted == "" && len(cells) > 0 && IsNumber(strings.TrimSpace(before)) {
			_, rest, _ = strings.Cut(text, "\n")
			return append(cells, strings.TrimSpace(before)), rest, nil
		}
		cells = append(cells, strings.TrimSpace(cell))
		if end == len(text) || text[end] == '\n' {
			return cells, text[min(end+1, len(text)):], nil
		}
		text = text[end+1:]
	}
	return nil, "", CheckWidth(len(cells))
}

// CheckWidth refuses a row of too many cells.
func CheckWidth(cells int) error {
	if cells > longestRow {
		return decode.TooLarge("the row has more than %s; give a point to a row", decode.Count(longestRow, "cell"))
	}
	return nil
}

func cutQuoted(text string) (content, rest string, err error) {
	for end := 1; ; end++ {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", "", decode.Invalid("a quotation mark is never closed; close or remove it")
		}
		end += next + 1
		if end == len(text) || text[end] != '"' {
			return strings.ReplaceAll(text[1:end-1], `""`, `"`), text[end:], nil
		}
	}
}
