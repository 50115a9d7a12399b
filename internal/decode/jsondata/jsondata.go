// Package jsondata decodes measures and tables in JSON and JSON Lines.
package jsondata

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// Points is a measure as JSON gives it.
type Points struct {
	Points [][]float64 `json:"points" required:"false" doc:"The coordinates of each point. On a line, [1, 2] will do for [[1], [2]]. Under the cost matrix, masses alone will do."`
	Masses []float64   `json:"masses,omitempty" doc:"One for each point, and equal by default. They are normalised."`
	Name   string      `json:"name,omitempty"`
	Label  string      `json:"label,omitempty" doc:"The class, in a classification."`
}

// Document is a frame, a table or measures. A bare list of points is both a table and a measure.
type Document struct {
	Frame    *Frame
	Table    *table.Table
	Measures []Points
	// Unused has, for each object with keys that mean nothing here, those keys.
	Unused [][]string
}

var (
	massKeys = []string{"masses", "mass", "weights"}
	// measureKeys are those of a measure, but for its masses.
	measureKeys = []string{"points", "name", "label"}
)

// Decode reads a measure, a list of them, or an object with that list under "measures". A measure is an object with
// "points", or a bare list of points. Other objects are the layouts of pandas' to_json. A frame may hold up to
// mostValues. Size is what Scan found.
func Decode(file string, text []byte, size Size, mostValues int) (d Document, err error) {
	value, isLines, err := parse(text)
	if err != nil {
		return d, err
	}
	if value.IsObject() {
		o, err := parseObject(value)
		switch {
		case err != nil:
			return d, err
		case o.get("measures").IsArray() && !o.get("x").Exists():
			value = o.get("measures")
			d.noteUnused(o.others("measures"))
		case o.get("schema").Get("fields").IsArray() && o.get("data").IsArray():
			d.Table, err = schemaTable(o)
			return d, err
		case isMeasure(o):
		case size.Commas > mostValues:
			return d, decode.TooLarge("JSON columns may hold at most %s in all; save the table as CSV",
				decode.Count(mostValues, "value"))
		default:
			d.Frame, err = frameOf(o)
			return d, err
		}
	}
	switch item := first(value); {
	case value.IsObject():
		return d, d.addMeasure(value, size)
	case item.IsObject():
		o, err := parseObject(item)
		if err == nil && !isMeasure(o) {
			d.Table, err = recordsTable(value, o.keys, isLines)
		}
		if err != nil || d.Table != nil {
			return d, err
		}
	case !first(item).IsArray():
		d.Table = valuesTable(value)
		err = d.addMeasure(value, size)
		if err != nil && holdsText(item) {
			return Document{Table: d.Table}, nil
		}
		return d, err
	}
	for i, item := range value.ForEach {
		if err := d.addMeasure(item, size); err != nil {
			return d, decode.InFile(decode.Part(file, strconv.Itoa(int(i.Num))), err)
		}
	}
	return d, nil
}

// isMeasure also holds for what is nothing else, so that the message shows how to write a measure.
func isMeasure(o object) bool {
	points := o.get("points")
	switch {
	case points.Exists():
		// A table may have a column of that name.
		return !points.IsObject() && (points.Type != gjson.Number || len(o.keys) == 1)
	case o.get("x").Exists(), o.get("columns").IsArray() && o.get("data").IsArray():
		return false
	case o.get(massKeys...).IsArray() && len(o.others(slices.Concat(massKeys, measureKeys)...)) == 0, len(o.keys) == 0:
		return true
	}
	return first(gjson.Parse(o.values[0])).Type == gjson.JSON
}

func holdsText(row gjson.Result) bool {
	isText := func(cell gjson.Result) bool { return cell.Type != gjson.Number && cell.Type != gjson.JSON }
	return row.IsArray() && slices.ContainsFunc(row.Array(), isText)
}

func (d *Document) noteUnused(keys []string) {
	if len(keys) > 0 {
		d.Unused = append(d.Unused, keys)
	}
}

func (d *Document) addMeasure(value gjson.Result, size Size) (err error) {
	if size.Null != nil {
		return size.Null
	}
	var p Points
	if value.IsObject() {
		o, err := parseObject(value)
		if err != nil {
			return err
		}
		masses := o.get(massKeys...)
		value = o.get("points")
		if !value.Exists() && !masses.Exists() {
			return decode.Invalid(`the JSON has no "points"; write a measure as {"points": ` +
				`[[0, 0], [1, 0]], "masses": [1, 3]}`)
		}
		var wrong gjson.Result
		p.Masses, wrong = appendNumbers(nil, masses)
		if wrong.Exists() {
			return decode.Invalid("the masses are not a list of finite numbers; write them as [1, 3]")
		}
		// A part of the text would keep all of it in memory.
		p.Name, p.Label = strings.Clone(textOf(o.get("name"))), strings.Clone(textOf(o.get("label")))
		used := slices.IndexFunc(massKeys, func(key string) bool { return o.get(key).Exists() })
		d.noteUnused(o.others(slices.Concat(measureKeys, massKeys[:used+1])...))
	}
	p.Points, err = pointsOf(value)
	d.Measures = append(d.Measures, p)
	return err
}

var typeNames = map[gjson.Type]string{
	gjson.String: "string",
	gjson.Number: "number",
	gjson.JSON:   "list or object",
	gjson.True:   "bool",
	gjson.False:  "bool",
}

// pointsOf reads a list of points, or of numbers on a line.
func pointsOf(list gjson.Result) ([][]float64, error) {
	mistyped := func(value gjson.Result) error {
		return decode.Invalid("the points hold a JSON %s where a finite number or a list of them belongs; "+
			"write them as [[0, 0], [1, 0]]", typeNames[value.Type])
	}
	coords := make([]float64, 0, strings.Count(list.Raw, ",")+1)
	if !list.IsArray() || !first(list).IsArray() {
		coords, wrong := appendNumbers(coords, list)
		if wrong.Exists() {
			return nil, mistyped(wrong)
		}
		return slices.AppendSeq(make([][]float64, 0, len(coords)), slices.Chunk(coords, 1)), nil
	}
	points := make([][]float64, 0, strings.Count(list.Raw, "["))
	for _, point := range list.ForEach {
		start := len(coords)
		var wrong gjson.Result
		coords, wrong = appendNumbers(coords, point)
		if wrong.Exists() {
			return nil, mistyped(wrong)
		}
		points = append(points, slices.Clip(coords[start:]))
	}
	return points, nil
}

// appendNumbers takes null for no list, and returns the first value that is not what it should be.
func appendNumbers(numbers []float64, list gjson.Result) (_ []float64, wrong gjson.Result) {
	switch {
	case list.Type == gjson.Null:
		return numbers, wrong
	case !list.IsArray():
		return nil, list
	case numbers == nil:
		numbers = []float64{}
	}
	for _, item := range list.ForEach {
		if item.Type != gjson.Number {
			return nil, item
		}
		numbers = append(numbers, item.Num)
	}
	return numbers, wrong
}
