package ingest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	jsonObjects = regexp.MustCompile(`^\s*\[\s*\{`)
	jsonClouds  = regexp.MustCompile(`^\s*\[\s*\[\s*\[`)
	jsonPoints  = regexp.MustCompile(`^\s*\[\s*\[`)
)

// mostKeys bounds the memory of one object. pandas gives each row of a column a key.
const mostKeys = 1_000_000

// jsonObject has its keys in lower case.
type jsonObject map[string]json.RawMessage

// readJSON reads a measure, a list of them, or an object with that list under "measures". A measure is an
// object with "points", or a bare list of points. A list of other objects is a table, and so is an object with "x".
func (r *reader) readJSON(file string, text []byte) ([]*entry, error) {
	size, err := scanJSON(text, r.limits.JSONDepth)
	if err = cmp.Or(err, size.check(r.limits)); err != nil {
		return nil, err
	}
	if !json.Valid(text) {
		var value json.RawMessage
		return nil, explainJSON(text, json.Unmarshal(text, &value))
	}
	text = bytes.TrimSpace(text)
	if text[0] == '{' {
		object, err := parseObject(text)
		if err != nil {
			return nil, err
		}
		if object["x"] != nil && object["points"] == nil {
			if size.commas > r.limits.Atoms {
				return nil, tooLarge("JSON columns may hold at most %s in all; save the table as CSV", count(r.limits.Atoms, "value"))
			}
			return r.readColumns(file, object)
		}
		if measures, ok := object.take("measures"); ok {
			r.warnOfUnused(file, object)
			text = measures
		}
	}
	items := []json.RawMessage{text}
	if jsonObjects.Match(text) || jsonClouds.Match(text) {
		items = nil
		if err := json.Unmarshal(text, &items); err != nil {
			return nil, err
		}
		if first, err := parseObject(items[0]); err == nil && first["points"] == nil {
			return r.readRecords(file, items)
		}
	}
	return r.readMeasures(file, items)
}

func (r *reader) readMeasures(file string, items []json.RawMessage) ([]*entry, error) {
	measures := make([]Points, len(items))
	var labels []string
	for i, item := range items {
		var err error
		if measures[i], err = r.parseMeasure(file, item); err != nil {
			if len(items) > 1 {
				err = inFile(part(file, strconv.Itoa(i)), err)
			}
			return nil, err
		}
		labels = append(labels, measures[i].Label)
	}
	return r.takeEach(file, len(items), labels, func(i int, name string) (*entry, error) { return r.readPoints(measures[i], name) })
}

func (r *reader) parseMeasure(file string, text json.RawMessage) (Points, error) {
	var p Points
	points := text
	if text[0] == '{' {
		object, err := parseObject(text)
		if err != nil {
			return p, err
		}
		var ok bool
		if points, ok = object.take("points"); !ok {
			return p, wrong(`the JSON has no "points"; write a measure as {"points": [[0, 0], [1, 0]], "masses": [1, 3]}`)
		}
		if masses, ok := object.take("masses", "mass", "weights"); ok && json.Unmarshal(masses, &p.Masses) != nil {
			return p, wrong("the masses are not a list of finite numbers; write them as [1, 3]")
		}
		name, _ := object.take("name")
		label, _ := object.take("label")
		p.Name, p.Label = scalarText(name), scalarText(label)
		r.warnOfUnused(file, object)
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
		return p, wrong("the points hold a JSON %s where a finite number or a list of them belongs; write them as [[0, 0], [1, 0]]", shorten(mistyped.Value, 40))
	}
	return p, err
}

func parseObject(text []byte) (jsonObject, error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	if start, err := decoder.Token(); err != nil || start != json.Delim('{') {
		return nil, wrong("a list mixes objects with other values; give every item the same form")
	}
	object := jsonObject{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		key = foldName(key)
		if object[key] != nil {
			return nil, wrong("the key %s appears twice in one object; keep one", quote(key))
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		if object[key] = value; len(object) > mostKeys {
			return nil, tooLarge("an object has more than %s; give the points as a list", count(mostKeys, "key"))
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

func (r *reader) warnOfUnused(file string, rest jsonObject) {
	if len(rest) > 0 {
		r.warnf("Only measures are read from %s, and these keys were ignored: %s.", file, list(rest.keys()))
	}
}

// scalarText returns a string's content, and a number as it is written.
func scalarText(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return strings.TrimSpace(text)
}

func explainJSON(text []byte, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return wrong("the JSON is not valid: %v; mend it there", syntax).at(lineAt(text, int(syntax.Offset)), "")
	}
	return err
}
