package task

import (
	"encoding/csv"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
)

// Set fills an option from its text in a form or on the command line. Empty text changes nothing. A list is
// comma-separated, and grows if it is set again.
func (o *Options) Set(name, text string) error {
	option, err := findOption(name)
	if err != nil {
		return err
	}
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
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
		// A list of points has one to a line, or between semicolons.
		endsRow := func(r rune) bool { return r == ';' || r == '\n' || r == '\r' }
		for row := range strings.FieldsFuncSeq(text, endsRow) {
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

// appendItems adds to a list the items of a text, which commas part. Numbers may also be parted by spaces.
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
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = true
	reader.FieldsPerRecord = -1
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

// format writes a value as Set reads it.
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
