package ingest

import (
	"iter"
	"slices"
	"strings"
)

// row is a row of a table that is not empty. Its cells have no padding.
type row struct {
	number  int
	cells   []string
	comment bool
	// text is the whole line of a comment.
	text string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) isEmpty() bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" })
}

// table is rows of cells, from text, a workbook or JSON.
type table struct {
	name, source string
	// rows can be walked more than once.
	rows      iter.Seq2[row, error]
	delimiter byte
	// header is set where the format fixes it.
	header []string
	// storesNumbers marks a format whose numbers have a decimal point in every locale. Only those that were typed
	// as text can have a comma.
	storesNumbers bool
}

// sheet is a table whose form has been found.
type sheet struct {
	table
	// start is the number of the first row of points, and titles counts the rows above it that are no header.
	start, titles int
	width         int

	axes                 []int
	mass, measure, label int
	// ignored columns hold something else, and blank ones nothing in the first rows.
	ignored, blank []int
}

func (r *reader) readTable(t table) ([]*entry, error) {
	s := &sheet{table: t, mass: absent, measure: absent, label: absent}
	top, err := firstRows(t.rows)
	if err != nil {
		return nil, err
	}
	// Rows that only look like comments count towards the table's form.
	if first := slices.IndexFunc(top, func(r row) bool { return !r.comment }); first >= 0 {
		for i := first + 1; i < len(top); i++ {
			top[i].comment = s.isComment(top[i], top[first].cells)
		}
	}
	if err := r.findHeader(s, top); err != nil {
		return nil, err
	}
	sample, err := firstRows(s.body())
	if err != nil {
		return nil, err
	}
	if len(sample) == 0 {
		return nil, errNoNumbers()
	}
	if err := r.assignColumns(s, sample); err != nil {
		return nil, err
	}
	mark, err := r.findDecimalMark(s)
	if err != nil {
		return nil, err
	}
	groups, err := r.collect(s, mark)
	if err != nil {
		return nil, err
	}
	return r.groupEntries(s, groups, s.describe(mark))
}

// firstRows returns a sample, in which a long run of comments leaves room for data.
func firstRows(rows iter.Seq2[row, error]) ([]row, error) {
	var sample []row
	var comments int
	for current, err := range rows {
		if err != nil {
			return nil, err
		}
		if current.comment {
			if comments++; comments > sampleRows {
				comments--
				oldest := slices.IndexFunc(sample, func(r row) bool { return r.comment })
				sample = slices.Delete(sample, oldest, oldest+1)
			}
		}
		sample = append(sample, current)
		if len(sample)-comments == sampleRows {
			break
		}
	}
	return sample, nil
}

// body yields the rows of points: no comments, and no repeats of the header, which joined files have.
func (s *sheet) body() iter.Seq2[row, error] {
	repeatsHeader := func(r row) bool {
		return s.header != nil && slices.EqualFunc(r.cells, s.header, strings.EqualFold) && strings.Contains(shapeOf(r.cells), textCell)
	}
	return func(yield func(row, error) bool) {
		for current, err := range s.rows {
			if err == nil && (current.number < s.start || s.isComment(current, s.header) || repeatsHeader(current)) {
				continue
			}
			if !yield(current, err) {
				return
			}
		}
	}
}

// isComment tells a comment from a row of a measure that is named as in "#1".
func (s *sheet) isComment(r row, header []string) bool {
	if !r.comment || len(header) == 0 {
		return r.comment
	}
	role := roleOf(plainName(header[0]))
	namesRows := role == measureRole || role == labelRole || s.measure == 0 || s.label == 0
	isName := len(r.cells[0]) > 1 && r.cells[0][0] == '#' && r.cells[0][1] != ' '
	return !namesRows || !isName || len(r.cells) != len(header) || !slices.ContainsFunc(r.cells[1:], isNumber)
}

// key is the column that splits the table into measures.
func (s *sheet) key() int {
	if s.measure == absent {
		return s.label
	}
	return s.measure
}

func (s *sheet) numeric() []int {
	if s.mass == absent {
		return s.axes
	}
	return append(slices.Clip(s.axes), s.mass)
}

func (s *sheet) anyNumericCell(holds func(string) bool) bool {
	columns := s.numeric()
	for current, err := range s.body() {
		if err == nil && slices.ContainsFunc(columns, func(column int) bool { return holds(current.cell(column)) }) {
			return true
		}
	}
	return false
}
