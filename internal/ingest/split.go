package ingest

import (
	"iter"
	"slices"
	"strings"
	"unicode"
)

// longestRow bounds the memory of one row. It is the width of a spreadsheet.
const longestRow = 16_384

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
