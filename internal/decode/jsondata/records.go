package jsondata

import (
	"slices"

	"github.com/tidwall/gjson"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// aligner puts the values of objects in the order of some keys.
type aligner struct {
	keys   []string
	places map[string]int
	// filled has, for each key, the number of the last object that had it.
	filled  []int
	objects int
}

func newAligner(keys []string) *aligner { return &aligner{keys: keys, filled: make([]int, len(keys))} }

// fill leaves the cells of keys that the object lacks as they are.
func (a *aligner) fill(cells []string, value gjson.Result, noun string) error {
	if !value.IsObject() {
		return errMixed()
	}
	a.objects++
	place := 0
	for key, member := range value.ForEach {
		if place == len(a.keys) || key.Str != a.keys[place] {
			var known bool
			place, known = a.find(key.Str)
			if !known {
				return decode.Invalid("%s %d has keys that the first lacks: %s; give every %[1]s the same keys", noun,
					a.objects-1, decode.Shorten(key.Str, decode.ShownLength))
			}
		}
		if a.filled[place] == a.objects {
			return errTwice(key.Str)
		}
		cells[place] = textOf(member)
		a.filled[place] = a.objects
		place++
	}
	return nil
}

func (a *aligner) find(key string) (place int, ok bool) {
	if a.places == nil {
		a.places = make(map[string]int, len(a.keys))
		for k, known := range a.keys {
			a.places[decode.FoldName(known)] = k
		}
	}
	place, ok = a.places[decode.FoldName(key)]
	return place, ok
}

func sortedNaturally(keys []string) []string {
	sorted := slices.Clone(keys)
	decode.SortNaturally(sorted, decode.FoldName)
	return sorted
}

// recordsTable reads [{"x": 0, "y": 1}, …], as pandas and JavaScript write a table, or such an object to a line.
func recordsTable(list gjson.Result, names []string, isLines bool) (*table.Table, error) {
	if isLines {
		return tableOfRecords("JSON Lines", list, names)
	}
	return tableOfRecords("JSON records", list, sortedNaturally(names))
}

// schemaTable reads pandas' orient="table", whose schema lists the columns of its records.
func schemaTable(o object) (*table.Table, error) {
	var names []string
	for _, field := range o.get("schema").Get("fields").ForEach {
		names = append(names, textOf(field.Get("name")))
	}
	record := first(o.get("data"))
	if record.Exists() && newAligner(names).fill(make([]string, len(names)), record, "record") != nil {
		return nil, decode.Invalid(`the records in "data" do not have the fields that "schema" lists; ` +
			`save the table again`)
	}
	t, err := tableOfRecords("JSON table", o.get("data"), names)
	if err == nil && len(names) > 1 && names[0] == "index" {
		// The index has no name of its own, and so has none in pandas' CSV either.
		t.Header = slices.Concat([]string{""}, names[1:])
	}
	return t, err
}

func tableOfRecords(source string, list gjson.Result, names []string) (*table.Table, error) {
	t := &table.Table{Source: source, Header: names, StoresNumbers: true}
	t.Rows = func(yield func(table.Row, error) bool) {
		columns := newAligner(names)
		for i, record := range list.ForEach {
			row := table.Row{Number: int(i.Num) + 1, Cells: make([]string, len(names))}
			err := columns.fill(row.Cells, record, "record")
			if !yield(row, err) {
				return
			}
		}
	}
	return t, table.CheckWidth(len(names))
}

// valuesTable reads [[0, 1], …], which is pandas' orient="values".
func valuesTable(list gjson.Result) *table.Table {
	t := &table.Table{Source: "JSON rows", StoresNumbers: true}
	t.Rows = func(yield func(table.Row, error) bool) {
		for i, values := range list.ForEach {
			row := table.Row{Number: int(i.Num) + 1, Cells: appendCells(nil, values)}
			if !yield(row, table.CheckWidth(len(row.Cells))) {
				return
			}
		}
	}
	return t
}

// appendCells takes a value that is no list for a list of one.
func appendCells(cells []string, list gjson.Result) []string {
	for _, item := range list.ForEach {
		cells = append(cells, textOf(item))
	}
	return cells
}
