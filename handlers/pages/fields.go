package pages

import (
	"reflect"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

// The groups of the form's fields.
const (
	alwaysShown = ""
	methodGroup = "Method"
	stopGroup   = "When to stop"
	listGroup   = "Weights and classes as lists"
	imageGroup  = "How to read images"
	fileGroup   = "How to read tables and arrays"
)

// The kinds of job that a field is for.
const (
	allKinds     = ""
	solvingKinds = "barycenter classification interpolation"
	weighedKinds = "barycenter classification"
)

// slot is the place of an option in the form.
type slot struct{ name, label, group, kinds string }

// slots lists the fields in their order. An option that is missing here joins the last group under its own name.
var slots = []slot{
	{"name", "Title", alwaysShown, allKinds},
	{"steps", "Steps", alwaysShown, string(jobs.KindInterpolation)},
	{"cost", "Cost", methodGroup, allKinds},
	{"method", "Method", methodGroup, solvingKinds},
	{"t", "t", methodGroup, solvingKinds},
	{"alpha", "Guarantee wanted", methodGroup, solvingKinds},
	{"max_atoms", "Most atoms", methodGroup, solvingKinds},
	{"refine", "Refine", methodGroup, solvingKinds},
	{"repeats", "Draws", methodGroup, solvingKinds},
	{"seed", "Seed", methodGroup, solvingKinds},
	{"neighbors", "Neighbours", methodGroup, solvingKinds},
	{"support", "Support", methodGroup, solvingKinds},
	{"compare", "Compare with", methodGroup, string(jobs.KindBarycenter)},
	{"time_limit", "Time limit", stopGroup, allKinds},
	{"target_gap", "Target gap", stopGroup, solvingKinds},
	{"tolerance", "Tolerance", stopGroup, solvingKinds},
	{"weights", "Weights", listGroup, weighedKinds},
	{"labels", "Classes", listGroup, string(jobs.KindClassification)},
	{"test_labels", "Tests' classes", listGroup, string(jobs.KindClassification)},
	{"image_mode", "Mass", imageGroup, allKinds},
	{"max_side", "Longest side", imageGroup, allKinds},
	{"color_weight", "Colour weight", imageGroup, allKinds},
	{"columns", "Coordinates", fileGroup, allKinds},
	{"mass_column", "Masses", fileGroup, allKinds},
	{"measure_column", "Measures", fileGroup, allKinds},
	{"label_column", "Classes", fileGroup, allKinds},
	{"array_layout", "Axes", fileGroup, allKinds},
	{"take_labels", "Take classes", fileGroup, allKinds},
}

// formOption is a slot with the option that fills it.
type formOption struct {
	slot
	option jobs.Option
}

// formOptions lists every option but the kind. Without files, it leaves out those that say how to read them.
func formOptions(withFiles bool) []formOption {
	text := reflect.TypeFor[string]()
	options := append(slices.Clone(jobs.AllOptions()),
		jobs.Option{Name: "labels", Type: text, Help: "One for each file or measure, with commas between. By default, the names of the folders."},
		jobs.Option{Name: "test_labels", Type: text, Help: "The true classes of the tests, in the same way. They are optional."})
	var all []formOption
	for _, option := range options {
		place := slot{option.Name, capitalise(strings.ReplaceAll(option.Name, "_", " ")), fileGroup, allKinds}
		if i := slotIndex(option.Name); i < len(slots) {
			place = slots[i]
		}
		readsFiles := place.group == imageGroup || place.group == fileGroup || strings.HasSuffix(option.Name, "labels")
		if option.Name != "kind" && (withFiles || !readsFiles) {
			all = append(all, formOption{slot: place, option: option})
		}
	}
	slices.SortStableFunc(all, func(a, b formOption) int { return slotIndex(a.name) - slotIndex(b.name) })
	return all
}

func slotIndex(name string) int {
	if i := slices.IndexFunc(slots, func(s slot) bool { return s.name == name }); i >= 0 {
		return i
	}
	return len(slots)
}

func isFor(kinds string, kind jobs.Kind) bool {
	return kinds == allKinds || slices.Contains(strings.Fields(kinds), string(kind))
}

func (o formOption) field() templates.Field {
	field := templates.Field{ID: o.name, Name: o.name, Label: o.label, Help: o.option.Help, Kinds: o.kinds}
	// A message may name the option as the API does.
	if !strings.EqualFold(o.label, strings.ReplaceAll(o.name, "_", " ")) && o.group != alwaysShown {
		field.Code = o.name
	}
	switch kind := o.option.Type.Kind(); {
	case o.option.Choices != nil:
		field.Control = templates.SelectControl
		for _, choice := range o.option.Choices {
			field.Options = append(field.Options, templates.Option{Value: choice, Text: choice})
		}
		// The first choice is the default, which a request need not state.
		field.Options[0].Value = ""
	case kind == reflect.Bool:
		field.Control = templates.CheckControl
	case kind == reflect.Int:
		field.Control = templates.IntegerControl
	case o.name == "support":
		field.Control = templates.AreaControl
	}
	return field
}

func kindField(kind jobs.Kind) templates.Field {
	return templates.Field{ID: "kind", Name: "kind", Label: "What to compute", Value: string(kind), Options: []templates.Option{
		{Value: string(jobs.KindBarycenter), Text: "Barycenter", Help: "One average of all the inputs."},
		{Value: string(jobs.KindInterpolation), Text: "Interpolation", Help: "Frames between 2 to 4 inputs."},
		{Value: string(jobs.KindDistances), Text: "Distances", Help: "The cost between each pair."},
		{Value: string(jobs.KindClassification), Text: "Classification", Help: "The nearest class for each test."},
	}}
}
