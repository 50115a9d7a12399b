package ingest

import (
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// Role is what a column is used for.
type Role string

// The roles.
const (
	AsCoordinate Role = "coordinate"
	AsMass       Role = "mass"
	AsMeasure    Role = "measure"
	AsLabel      Role = "label"
	Ignored      Role = "ignored"
)

// Preview is the top of a table, as far as it was understood.
type Preview struct {
	Name string
	// File is as in an Origin.
	File int
	// Layout is LayoutPoints where a row is a point. Only then do the columns' roles say it all.
	Layout  ArrayLayout
	Columns []PreviewColumn
}

// PreviewColumn is a column with its first cells.
type PreviewColumn struct {
	// Key names the column in an option.
	Title, Key string
	Role       Role
	Cells      []string
}

// preview hands a table to Options.ShowTable, also if it was refused: that is when a user wants to see it.
func (r *reader) preview(s *schema, rows []table.Row) {
	const shownRows, longestCell = 5, 24
	if r.options.ShowTable == nil {
		return
	}
	p := Preview{Name: printable(s.name), File: r.file, Layout: LayoutPoints, Columns: make([]PreviewColumn, s.width)}
	if s.layout != "" {
		p.Layout = s.layout
	}
	for k := range p.Columns {
		c := PreviewColumn{Title: printable(s.columnName(k)), Key: s.reference(k), Role: Ignored}
		for _, row := range rows[:min(len(rows), shownRows)] {
			c.Cells = append(c.Cells, strings.Clone(printable(decode.Shorten(row.Cell(k), longestCell))))
		}
		// The table may have been refused before it had any coordinates.
		if s.axes == nil && slices.ContainsFunc(c.Cells, table.IsNumber) {
			c.Role = AsCoordinate
		}
		p.Columns[k] = c
	}
	for role, columns := range map[Role][]int{AsCoordinate: s.axes, AsMass: {s.mass}, AsMeasure: {s.measure}, AsLabel: {s.label}} {
		for _, k := range columns {
			if 0 <= k && k < len(p.Columns) {
				p.Columns[k].Role = role
			}
		}
	}
	r.options.ShowTable(p)
}
