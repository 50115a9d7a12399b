package tables

import (
	"cmp"
	"iter"
	"strings"

	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// SplitWide splits delimited text that has very long rows, as a cost matrix does. It yields the rows that are no
// comments, without empty cells at their ends.
func SplitWide(r *session.Session, text string) iter.Seq2[table.Row, error] {
	text = lineEnds.Replace(text)
	if hint := separatorHint.FindString(text); hint != "" {
		text = text[len(hint)-1:]
	}
	if !strings.Contains(text, "\n") && strings.Contains(text, ",") {
		text = strings.ReplaceAll(text, ";", "\n") // As a list of points is written on one line.
	}
	// The rows are long, so a few tell the delimiter.
	const headBytes = 1 << 18
	head := text
	if end := strings.IndexByte(text[min(len(text), headBytes):], '\n'); end >= 0 {
		head = text[:headBytes+end]
	}
	rows := table.Split(text, guessDelimiter(head, false).mark)
	return func(yield func(table.Row, error) bool) {
		for row, err := range rows {
			row.Cells = filled(row.Cells)
			if !row.Comment && !yield(row, cmp.Or(err, r.Context.Err())) {
				return
			}
		}
	}
}

// filled drops the empty cells at the end of a row.
func filled(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
