package task

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/barycenter/barycenter/internal/fault"
)

// Option describes one field of Options.
type Option struct {
	// Name is the same in JSON and in a form. On the command line it has hyphens for underscores.
	Name string
	Help string
	// Choices lists the values that are allowed, or is nil.
	Choices []string
	// Reads tells that the option says how to read files.
	Reads bool
	// Type and index locate the field for package reflect.
	Type  reflect.Type
	index []int
}

// AllOptions lists the fields of Options, in order. Callers must not change the list.
var AllOptions = sync.OnceValue(func() []Option {
	var all []Option
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Options]()) {
		if field.Anonymous || field.Tag.Get("json") == "-" {
			continue
		}
		option := Option{Help: field.Tag.Get("doc"), Type: field.Type, index: field.Index}
		// The options of reading are those of the embedded ingest.Options.
		option.Reads = len(field.Index) > 1
		option.Name, _, _ = strings.Cut(field.Tag.Get("json"), ",")
		if choices := field.Tag.Get("enum"); choices != "" {
			option.Choices = strings.Split(choices, ",")
		} else if field.Type == reflect.TypeFor[Kind]() {
			option.Choices = kindNames(nil)
		}
		all = append(all, option)
	}
	return all
})

func findOption(name string) (Option, error) {
	all := AllOptions()
	if i := slices.IndexFunc(all, func(o Option) bool { return o.Name == name }); i >= 0 {
		return all[i], nil
	}
	names := make([]string, len(all))
	for i, option := range all {
		names[i] = option.Name
	}
	return Option{}, fault.New(fault.Invalid, truncate(name, maxQuotedLength),
		"there is no such field; the options are %s", strings.Join(names, ", "))
}

// in returns the option's field of the given options, which can be set.
func (o Option) in(options *Options) reflect.Value {
	return reflect.ValueOf(options).Elem().FieldByIndex(o.index)
}

// check refuses a value that is not among the choices, and a number that is not positive and finite.
func (o Option) check(options *Options) error {
	value := o.in(options)
	if value.IsZero() {
		return nil
	}
	if o.Choices != nil && !slices.Contains(o.Choices, value.String()) {
		return fault.New(fault.Invalid, o.Name,
			"%s is not known; use one of %s", Quote(value.String()), strings.Join(o.Choices, ", "))
	}
	isBadInt := value.CanInt() && value.Int() < 0
	isBadFloat := value.CanFloat() && !(value.Float() > 0 && value.Float() <= math.MaxFloat64)
	if isBadInt || isBadFloat {
		return fault.New(fault.Invalid, o.Name, "%v is out of range; give a positive number", value)
	}
	return nil
}

// refuseZero keeps a 0 that the user wrote from being taken for the default.
func (o Option) refuseZero(options *Options) error {
	value := o.in(options)
	isZero := (value.CanInt() && value.Int() == 0) || (value.CanFloat() && value.Float() == 0)
	if isZero {
		return fault.New(fault.Invalid, o.Name, "0 is out of range; give a positive number, or leave it out")
	}
	return nil
}

// expected says in words what a value of a type looks like, for a message.
func expected(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer:
		return expected(t.Elem())
	case reflect.Bool:
		return "true or false"
	case reflect.Int:
		return "a whole number"
	case reflect.Uint64:
		return "a whole number from 0"
	case reflect.Float64:
		return "a finite number, such as 0.5 or 1e-6"
	case reflect.String:
		return "text in quotes"
	case reflect.Slice:
		return "a list, each item of which is " + expected(t.Elem())
	default:
		return `an object, such as {"points": [[0, 1]]}`
	}
}
