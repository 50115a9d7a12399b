package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// schema is a table whose form has been found.
type schema struct {
	table.Table
	name string
	// start is the number of the first row of points, and titles counts the rows above it that are no header.
	start, titles int
	width         int

	// commented marks a header that stood in a comment.
	commented bool
	// layout is empty where a row is a point.
	layout ArrayLayout
	roles
	// places says that the axes are a latitude and a longitude.
	places bool
}

func (r *reader) readTable(name string, t table.Table) ([]*entry, error) {
	s := &schema{Table: t, name: name, roles: roles{mass: absent, measure: absent, label: absent}}
	top, err := table.FirstRows(t.Rows)
	if err != nil {
		return nil, err
	}
	// Rows that only look like comments count towards the table's form.
	if first := slices.IndexFunc(top, func(r table.Row) bool { return !r.Comment }); first >= 0 {
		for i := first + 1; i < len(top); i++ {
			top[i].Comment = s.isComment(top[i], top[first].Cells)
		}
	}
	if err := r.findHeader(s, top); err != nil {
		return nil, err
	}
	rows, err := table.FirstRows(s.body())
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errNoNumbers()
	}
	s.width = max(s.width, len(shapeOf(s.Header)))
	defer r.preview(s, rows)
	defer func(given Options) { r.options = given }(r.options)
	r.options = r.optionsFor(s)
	if err := r.assignColumns(s, rows); err != nil {
		return nil, err
	}
	header := fmt.Sprintf("%d %q", s.width, s.Header)
	if like := r.agreed[header]; like != nil && like.compare(s.roles) != 0 {
		s.roles = like.roles
		r.warnOf(name, "The columns of %s were given the roles that they have in %s, which has the same header. To choose them, set columns.", like.file)
	}
	r.findBins(s, rows)
	if err := r.findPlaces(s); err != nil {
		return nil, err
	}
	mark, err := r.findDecimalMark(s)
	if err != nil {
		return nil, err
	}
	if s.layout != "" {
		return r.readMatrix(s, mark)
	}
	if len(s.axes) > r.limits.Dimension {
		return nil, r.limits.checkDimension(len(s.axes))
	}
	groups, err := r.collect(s, mark)
	if err != nil {
		return nil, err
	}
	doubted := s.places || r.doubtTable(s, rows, groups[0].cloud)
	entries, err := r.groupEntries(s, groups, s.describe(mark))
	kind := &tableKind{header, name, s.roles}
	for _, e := range entries {
		if e.commented, e.plainColumns = s.commented, !doubted; s.Header != nil {
			e.table = kind
		}
	}
	return entries, err
}

// body yields the rows of points: no comments, and no repeats of the header, which joined files have.
func (s *schema) body() iter.Seq2[table.Row, error] {
	repeatsHeader := func(r table.Row) bool {
		return s.Header != nil && slices.EqualFunc(r.Cells, s.Header, strings.EqualFold) && strings.Contains(shapeOf(r.Cells), textCell)
	}
	return func(yield func(table.Row, error) bool) {
		for current, err := range s.Rows {
			if err == nil && (current.Number < s.start || s.isComment(current, s.Header) || repeatsHeader(current)) {
				continue
			}
			if !yield(current, err) {
				return
			}
		}
	}
}

// isComment tells a comment from a row of a measure that is named as in "#1".
func (s *schema) isComment(r table.Row, header []string) bool {
	if !r.Comment || len(header) == 0 {
		return r.Comment
	}
	role := roleOf(plainName(header[0]))
	namesRows := role == measureRole || role == labelRole || s.measure == 0 || s.label == 0
	isName := len(r.Cells[0]) > 1 && r.Cells[0][0] == '#' && r.Cells[0][1] != ' '
	return !namesRows || !isName || len(r.Cells) != len(header) || !slices.ContainsFunc(r.Cells[1:], table.IsNumber)
}

// key is the column that splits the table into measures.
func (s *schema) key() int {
	if s.measure == absent {
		return s.label
	}
	return s.measure
}

func (s *schema) numeric() []int {
	if s.mass == absent {
		return s.axes
	}
	return append(slices.Clip(s.axes), s.mass)
}

func (s *schema) anyCell(columns []int, holds func(string) bool) bool {
	for current, err := range s.body() {
		if err == nil && slices.ContainsFunc(columns, func(column int) bool { return holds(current.Cell(column)) }) {
			return true
		}
	}
	return false
}

// readWorkbook reads each visible sheet that has numbers as a table.
func (r *reader) readWorkbook(doc document) (entries []*entry, err error) {
	book, err := table.OpenWorkbook(doc.data, r.limits.UnpackedBytes)
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, book.Close()) }()

	sheets := slices.DeleteFunc(book.GetSheetList(), func(sheet string) bool {
		if isSet(r.options.Sheet) {
			return !strings.EqualFold(sheet, r.options.Sheet)
		}
		return !book.Shows(sheet)
	})
	if len(sheets) == 0 && isSet(r.options.Sheet) {
		return nil, decode.Invalid("there is no sheet %s; set sheet to one of %s", decode.Quote(r.options.Sheet), decode.List(book.GetSheetList())).SettledBy("sheet")
	}
	for _, sheet := range sheets {
		name := doc.name
		if len(sheets) > 1 {
			name = decode.Part(name, sheet)
		}
		t, err := book.Sheet(sheet)
		if err != nil {
			return nil, decode.InFile(name, err)
		}
		found, err := r.readTable(name, t)
		if e, ok := errors.AsType[*Error](err); ok && e.Reason == noNumbersReason {
			r.warnf("%s has no numbers, and was skipped.", name)
			continue
		}
		if err != nil {
			return nil, decode.InFile(name, err)
		}
		entries = append(entries, found...)
	}
	if len(entries) == 0 {
		return nil, errNoNumbers()
	}
	return entries, nil
}
