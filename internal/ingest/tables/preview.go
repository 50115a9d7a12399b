package tables

import (
	"cmp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// preview hands a table to Options.ShowTable, also if it was refused: that is when a user wants to see it.
func (r *Reader) preview(s *schema, rows []table.Row) {
	const shownRows, longestCell = 5, 24
	if r.options.ShowTable == nil {
		return
	}
	p := model.Preview{Name: model.Printable(s.name), File: r.file, Layout: cmp.Or(s.layout, model.LayoutPoints)}
	p.Columns = make([]model.PreviewColumn, s.width)
	for k := range p.Columns {
		c := model.PreviewColumn{Title: model.Printable(s.columnName(k)), Key: s.reference(k), Role: model.Ignored}
		for _, row := range rows[:min(len(rows), shownRows)] {
			cell := model.Printable(decode.Shorten(row.Cell(k), longestCell))
			c.Cells = append(c.Cells, strings.Clone(cell)) // A part of the text would keep all of it in memory.
		}
		// The table may have been refused before it had any coordinates.
		if s.axes == nil && slices.ContainsFunc(c.Cells, table.IsNumber) {
			c.Role = model.AsCoordinate
		}
		p.Columns[k] = c
	}
	columnsOf := map[model.Role][]int{
		model.AsCoordinate: s.axes,
		model.AsMass:       {s.mass},
		model.AsMeasure:    {s.measure},
		model.AsLabel:      {s.label},
	}
	for role, columns := range columnsOf {
		for _, k := range columns {
			if 0 <= k && k < len(p.Columns) {
				p.Columns[k].Role = role
			}
		}
	}
	r.options.ShowTable(p)
}
