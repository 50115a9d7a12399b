package api

import (
	"slices"

	"github.com/danielgtaylor/huma/v2"
)

// requestSchemas are those of the JSON that task.ParseJSON reads, but for a measure's.
var requestSchemas = []string{"JobRequest", "RerunRequest", "RequestOptions"}

// allowShorthands widens the schemas of requests to all that the server takes for the same value.
func allowShorthands(schemas map[string]*huma.Schema) {
	for _, request := range requestSchemas {
		fields := schemas[request].Properties
		for name, field := range fields {
			switch name {
			case "measures", "tests", "cost_matrix":
				// These have only one form.
			case "t":
				ranges := &huma.Schema{Type: huma.TypeString, Description: "Values and ranges, such as 1-3,5."}
				fields[name] = either(field, oneOrMany(anyOf(field.Items, ranges))...)
			default:
				fields[name] = either(field, optionShorthands(field)...)
			}
		}
	}
	fields := schemas["Points"].Properties
	for name, field := range fields {
		fields[name] = either(field, shorthands(field)...)
	}
	// A demo reads its body as a form, in which any value may be text and any may be a list.
	scalar := anyOf(ofType(huma.TypeString), ofType(huma.TypeNumber), ofType(huma.TypeBoolean))
	fields = schemas["DemoRequest"].Properties
	for name, field := range fields {
		if name == "options" {
			fields[name] = either(field, &huma.Schema{Ref: schemaPrefix + "DemoRequest"}, ofType(huma.TypeNull))
		} else {
			fields[name] = either(field, append(oneOrMany(scalar), ofType(huma.TypeNull))...)
		}
	}
}

// shorthands lists the other forms of a value: null for its default, a number for text or for a point on a line.
func shorthands(s *huma.Schema) []*huma.Schema {
	switch {
	case s.Type == huma.TypeArray && s.Items.Type == huma.TypeArray:
		return []*huma.Schema{listOf(s.Items.Items)}
	case s.Type == huma.TypeArray:
		// A list is nullable already.
		return nil
	case len(s.Enum) > 0:
		return []*huma.Schema{{Type: huma.TypeString, Nullable: true, Enum: []any{"", nil}}}
	case s.Type == huma.TypeString:
		return []*huma.Schema{{Type: huma.TypeNumber, Nullable: true}}
	default:
		return []*huma.Schema{ofType(huma.TypeNull)}
	}
}

// optionShorthands adds that one item stands for a list of one.
func optionShorthands(s *huma.Schema) []*huma.Schema {
	switch {
	case s.Type != huma.TypeArray || s.Items.Type == huma.TypeArray:
		return shorthands(s)
	case s.Items.Type == huma.TypeString:
		return oneOrMany(anyOf(s.Items, ofType(huma.TypeNumber)))
	default:
		return []*huma.Schema{s.Items}
	}
}

// either puts the usual form first, where a reader and a generator of examples look.
func either(usual *huma.Schema, others ...*huma.Schema) *huma.Schema {
	if len(others) == 0 {
		return usual
	}
	first := *usual
	first.Description = ""
	return &huma.Schema{Description: usual.Description, AnyOf: slices.Insert(others, 0, &first)}
}

func ofType(name string) *huma.Schema            { return &huma.Schema{Type: name} }
func anyOf(forms ...*huma.Schema) *huma.Schema   { return &huma.Schema{AnyOf: forms} }
func listOf(item *huma.Schema) *huma.Schema      { return &huma.Schema{Type: huma.TypeArray, Items: item} }
func oneOrMany(item *huma.Schema) []*huma.Schema { return []*huma.Schema{item, listOf(item)} }
