package ingest

import (
	"encoding/json"
	"maps"
	"slices"
)

// keys are in natural order, since that of an object means nothing.
func (o jsonObject) keys() []string {
	keys := slices.Sorted(maps.Keys(o))
	sortNaturally(keys, func(key string) string { return key })
	return keys
}

// readRecords reads [{"x": 0, "y": 1}, …], as pandas and JavaScript write a table.
func (r *reader) readRecords(file string, items []json.RawMessage) ([]*entry, error) {
	first, err := parseObject(items[0])
	if err != nil {
		return nil, err
	}
	names := first.keys()
	t := table{name: file, source: "JSON records", header: names, storesNumbers: true}
	t.rows = func(yield func(row, error) bool) {
		for i, item := range items {
			record, err := parseObject(item)
			cells := make([]string, len(names))
			for k, name := range names {
				value, _ := record.take(name)
				cells[k] = scalarText(value)
			}
			if err == nil && len(record) > 0 {
				err = wrong("record %d has keys that the first lacks: %s; give every record the same keys", i, list(record.keys()))
			}
			if !yield(row{number: i + 1, cells: cells}, err) {
				return
			}
		}
	}
	return r.readTable(t)
}

// readColumns reads {"x": [0, 1], "y": [2, 3]}, and pandas' {"x": {"0": 0, "1": 1}, "y": {"0": 2, "1": 3}}.
func (r *reader) readColumns(file string, object jsonObject) ([]*entry, error) {
	t := table{name: file, source: "JSON columns", header: object.keys(), storesNumbers: true}
	columns := make([][]json.RawMessage, len(t.header))
	var index []string
	for k, name := range t.header {
		var indexed jsonObject
		var err error
		if object[name][0] != '{' {
			err = json.Unmarshal(object[name], &columns[k])
		} else if indexed, err = parseObject(object[name]); err != nil {
			return nil, err
		} else if index == nil {
			index = indexed.keys()
		}
		for _, key := range index[:min(len(index), len(indexed))] {
			columns[k] = append(columns[k], indexed[key])
		}
		if err != nil || len(columns[k]) != len(columns[0]) || len(indexed) > len(index) {
			return nil, wrong("%s is not a list as long as the others; give each key one value for each point", quote(name))
		}
	}
	t.rows = func(yield func(row, error) bool) {
		for i := range columns[0] {
			cells := make([]string, len(columns))
			for k, column := range columns {
				cells[k] = scalarText(column[i])
			}
			if !yield(row{number: i + 1, cells: cells}, nil) {
				return
			}
		}
	}
	return r.readTable(t)
}
