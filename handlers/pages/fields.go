package pages

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// The groups of the form's fields.
const (
	alwaysShown = ""
	costGroup   = "Cost"
	methodGroup = "Method"
	stopGroup   = "When to stop"
	listGroup   = "Weights and classes as lists"
	imageGroup  = "Reading images"
	fileGroup   = "Reading tables and arrays"
	meshGroup   = "Reading meshes"
)

// slot is the place of an option in the form.
type slot struct{ name, label, group string }

// slots lists the fields in their order. An option that is missing here comes last, under its own name.
var slots = sync.OnceValue(func() []slot {
	all := []slot{{"name", "Title", alwaysShown}}
	for _, view := range kindViews {
		all = append(all, view.fields...)
	}
	return append(all, sharedSlots...)
})

// sharedSlots are those that belong to no one kind.
var sharedSlots = []slot{
	{"cost", "Cost", costGroup},
	{"standardize", "Standardize", costGroup},
	{task.CostMatrixField, "Cost matrix", costGroup},
	{"method", "Method", methodGroup},
	{"t", "t", methodGroup},
	{"alpha", "Guarantee wanted", methodGroup},
	{"max_atoms", "Most atoms", methodGroup},
	{"refine", "Refine", methodGroup},
	{"repeats", "Draws", methodGroup},
	{"seed", "Seed", methodGroup},
	{"neighbors", "Neighbours", methodGroup},
	{"support", "Support", methodGroup},
	{"compare", "Compare with", methodGroup},
	{"time_limit", "Time limit", stopGroup},
	{"target_gap", "Target gap", stopGroup},
	{"tolerance", "Tolerance", stopGroup},
	{"weights", "Weights", listGroup},
	{"labels", "Classes", listGroup},
	{"test_labels", "Tests' classes", listGroup},
	{"image_mode", "Mass", imageGroup},
	{"max_side", "Longest side", imageGroup},
	{"color_weight", "Colour weight", imageGroup},
	{"keep_noise", "Keep noise", imageGroup},
	{"array_layout", "Layout", fileGroup},
	{"columns", "Coordinates", fileGroup},
	{"mass_column", "Masses", fileGroup},
	{"measure_column", "Measures", fileGroup},
	{"label_column", "Classes", fileGroup},
	{"header", "Header", fileGroup},
	{"delimiter", "Delimiter", fileGroup},
	{"decimal", "Decimal", fileGroup},
	{"encoding", "Encoding", fileGroup},
	{"sheet", "Sheet", fileGroup},
	{"take", "Take", fileGroup},
	{"take_labels", "Take classes", fileGroup},
	{"surface_points", "Surface points", meshGroup},
}

// formOption is a slot with the option that fills it.
type formOption struct {
	slot
	option task.Option
}

// formOptions lists every option but the kind, in the form's order. Those that say how to read files, and those that
// label them, may be left out.
func formOptions(withReading, withLabels bool) []formOption {
	isLeftOut := func(o task.Option) bool { return o.Name == "kind" || o.Reads && !withReading }
	options := slices.DeleteFunc(slices.Clone(task.AllOptions()), isLeftOut)
	options = append(options, textOption(task.CostMatrixField, task.CostMatrixHelp))
	if withLabels {
		options = append(options,
			textOption("labels",
				"One for each file or measure, with commas between. By default, the names of the folders."),
			textOption("test_labels", "The true classes of the tests, in the same way. They are optional."))
	}
	var all []formOption
	for _, option := range options {
		all = append(all, formOption{slot: slotOf(option), option: option})
	}
	slices.SortStableFunc(all, func(a, b formOption) int { return slotIndex(a.name) - slotIndex(b.name) })
	return all
}

func textOption(name, help string) task.Option {
	return task.Option{Name: name, Type: reflect.TypeFor[string](), Help: help}
}

func hasOption(options []formOption, name string) bool {
	return slices.ContainsFunc(options, func(o formOption) bool { return o.name == name })
}

// slotOf makes up a slot for an option that has none.
func slotOf(option task.Option) slot {
	if i := slotIndex(option.Name); i < len(slots()) {
		return slots()[i]
	}
	group := methodGroup
	if option.Reads {
		group = fileGroup
	}
	return slot{option.Name, capitalise(strings.ReplaceAll(option.Name, "_", " ")), group}
}

// slotIndex returns the number of slots for an option that has none.
func slotIndex(name string) int {
	if i := slices.IndexFunc(slots(), func(s slot) bool { return s.name == name }); i >= 0 {
		return i
	}
	return len(slots())
}

// kindsTaking lists the kinds under which the form shows a field. Empty means all.
func kindsTaking(field string) string { return strings.Join(task.KindsTaking(field), " ") }

// forAllKinds holds for the seed, which also fixes the points on a mesh.
func (o formOption) forAllKinds() bool { return o.name == "seed" }

func (o formOption) field() templates.Field {
	field := templates.Field{ID: o.name, Name: o.name, Label: o.label, Help: o.option.Help}
	if !o.forAllKinds() {
		field.Kinds = kindsTaking(o.name)
	}
	// A message may name the option as the API does.
	labelIsName := strings.EqualFold(o.label, strings.ReplaceAll(o.name, "_", " "))
	if !labelIsName && o.group != alwaysShown {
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
	case o.name == task.CostMatrixField:
		field.Control = templates.FileControl
	case o.name == "support":
		field.Control = templates.AreaControl
	}
	return field
}

func kindField(kind task.Kind) templates.Field {
	field := templates.Field{ID: "kind", Name: "kind", Label: "What to compute", Value: string(kind)}
	for _, view := range kindViews {
		option := templates.Option{Value: string(view.kind), Text: view.title, Help: view.help}
		field.Options = append(field.Options, option)
	}
	return field
}
