package task

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Request asks for a job.
type Request struct {
	Options       Options
	Inputs, Tests ingest.Source
	// CostMatrix, unless nil, holds the costs of measure.Matrix. Without it, EarlierMatrix, an earlier job's, may do.
	CostMatrix    *ingest.File
	EarlierMatrix measure.CostMatrix
	// Demo names the demo that made the inputs, if one did.
	Demo string
	// Key, if set, makes a repeated request return the first one's job.
	Key string
	// ShowTable, if set, is as in ingest.Options.
	ShowTable func(ingest.Preview)
	// kept has the labels of the inputs and the tests of an earlier job.
	kept [2]KeptLabels
}

// HasData reports whether the request holds anything but options.
func (r *Request) HasData() bool {
	return slices.ContainsFunc([]ingest.Source{r.Inputs, r.Tests}, func(s ingest.Source) bool {
		return len(s.Measures)+len(s.Files)+len(s.Labels) > 0
	})
}

// Limits bound what one request may ask for.
type Limits struct {
	ingest.Limits
	Candidates int
	// MatrixSide bounds the measures of a distance matrix, and the labels of a classification.
	MatrixSide int
	TimeLimit  time.Duration
	// Memory, in bytes, is what large images are fitted to where max_side is not given. Zero means any.
	Memory int64
}

func (l Limits) memory() int64 { return cmp.Or(l.Memory, math.MaxInt64) }

// DefaultLimits returns limits that lie well above ordinary requests.
func DefaultLimits() Limits {
	return Limits{Limits: ingest.DefaultLimits(), Candidates: solver.DefaultMaxCandidates, MatrixSide: 2000, TimeLimit: 6 * time.Hour}
}

// MaxOptionBytes bounds the text of one option.
const MaxOptionBytes = 16 << 20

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
	return parseObject(text, true)
}

// optionsField holds options as one JSON object, as a job shows them.
const optionsField = "options"

func (r *Request) addOptions(text []byte) error {
	more, err := parseObject(text, false)
	if err != nil {
		return err
	}
	return r.add(more)
}

// add takes over the options and labels of more, and refuses any that r gives otherwise.
func (r *Request) add(more Request) error {
	take := func(name string, own, other reflect.Value) error {
		if own.IsZero() {
			own.Set(other)
		} else if !other.IsZero() && !reflect.DeepEqual(own.Interface(), other.Interface()) {
			return GivenTwice(name)
		}
		return nil
	}
	errs := []error{
		take("labels", reflect.ValueOf(&r.Inputs.Labels).Elem(), reflect.ValueOf(more.Inputs.Labels)),
		take("test_labels", reflect.ValueOf(&r.Tests.Labels).Elem(), reflect.ValueOf(more.Tests.Labels)),
	}
	if more.CostMatrix != nil {
		errs = append(errs, r.SetCostMatrix(*more.CostMatrix))
	}
	for _, option := range AllOptions() {
		errs = append(errs, take(option.Name, option.in(&r.Options), option.in(&more.Options)))
	}
	return cmp.Or(errs...)
}

// GivenTwice refuses a field to which two parts of a request give different values.
func GivenTwice(name string) error {
	return fault.New(fault.Invalid, truncate(name, 60), "it is given twice, with different values; give it once")
}

// parseObject reads a whole request, or else only options.
func parseObject(text []byte, whole bool) (request Request, err error) {
	var options jsontext.Value
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text))
	if first, err := decoder.ReadToken(); err != nil || first.Kind() != '{' {
		if !whole {
			return request, fault.New(fault.Invalid, optionsField, `give a JSON object of options, such as {"t": [1, 2]}`)
		}
		return request, fault.New(fault.Malformed, "", `the body is not a JSON object; send one such as {"measures": [{"points": [[0, 1]]}]}, or send files as multipart/form-data`)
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
		case !whole && slices.Contains([]string{"measures", "tests"}, name):
			err = fault.New(fault.Invalid, name, "it is no option; give it beside options")
		case whole && name == optionsField:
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
	if options != nil && options.Kind() != 'n' {
		err = request.addOptions(options)
	}
	return request, err
}

// checkJSONSize refuses what would fill the memory before ingest could count it. The counts take in the text
// of names too, so they leave ample room.
func checkJSONSize(text []byte, limits Limits) error {
	const slack = 1 << 16
	switch {
	case bytes.Count(text, []byte("{")) > limits.Measures+slack:
		return fault.New(fault.TooLarge, "measures", "there are more than %d measures, which is the limit; send fewer", limits.Measures)
	case bytes.Count(text, []byte("[")) > limits.Atoms+limits.Candidates+2*limits.Measures+slack,
		bytes.Count(text, []byte(","))/8 > limits.Atoms+slack:
		return fault.New(fault.TooLarge, "measures", "there are more numbers than the limit of %d atoms allows; send fewer points", limits.Atoms)
	}
	return nil
}

func (r *Request) setJSON(name string, value jsontext.Value) error {
	switch name {
	case "measures":
		return unmarshal(name, value, &r.Inputs.Measures)
	case "tests":
		return unmarshal(name, value, &r.Tests.Measures)
	case CostMatrixField:
		if value.Kind() == 'n' {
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
	if err != nil || value.Kind() == 'n' {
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
	if target.Kind() == reflect.Slice && value.Kind() != '[' && value.Kind() != 'n' {
		target = grow(target)
	}
	return unmarshal(name, value, target.Addr().Interface())
}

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
var lenient = json.WithUnmarshalers(json.JoinUnmarshalers(json.UnmarshalFromFunc(numberAsText), json.UnmarshalFromFunc(wholeNumber), json.UnmarshalFromFunc(pointsOnALine)))

// numberAsText lets a class label or a column be written as 3 as well as "3".
func numberAsText(decoder *jsontext.Decoder, text *string) error {
	if decoder.PeekKind() != '0' {
		return json.SkipFunc
	}
	number, err := decoder.ReadValue()
	*text = string(number)
	return err
}

// wholeNumber lets 2 be written as 2.0.
func wholeNumber(decoder *jsontext.Decoder, n *int) error {
	var x float64
	if err := json.UnmarshalDecode(decoder, &x); err != nil || x != math.Trunc(x) || math.Abs(x) > 1<<53 {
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
	if jsontext.Value(items).Kind() != '0' {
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

func jsonFault(field string, text []byte, err error) error {
	field = truncate(field, 60)
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		line := 1 + bytes.Count(text[:min(int(syntax.ByteOffset), len(text))], []byte("\n"))
		if errors.Is(err, jsontext.ErrDuplicateName) {
			return fault.New(fault.Malformed, field, "%s is given twice, the second time on line %d; keep one", Quote(syntax.JSONPointer.LastToken()), line)
		}
		return fault.New(fault.Malformed, field, "the JSON is broken on line %d, after %d bytes: %v", line, syntax.ByteOffset, syntax.Err)
	}
	meaning, ok := errors.AsType[*json.SemanticError](err)
	if !ok || meaning.GoType == nil {
		return fault.New(fault.Malformed, field, "the JSON is cut off; send all of it")
	}
	place := []string{field}
	for token := range meaning.JSONPointer.Tokens() {
		if _, err := strconv.Atoi(token); err == nil {
			place = append(place, "[", truncate(token, 60), "]")
		} else {
			place = append(place, ".", truncate(token, 60))
		}
	}
	if errors.Is(err, json.ErrUnknownName) {
		return fault.New(fault.Invalid, strings.Join(place, ""), "there is no such field; a measure has points, masses, name and label")
	}
	return fault.New(fault.Invalid, strings.Join(place, ""), "the value cannot be read; give %s", expected(meaning.GoType))
}
