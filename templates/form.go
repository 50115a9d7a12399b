package templates

// Control is the kind of element that takes a field's value.
type Control int

// The controls. Numbers are typed as text, so that a mistake reaches the server and comes back as it was typed.
const (
	TextControl Control = iota
	IntegerControl
	DecimalControl
	SelectControl
	CheckControl
	AreaControl
	FileControl
)

// Option is one value that a field offers.
type Option struct{ Value, Text, Help string }

// Field is one option of a form.
type Field struct {
	// ID is unique on the page. Name is the option's name in the API.
	ID, Name    string
	Label, Help string
	// Code is shown beside a label that differs from the name.
	Code    string
	Control Control
	Options []Option
	// Placeholder shows the default.
	Value, Placeholder string
	// Kinds lists the kinds of job that the field is for, with spaces between. Empty means all.
	Kinds   string
	Mistake string
	// Changed tells that the value is not the one that was sent.
	Changed bool
	// Files are those that a FileControl holds already.
	Files []File
}

func (f Field) inputMode() string {
	switch f.Control {
	case IntegerControl:
		return "numeric"
	case DecimalControl:
		return "decimal"
	default:
		return "text"
	}
}

// FieldGroup is a set of options that is folded away until it is needed.
type FieldGroup struct {
	Title  string
	Fields []Field
	Open   bool
	// Kinds is as in Field.
	Kinds string
}

// Upload is the form that starts a job.
type Upload struct {
	Action string
	// Origin is the name of the job whose inputs the form uses, or empty where it takes files.
	Origin        string
	Kind          Field
	Inputs, Tests FileList
	// Fields are always shown.
	Fields []Field
	Groups []FieldGroup
	// Mistake is one that belongs to no field.
	Mistake string
	// Warnings are about the form itself. Reading has those about its files.
	Warnings []string
	Reading  Reading
	Plan     *Plan
	// TestKinds lists the kinds of job that have tests, as Field.Kinds does.
	TestKinds string
}

// FileList is the files of one field.
type FileList struct {
	Field string
	Files []File
	// Unshown holds the weights and classes that were typed beside rows which are not shown.
	Unshown []Field
	Mistake string
}

// File is a chosen file, and what was read from it.
type File struct {
	Name string
	// Key identifies the file to the button that removes it. It is empty if the file cannot be removed.
	Key string
	// Kept carries the file to the next request of a browser without scripts.
	Kept     string
	Summary  string
	Mistake  string
	Measures []ReadMeasure
}

// ReadMeasure is an input as it was read.
type ReadMeasure struct {
	Name, Reading string
	// Thumbnail and DarkThumbnail are data URLs, or empty.
	Thumbnail, DarkThumbnail string
	// Fields take the measure's weight and label.
	Fields []Field
}

// Plan is what a job would do.
type Plan struct {
	Summary string
	Runs    []PlannedRun
}

// PlannedRun is a run that has not started.
type PlannedRun struct{ Title, Note, Candidates, Guarantee string }

// KindsStylePath is the style sheet that hides the parts of the form which the chosen kind of job has no use for.
const KindsStylePath = "/new/kinds.css"
