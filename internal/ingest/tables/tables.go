// Package tables guesses how to read rows and columns: the delimiter, the header, the decimal mark, the role of each
// column, and whether a row is a point at all. Any format that decodes to a [table.Table] is read alike.
package tables

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// Reader reads the tables of one file.
type Reader struct {
	*session.Session
	// options are the session's, less those that name a column which the current table lacks.
	options   model.Options
	agreement *Agreement
	// file is the File of the tables' Origin.
	file int
}

// NewReader returns a reader for a file. All the readers of a request share one agreement.
func NewReader(r *session.Session, agreement *Agreement, file int) *Reader {
	return &Reader{Session: r, options: r.Options, agreement: agreement, file: file}
}

// schema is a table with what has been found of its form: its header, its layout and the roles of its columns.
type schema struct {
	table.Table
	name string
	// start is the number of the first row of points, and titles counts the rows above it that are no header.
	start, titles int
	width         int

	// commented marks a header that stood in a comment.
	commented bool
	// layout is empty where a row is a point.
	layout model.ArrayLayout
	roles
	// places says that the axes are a latitude and a longitude.
	places bool
}

// Read returns the measures of a table.
func (r *Reader) Read(name string, t table.Table) ([]*session.Entry, error) {
	r.options = r.Options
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

	r.options = r.optionsFor(s)
	if err := r.assignColumns(s, rows); err != nil {
		return nil, err
	}
	// Tables with the same header are given the same roles.
	header := fmt.Sprintf("%d %q", s.width, s.Header)
	if like := r.agreement.agreed[header]; like != nil && like.compare(s.roles) != 0 {
		s.roles = like.roles
		r.WarnOf(name, "The columns of %s were given the roles that they have in %s, which has the same header. "+
			"To choose them, set columns.", like.file)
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
	if len(s.axes) > r.Limits.Dimension {
		return nil, r.Limits.CheckDimension(len(s.axes))
	}
	groups, err := r.collect(s, mark)
	if err != nil {
		return nil, err
	}
	doubted := s.places || r.doubtTable(s, rows, groups[0].Cloud)
	entries, err := r.groupEntries(s, groups, s.describe(mark))
	for _, e := range entries {
		e.Commented = s.commented
		e.PlainColumns = !doubted
	}
	if s.Header != nil {
		r.agreement.record(entries, &tableKind{header, name, s.roles})
	}
	return entries, err
}

// body yields the rows of points: no comments, and no repeats of the header, which joined files have.
func (s *schema) body() iter.Seq2[table.Row, error] {
	repeatsHeader := func(r table.Row) bool {
		isSame := s.Header != nil && slices.EqualFunc(r.Cells, s.Header, strings.EqualFold)
		return isSame && strings.Contains(shapeOf(r.Cells), textCell)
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
	role := naming.RoleOf(naming.Plain(header[0]))
	namesRows := role == naming.Measure || role == naming.Label || s.measure == 0 || s.label == 0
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

// numeric lists the columns that must hold numbers.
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
