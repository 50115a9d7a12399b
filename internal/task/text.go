package task

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
)

// Set fills an option from its text in a form or on the command line. Empty text changes nothing. A list is
// comma-separated, and grows if it is set again.
func (o *Options) Set(name, text string) error {
	option, err := findOption(name)
	if text = strings.TrimSpace(text); err != nil || text == "" {
		return err
	}
	value := option.in(o)
	switch {
	case value.Kind() != reflect.Slice:
		if option.Choices != nil {
			text = strings.ToLower(text)
		}
		if err := parseScalar(value, name, text); err != nil {
			return err
		}
		return option.refuseZero(o)
	case strings.HasPrefix(text, "[") && value.Type().Elem().Kind() != reflect.String:
		return option.appendJSON(o, text)
	case value.Type().Elem().Kind() == reflect.Slice:
		for row := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == '\n' || r == '\r' }) {
			if err := appendItems(grow(value), name, row); err != nil {
				return err
			}
		}
		return nil
	default:
		return appendItems(value, name, text)
	}
}

// Replace is Set, but a list does not grow, and empty text gives the default.
func (o *Options) Replace(name, text string) error {
	option, err := findOption(name)
	if err != nil {
		return err
	}
	option.in(o).SetZero()
	return o.Set(name, text)
}

// grow appends a zero item to a list, and returns it.
func grow(list reflect.Value) reflect.Value {
	list.Set(reflect.Append(list, reflect.Zero(list.Type().Elem())))
	return list.Index(list.Len() - 1)
}

func appendItems(list reflect.Value, name, text string) error {
	wholes, takesRanges := reflect.TypeAssert[*[]int](list.Addr())
	if takesRanges {
		text = spacedDash.ReplaceAllString(text, "-")
	}
	items := splitList(text)
	if list.Type().Elem().Kind() != reflect.String && len(items) == 1 {
		items = strings.Fields(text)
	}
	for _, item := range items {
		var err error
		if takesRanges {
			*wholes, err = appendRange(*wholes, name, item)
		} else {
			err = parseScalar(grow(list), name, item)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// splitList splits comma-separated text. An item that holds a comma stands in double quotes.
func splitList(text string) []string {
	reader := csv.NewReader(strings.NewReader(text))
	reader.LazyQuotes, reader.TrimLeadingSpace, reader.FieldsPerRecord = true, true, -1
	lines, _ := reader.ReadAll() // With lazy quotes and ragged lines, any text is read.
	var items []string
	for _, line := range lines {
		for _, item := range line {
			items = append(items, strings.TrimSpace(item))
		}
	}
	return items
}

var truthValues = map[string]bool{
	"true": true, "on": true, "yes": true, "1": true,
	"false": false, "off": false, "no": false, "0": false,
}

func parseScalar(value reflect.Value, name, text string) error {
	if value.Kind() == reflect.Pointer {
		value.Set(reflect.New(value.Type().Elem()))
		value = value.Elem()
	}
	ok := true
	switch value.Kind() {
	case reflect.Bool:
		var truth bool
		truth, ok = truthValues[strings.ToLower(text)]
		value.SetBool(truth)
	case reflect.Int:
		n, err := strconv.ParseInt(text, 10, 0)
		value.SetInt(n)
		ok = err == nil
	case reflect.Uint64:
		n, err := strconv.ParseUint(text, 10, 64)
		value.SetUint(n)
		ok = err == nil
	case reflect.Float64:
		x, err := strconv.ParseFloat(text, 64)
		value.SetFloat(x)
		ok = err == nil && math.Abs(x) <= math.MaxFloat64
	default:
		value.SetString(text)
	}
	if !ok {
		value.SetZero()
		return fault.New(fault.Invalid, name, "%s cannot be read; give %s", Quote(text), expected(value.Type()))
	}
	return nil
}

// Field is an option in the text that Set reads.
type Field struct{ Name, Value string }

// Fields lists the options that are set.
func (o *Options) Fields() []Field {
	var fields []Field
	for _, option := range AllOptions() {
		if value := option.in(o); !value.IsZero() {
			fields = append(fields, Field{option.Name, format(value)})
		}
	}
	return fields
}

func format(value reflect.Value) string {
	if value.Kind() != reflect.Slice {
		return fmt.Sprint(reflect.Indirect(value))
	}
	items := make([]string, value.Len())
	for i := range items {
		items[i] = format(value.Index(i))
	}
	if value.Type().Elem().Kind() == reflect.Slice {
		return strings.Join(items, ";")
	}
	return JoinList(items)
}

// JoinList writes items as the text of a list.
func JoinList(items []string) string {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{items}) // A Builder takes every write.
	return strings.TrimSuffix(line.String(), "\n")
}

// ParseForm reads the fields and files of a form or a command line. Empty fields are left out, and unknown ones are refused.
func ParseForm(fields url.Values, files, tests []ingest.File) (Request, error) {
	request := Request{Inputs: ingest.Source{Files: files}, Tests: ingest.Source{Files: tests}}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		switch values := fields[name]; name {
		case "labels":
			request.Inputs.Labels = splitLabels(values)
		case "test_labels":
			request.Tests.Labels = splitLabels(values)
		case optionsField:
		case CostMatrixField:
			for _, value := range slices.DeleteFunc(slices.Clone(values), func(v string) bool { return v == "" }) {
				if err := request.SetCostMatrix(ingest.Bytes(name, []byte(value))); err != nil {
					return request, err
				}
			}
		case "file", "files", "measures", "images":
			return request, fault.New(fault.Invalid, name, "send each measure as a multipart part named files, as curl -F files=@a.png does")
		default:
			for _, value := range values {
				if err := request.Options.Set(name, value); err != nil {
					return request, err
				}
			}
		}
	}
	for _, text := range fields[optionsField] {
		if strings.TrimSpace(text) == "" {
			continue
		}
		if err := request.addOptions([]byte(text)); err != nil {
			return request, err
		}
	}
	return request, nil
}

// AddFields adds the fields of a query to those of the body.
func (r *Request) AddFields(fields url.Values) error {
	more, err := ParseForm(fields, nil, nil)
	if err != nil {
		return err
	}
	return r.add(more)
}

// splitLabels takes one comma-separated field, or one field for each label.
func splitLabels(values []string) []string {
	if strings.TrimSpace(strings.Join(values, "")) == "" {
		return nil
	}
	if len(values) == 1 {
		return splitList(values[0])
	}
	trimmed := make([]string, len(values))
	for i, value := range values {
		trimmed[i] = strings.TrimSpace(value)
	}
	return trimmed
}
