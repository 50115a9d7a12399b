package jsondata

import (
	"cmp"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// Frame is cells under the names of their columns and rows, as pandas holds a table.
type Frame struct {
	Source  string
	Columns []string
	// Index is nil if the rows have no names.
	Index []string
	// MayBeTransposed tells that the layout does not say which names are the columns', as with an object of objects.
	MayBeTransposed bool
	// cells has one row after another or, if byColumn, one column after another.
	cells    []string
	byColumn bool
}

// seriesColumn is what pandas calls the column of a Series without a name.
const seriesColumn = "values"

func frameOf(o object) (*Frame, error) {
	some := gjson.Parse(o.values[0])
	switch {
	case o.get("data").IsArray() && len(o.others("columns", "name", "index", "data")) == 0 && len(o.keys) > 1:
		return splitFrame(o)
	case some.IsObject():
		return keyedFrame(o)
	case some.IsArray():
		return listsFrame(o)
	}
	// These are the values of a Series, or the one line of JSON Lines.
	f := &Frame{Source: "JSON values", Columns: []string{seriesColumn}, Index: o.keys, MayBeTransposed: true}
	for k, raw := range o.values {
		value := gjson.Parse(raw)
		if value.Type == gjson.JSON {
			return nil, decode.Invalid(`the JSON has no "points", and %s is not a single value like those before it; `+
				`write a measure as {"points": [[0, 0], [1, 0]]}`, decode.Quote(o.keys[k]))
		}
		f.cells = append(f.cells, textOf(value))
	}
	return f, nil
}

// splitFrame reads {"columns": ["x", "y"], "index": [0, …], "data": [[0, 1], …]}, and a Series' with "name".
func splitFrame(o object) (*Frame, error) {
	f := &Frame{
		Source:  "JSON columns and data",
		Columns: appendCells(nil, o.get("columns")),
		Index:   appendCells(nil, o.get("index")),
	}
	if len(f.Columns) == 0 {
		f.Columns = []string{cmp.Or(textOf(o.get("name")), seriesColumn)}
	}
	rows := 0
	for _, values := range o.get("data").ForEach {
		rows++
		f.cells = appendCells(f.cells, values)
		if len(f.cells) != rows*len(f.Columns) {
			return nil, decode.Invalid("the row does not have one value for each of the %s; mend it",
				decode.Count(len(f.Columns), "column")).At(rows, "")
		}
	}
	if len(f.Index) != rows {
		f.Index = nil
	}
	return f, nil
}

// columnOrder sorts the columns of an object with "x" by name, as those of records are, and leaves others in order.
func columnOrder(o object) []string {
	if o.get("x").Exists() {
		return sortedNaturally(o.keys)
	}
	return o.keys
}

// keyedFrame reads {"x": {"0": 0, "1": 1}, "y": {"0": 2, "1": 3}}. pandas' orient="index" is its transpose.
func keyedFrame(o object) (*Frame, error) {
	inner, err := parseObject(gjson.Parse(o.values[0]))
	if err != nil {
		return nil, err
	}
	f := &Frame{
		Source: "JSON columns", Columns: columnOrder(o), Index: inner.keys, MayBeTransposed: true, byColumn: true,
	}
	// Every cell takes at least `"":0,` of the text, unless many are left out.
	var length int
	for _, raw := range o.values {
		length += len(raw)
	}
	if len(f.Columns)*len(f.Index) > length {
		return nil, decode.Invalid("the objects do not have the same keys; give each one value for each point")
	}
	f.cells = make([]string, len(f.Columns)*len(f.Index))
	rows := newAligner(f.Index)
	for k, name := range f.Columns {
		if err := rows.fill(f.cells[k*len(f.Index):], o.get(decode.FoldName(name)), "object"); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// listsFrame reads {"x": [0, 1], "y": [2, 3]}.
func listsFrame(o object) (*Frame, error) {
	f := &Frame{Source: "JSON columns", Columns: columnOrder(o), byColumn: true}
	var rows int
	for k, name := range f.Columns {
		list := o.get(decode.FoldName(name))
		f.cells = appendCells(f.cells, list)
		if k == 0 {
			rows = len(f.cells)
		}
		if !list.IsArray() || len(f.cells) != (k+1)*rows {
			return nil, decode.Invalid("%s is not a list as long as the others; give each key one value for each point",
				decode.Quote(name))
		}
	}
	return f, nil
}

// Transposed swaps the rows and columns of a frame that MayBeTransposed.
func (f *Frame) Transposed() *Frame {
	return &Frame{Source: "JSON records", Columns: f.Index, Index: f.Columns, cells: f.cells, byColumn: !f.byColumn}
}

// Table may add the index as a first column without a name.
func (f *Frame) Table(withIndex bool) (table.Table, error) {
	t := table.Table{Source: f.Source, Header: f.Columns, StoresNumbers: true}
	if withIndex {
		t.Header = slices.Concat([]string{""}, f.Columns)
	}
	width := len(f.Columns)
	rows := len(f.cells) / max(width, 1)
	down, across := width, 1
	if f.byColumn {
		down, across = 1, rows
	}
	t.Rows = func(yield func(table.Row, error) bool) {
		for i := range rows {
			cells := make([]string, 0, len(t.Header))
			if withIndex {
				cells = append(cells, f.Index[i])
			}
			for k := range width {
				cells = append(cells, f.cells[i*down+k*across])
			}
			if !yield(table.Row{Number: i + 1, Cells: cells}, nil) {
				return
			}
		}
	}
	return t, table.CheckWidth(width)
}
