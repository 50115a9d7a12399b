// Package jsondata decodes measures and tables in JSON.
package jsondata

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// Points is a measure as JSON gives it.
type Points struct {
	Points [][]float64 `json:"points" doc:"The coordinates of each point."`
	Masses []float64   `json:"masses,omitempty" doc:"One for each point, and equal by default. They are normalised."`
	Name   string      `json:"name,omitempty"`
	Label  string      `json:"label,omitempty" doc:"The class, in a classification."`
}

var (
	jsonObjects = regexp.MustCompile(`^\s*\[\s*\{`)
	jsonClouds  = regexp.MustCompile(`^\s*\[\s*\[\s*\[`)
	jsonPoints  = regexp.MustCompile(`^\s*\[\s*\[`)
)

// mostKeys bounds the memory of one object. pandas gives each row of a column a key.
const mostKeys = 1_000_000

// jsonObject has its keys in lower case.
type jsonObject map[string]json.RawMessage

// Document is a table, or else measures.
type Document struct {
	Table    *table.Table
	Measures []Points
	// Unused has, for each object with keys that mean nothing here, those keys.
	Unused [][]string
}

// Decode reads a measure, a list of them, or an object with that list under "measures". A measure is an object with
// "points", or a bare list of points. A list of other objects is a table, and so is an object with "x", whose columns
// may hold so many values. Size is what Scan found.
func Decode(file string, text []byte, size Size, mostValues int) (d Document, err error) {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(struct{}))); ok {
		return d, decode.Invalid("the JSON is not valid: %v; mend it there", syntax).At(lineAt(text, int(syntax.Offset)), "")
	}
	text = bytes.TrimSpace(text)
	if text[0] == '{' {
		object, err := parseObject(text)
		if err != nil {
			return d, err
		}
		if object["x"] != nil && object["points"] == nil {
			if size.Commas > mostValues {
				return d, decode.TooLarge("JSON columns may hold at most %s in all; save the table as CSV", decode.Count(mostValues, "value"))
			}
			d.Table, err = columnsTable(object)
			return d, err
		}
		if measures, ok := object.take("measures"); ok {
			text = measures
			d.noteUnused(object)
		}
	}
	items := []json.RawMessage{text}
	if jsonObjects.Match(text) || jsonClouds.Match(text) {
		items = nil
		if err := json.Unmarshal(text, &items); err != nil {
			return d, err
		}
		if first, err := parseObject(items[0]); err == nil && first["points"] == nil {
			d.Table = recordsTable(items, first.keys())
			return d, nil
		}
	}
	d.Measures = make([]Points, len(items))
	for i, item := range items {
		if d.Measures[i], err = d.parseMeasure(item); err != nil && len(items) > 1 {
			return d, decode.InFile(decode.Part(file, strconv.Itoa(i)), err)
		}
	}
	return d, err
}

func (d *Document) noteUnused(rest jsonObject) {
	if len(rest) > 0 {
		d.Unused = append(d.Unused, rest.keys())
	}
}

func (d *Document) parseMeasure(text json.RawMessage) (Points, error) {
	var p Points
	points := text
	if text[0] == '{' {
		object, err := parseObject(text)
		if err != nil {
			return p, err
		}
		var ok bool
		if points, ok = object.take("points"); !ok {
			return p, decode.Invalid(`the JSON has no "points"; write a measure as {"points": [[0, 0], [1, 0]], "masses": [1, 3]}`)
		}
		if masses, ok := object.take("masses", "mass", "weights"); ok && json.Unmarshal(masses, &p.Masses) != nil {
			return p, decode.Invalid("the masses are not a list of finite numbers; write them as [1, 3]")
		}
		name, _ := object.take("name")
		label, _ := object.take("label")
		p.Name, p.Label = scalarText(name), scalarText(label)
		d.noteUnused(object)
	}
	var err error
	if jsonPoints.Match(points) {
		err = json.Unmarshal(points, &p.Points)
	} else {
		var values []float64
		err = json.Unmarshal(points, &values)
		p.Points = slices.Collect(slices.Chunk(values, 1))
	}
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return p, decode.Invalid("the points hold a JSON %s where a finite number or a list of them belongs; write them as [[0, 0], [1, 0]]", decode.Shorten(mistyped.Value, 40))
	}
	return p, err
}

func parseObject(text []byte) (jsonObject, error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	if start, err := decoder.Token(); err != nil || start != json.Delim('{') {
		return nil, decode.Invalid("a list mixes objects with other values; give every item the same form")
	}
	object := jsonObject{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		key = decode.FoldName(key)
		if object[key] != nil {
			return nil, decode.Invalid("the key %s appears twice in one object; keep one", decode.Quote(key))
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		if object[key] = value; len(object) > mostKeys {
			return nil, decode.TooLarge("an object has more than %s; give the points as a list", decode.Count(mostKeys, "key"))
		}
	}
	return object, nil
}

// take removes and returns the value of the first of keys that is there.
func (o jsonObject) take(keys ...string) (json.RawMessage, bool) {
	for _, key := range keys {
		if value, ok := o[key]; ok {
			delete(o, key)
			return value, true
		}
	}
	return nil, false
}

// scalarText returns a string's content, and a number as it is written.
func scalarText(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return strings.TrimSpace(text)
}

// Size is what decoding a text would take memory for.
type Size struct {
	// Containers counts lists and objects, and longest is the most commas in one of them.
	Containers, Commas, Longest int
}

// Scan measures text without decoding it. It refuses deep nesting, and a list with null.
func Scan(text []byte, maxDepth int) (Size, error) {
	type container struct {
		bracket byte
		commas  int
	}
	var size Size
	var open []container
	inString := false
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case inString && c == '\\':
			at++
		case c == '"':
			inString = !inString
		case inString:
		case c == '[' || c == '{':
			size.Containers++
			if open = append(open, container{bracket: c}); len(open) > maxDepth {
				return size, decode.TooLarge("the JSON is nested more than %d deep, which is the limit; a list of points needs far less", maxDepth)
			}
		case len(open) == 0:
		case c == ']' || c == '}':
			open = open[:len(open)-1]
		case c == ',':
			open[len(open)-1].commas++
			size.Commas, size.Longest = size.Commas+1, max(size.Longest, open[len(open)-1].commas)
		case open[len(open)-1].bracket == '[' && (c == 'n' || c == 'N' || c == 'I'):
			for _, word := range []string{"null", "NaN", "Infinity"} {
				if bytes.HasPrefix(text[at:], []byte(word)) {
					return size, decode.Invalid("a list holds %s; give a finite number, or leave the point out", word).At(lineAt(text, at), "")
				}
			}
		}
	}
	return size, nil
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:min(offset, len(text))], []byte("\n"))
}

// keys are in natural order, since that of an object means nothing.
func (o jsonObject) keys() []string {
	keys := slices.Sorted(maps.Keys(o))
	decode.SortNaturally(keys, func(key string) string { return key })
	return keys
}

// recordsTable reads [{"x": 0, "y": 1}, …], as pandas and JavaScript write a table.
func recordsTable(items []json.RawMessage, names []string) *table.Table {
	t := &table.Table{Source: "JSON records", Header: names, StoresNumbers: true}
	t.Rows = func(yield func(table.Row, error) bool) {
		for i, item := range items {
			record, err := parseObject(item)
			cells := make([]string, len(names))
			for k, name := range names {
				value, _ := record.take(name)
				cells[k] = scalarText(value)
			}
			if err == nil && len(record) > 0 {
				err = decode.Invalid("record %d has keys that the first lacks: %s; give every record the same keys", i, decode.List(record.keys()))
			}
			if !yield(table.Row{Number: i + 1, Cells: cells}, err) {
				return
			}
		}
	}
	return t
}

// columnsTable reads {"x": [0, 1], "y": [2, 3]}, and pandas' {"x": {"0": 0, "1": 1}, "y": {"0": 2, "1": 3}}.
func columnsTable(object jsonObject) (*table.Table, error) {
	t := &table.Table{Source: "JSON columns", Header: object.keys(), StoresNumbers: true}
	columns := make([][]json.RawMessage, len(t.Header))
	var index []string
	for k, name := range t.Header {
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
			return nil, decode.Invalid("%s is not a list as long as the others; give each key one value for each point", decode.Quote(name))
		}
	}
	t.Rows = func(yield func(table.Row, error) bool) {
		for i := range columns[0] {
			cells := make([]string, len(columns))
			for k, column := range columns {
				cells[k] = scalarText(column[i])
			}
			if !yield(table.Row{Number: i + 1, Cells: cells}, nil) {
				return
			}
		}
	}
	return t, nil
}
