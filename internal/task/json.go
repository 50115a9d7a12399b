package task

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
)

// ParseJSON reads the JSON form of a request.
func ParseJSON(data []byte, limits Limits) (Request, error) {
	var request Request
	text, err := ingest.JSONText(data, limits.Limits)
	if err != nil {
		return request, Explain(err)
	}
	if err := checkJSONSize(text, limits); err != nil {
		return request, err
	}
	return parseObject(text, wholeRequest)
}

// optionsField holds options as one JSON object, as a job shows them.
const optionsField = "options"

// addOptions merges the JSON of the field options into the request.
func (r *Request) addOptions(text []byte) error {
	more, err := parseObject(text, onlyOptions)
	if err != nil {
		return err
	}
	return r.merge(more)
}

// scope says what a JSON object may hold.
type scope int

const (
	wholeRequest scope = iota
	onlyOptions
)

// parseObject reads an object's members one by one, so that a fault can name its field.
func parseObject(text []byte, holds scope) (request Request, err error) {
	var options jsontext.Value
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text))
	if first, err := decoder.ReadToken(); err != nil || first.Kind() != '{' {
		if holds == onlyOptions {
			return request, fault.New(fault.Invalid, optionsField,
				`give a JSON object of options, such as {"t": [1, 2]}`)
		}
		return request, fault.New(fault.Malformed, "",
			`the body is not a JSON object; send one such as {"measures": [{"points": [[0, 1]]}]}, `+
				`or send files as multipart/form-data`)
	}
	for {
		token, err := decoder.ReadToken()
		if err != nil {
			return request, jsonFault("", text, err)
		}
		if token.Kind() == '}' {
			break
		}
		name := token.String()
		value, err := decoder.ReadValue()
		if err != nil {
			return request, jsonFault(name, text, err)
		}
		switch {
		case holds == onlyOptions && (name == "measures" || name == "tests"):
			err = fault.New(fault.Invalid, name, "it is no option; give it beside options")
		case holds == wholeRequest && name == optionsField:
			options = value.Clone()
		default:
			err = request.setJSON(name, value)
		}
		if err != nil {
			return request, err
		}
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return request, fault.New(fault.Malformed, "", "more text follows the JSON object; send one request at a time")
	}
	if options != nil && options.Kind() != jsonNull {
		err = request.addOptions(options)
	}
	return request, err
}

// These are values of jsontext.Kind that do not explain themselves.
const (
	jsonNull   = 'n'
	jsonNumber = '0'
)

// checkJSONSize refuses what would fill the memory before ingest could count it. The counts take in the text
// of names too, so they leave ample room.
func checkJSONSize(text []byte, limits Limits) error {
	const slack = 1 << 16
	const numbersPerAtom = 8
	objects := bytes.Count(text, []byte("{"))
	lists := bytes.Count(text, []byte("["))
	numbers := bytes.Count(text, []byte(","))
	switch {
	case objects > limits.Measures+slack:
		return fault.New(fault.TooLarge, "measures",
			"there are more than %d measures, which is the limit; send fewer", limits.Measures)
	case lists > limits.Atoms+limits.Candidates+2*limits.Measures+slack, numbers/numbersPerAtom > limits.Atoms+slack:
		return fault.New(fault.TooLarge, "measures",
			"there are more numbers than the limit of %d atoms allows; send fewer points", limits.Atoms)
	}
	return nil
}

// setJSON fills one field of the request. Null leaves it at its default.
func (r *Request) setJSON(name string, value jsontext.Value) error {
	switch name {
	case "measures":
		return unmarshal(name, value, &r.Inputs.Measures)
	case "tests":
		return unmarshal(name, value, &r.Tests.Measures)
	case CostMatrixField:
		if value.Kind() == jsonNull {
			return nil
		}
		if value.Kind() != '[' {
			return fault.New(fault.Invalid, name, "give a list of rows, such as [[0, 1], [1, 0]]")
		}
		return r.SetCostMatrix(ingest.Bytes(name, value.Clone()))
	case "labels":
		return unmarshalOption(name, value, reflect.ValueOf(&r.Inputs.Labels).Elem())
	case "test_labels":
		return unmarshalOption(name, value, reflect.ValueOf(&r.Tests.Labels).Elem())
	}
	option, err := findOption(name)
	if err != nil || value.Kind() == jsonNull {
		return err
	}
	mayHoldRanges := option.Type == reflect.TypeFor[[]int]() && bytes.ContainsRune(value, '"')
	if mayHoldRanges {
		var items []string
		if err := unmarshalOption(name, value, reflect.ValueOf(&items).Elem()); err != nil {
			return err
		}
		return r.Options.Set(name, strings.Join(items, ","))
	}
	if err := unmarshalOption(name, value, option.in(&r.Options)); err != nil {
		return err
	}
	return option.refuseZero(&r.Options)
}

// unmarshalOption takes one item for a list of one, as in "t": 2.
func unmarshalOption(name string, value jsontext.Value, target reflect.Value) error {
	if len(value) > MaxOptionBytes {
		return fault.New(fault.TooLarge, name, "it is longer than %d MiB; give less", MaxOptionBytes>>20)
	}
	isOneItem := target.Kind() == reflect.Slice && value.Kind() != '[' && value.Kind() != jsonNull
	if isOneItem {
		target = grow(target)
	}
	return unmarshal(name, value, target.Addr().Interface())
}

// appendJSON adds the items of a JSON list to an option that is a list.
func (o Option) appendJSON(options *Options, text string) error {
	if _, err := ingest.JSONText([]byte(text), ingest.Limits{}); err != nil {
		return fault.New(fault.Invalid, o.Name, "%v", err)
	}
	items := reflect.New(o.Type).Elem()
	if err := unmarshalOption(o.Name, jsontext.Value(text), items); err != nil {
		return err
	}
	o.in(options).Set(reflect.AppendSlice(o.in(options), items))
	return nil
}

// lenient reads what other languages write for the same value.
var lenient = json.WithUnmarshalers(json.JoinUnmarshalers(
	json.UnmarshalFromFunc(numberAsText),
	json.UnmarshalFromFunc(wholeNumber),
	json.UnmarshalFromFunc(pointsOnALine),
))

// numberAsText lets a class label or a column be written as 3 as well as "3".
func numberAsText(decoder *jsontext.Decoder, text *string) error {
	if decoder.PeekKind() != jsonNumber {
		return json.SkipFunc
	}
	number, err := decoder.ReadValue()
	*text = string(number)
	return err
}

// wholeNumber lets 2 be written as 2.0.
func wholeNumber(decoder *jsontext.Decoder, n *int) error {
	const largestExact = 1 << 53
	var x float64
	err := json.UnmarshalDecode(decoder, &x)
	if err != nil || x != math.Trunc(x) || math.Abs(x) > largestExact {
		return strconv.ErrSyntax
	}
	*n = int(x)
	return nil
}

// pointsOnALine lets [[1], [2]] be written as [1, 2].
func pointsOnALine(decoder *jsontext.Decoder, points *[][]float64) error {
	if decoder.PeekKind() != '[' {
		return json.SkipFunc
	}
	_, items, _ := bytes.Cut(decoder.UnreadBuffer(), []byte("["))
	if jsontext.Value(items).Kind() != jsonNumber {
		return json.SkipFunc
	}
	var positions []float64
	err := json.UnmarshalDecode(decoder, &positions)
	*points = slices.Collect(slices.Chunk(positions, 1))
	return err
}

func unmarshal(name string, value jsontext.Value, target any) error {
	if err := json.Unmarshal(value, target, json.RejectUnknownMembers(true), lenient); err != nil {
		return jsonFault(name, value, err)
	}
	return nil
}

// jsonFault explains an error in the text of a field.
func jsonFault(field string, text []byte, err error) error {
	field = truncate(field, maxQuotedLength)
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		before := text[:min(int(syntax.ByteOffset), len(text))]
		line := 1 + bytes.Count(before, []byte("\n"))
		if errors.Is(err, jsontext.ErrDuplicateName) {
			return fault.New(fault.Malformed, field,
				"%s is given twice, the second time on line %d; keep one", Quote(syntax.JSONPointer.LastToken()), line)
		}
		return fault.New(fault.Malformed, field,
			"the JSON is broken on line %d, after %d bytes: %v", line, syntax.ByteOffset, syntax.Err)
	}
	meaning, ok := errors.AsType[*json.SemanticError](err)
	if !ok || meaning.GoType == nil {
		return fault.New(fault.Malformed, field, "the JSON is cut off; send all of it")
	}
	place := placeWithin(field, meaning.JSONPointer)
	if errors.Is(err, json.ErrUnknownName) {
		return fault.New(fault.Invalid, place, "there is no such field; a measure has points, masses, name and label")
	}
	return fault.New(fault.Invalid, place, "the value cannot be read; give %s", expected(meaning.GoType))
}

// placeWithin writes a place in a field's JSON as in measures[0].points.
func placeWithin(field string, pointer jsontext.Pointer) string {
	place := []string{field}
	for token := range pointer.Tokens() {
		short := truncate(token, maxQuotedLength)
		if _, err := strconv.Atoi(token); err == nil {
			place = append(place, "[", short, "]")
		} else {
			place = append(place, ".", short)
		}
	}
	return strings.Join(place, "")
}
