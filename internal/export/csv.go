package export

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/barycenter/barycenter/internal/task"
)

// TableCSV writes a header, and then each row of numbers behind its own words. No text can run as a formula.
func TableCSV(w io.Writer, header []string, rows task.Table, words func(row int) []string) error {
	out := csv.NewWriter(w)
	_ = out.Write(texts(header)) // The writer keeps its first error for later writes.
	err := rows.Each(0, rows.Rows, func(i int, row []float64) error {
		return out.Write(append(texts(words(i)), numbers(row)...))
	})
	if err != nil {
		return err
	}
	out.Flush()
	return out.Error()
}

// number returns the shortest text that reads back as x.
func number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func numbers(values []float64) []string {
	cells := make([]string, len(values))
	for i, x := range values {
		cells[i] = number(x)
	}
	return cells
}

// formulaStart finds where a spreadsheet could begin a formula: at the start of a cell, or after a character at
// which it splits cells in some locales.
var formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([ "]*[=+\-@])`)

// text keeps a spreadsheet from running a user's words as a formula.
func text(cell string) string {
	// A plain number may start with a sign.
	if strings.Trim(cell, "+-.0123456789") == "" {
		if _, err := strconv.ParseFloat(cell, 64); err == nil {
			return cell
		}
	}
	startsWithSeparator := strings.IndexAny(cell, "\t\r\n") == 0
	if startsWithSeparator {
		cell = "'" + cell
	}
	return formulaStart.ReplaceAllString(cell, "$1'$2")
}

func texts(cells []string) []string {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		safe[i] = text(cell)
	}
	return safe
}

// Printable blanks control characters, on which a terminal would act even between quotes.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
