package pages

import (
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// The ids of the form's parts that are not options.
const (
	filesField = "files"
	testsField = "tests"
	wholeForm  = "form"
)

// jobForm is the form that starts a job, as the user filled it in and as far as it could be read.
type jobForm struct {
	upload.Form
	// ids has, for each list of files, a number for each file that stays the same from one request to the next.
	ids map[string][]int
	// origin is the job whose inputs are used again, or nil.
	origin *task.Job
	// task is nil unless the inputs could be read, and forecast unless the job could then be planned.
	task     *task.Task
	forecast *solver.Forecast
	tables   previews
	// changed names the options that the form itself has set.
	changed []string
	// mistakes holds what is wrong, by the id of the field.
	mistakes map[string]*fault.Error
	// refused lists the files that cannot be read.
	refused []fault.File
}

func newJobForm(sent upload.Form, origin *task.Job) *jobForm {
	if sent.Values == nil {
		sent.Values = url.Values{}
	}
	return &jobForm{Form: sent, ids: map[string][]int{}, origin: origin, mistakes: map[string]*fault.Error{}}
}

// scripted tells that the page's script sent the form, and holds its files.
func (f *jobForm) scripted() bool { return f.Values.Has("scripted") }

func (f *jobForm) kind() task.Kind { return task.Kind(f.Values.Get("kind")).Traits().Kind }

// readsFiles tells that the form has files, and not only the measures of its origin.
func (f *jobForm) readsFiles() bool { return f.origin == nil || f.origin.KeepsFiles() }

func (f *jobForm) options() []formOption { return formOptions(f.readsFiles(), f.origin == nil) }

// shownOptions lists the options that the user can see under the chosen kind. The others are ignored.
func (f *jobForm) shownOptions() []formOption {
	isHidden := func(o formOption) bool { return !o.forAllKinds() && !f.kind().Takes(o.name) }
	return slices.DeleteFunc(f.options(), isHidden)
}

func (f *jobForm) shows(option string) bool { return hasOption(f.shownOptions(), option) }

// request interprets the fields, and notes every one that cannot be read.
func (f *jobForm) request() (task.Request, error) {
	readable := upload.Form{Values: url.Values{}, Files: f.Files, CostMatrix: f.CostMatrix}
	if f.kind() != kindViews[0].kind {
		readable.Values.Set("kind", string(f.kind()))
	}
	if f.kind().Takes(testsField) {
		readable.Tests = f.Tests
	}
	for _, o := range f.shownOptions() {
		one := upload.Form{Values: url.Values{o.name: f.Values[o.name]}}
		if _, err := one.Request(); err != nil {
			f.note(err)
		} else {
			readable.Values[o.name] = f.Values[o.name]
		}
	}
	// To the API a matrix implies its cost. Here the list shows the default, which must then be what runs.
	if len(f.CostMatrix) > 0 && f.Values.Get("cost") == "" {
		readable.Values.Set("cost", string(measure.W2))
	}
	return readable.Request()
}

// note puts a mistake beside the field that it is about.
func (f *jobForm) note(err error) {
	if err == nil {
		return
	}
	failure := fault.From(err)
	if len(failure.Files) > 0 {
		f.noteFiles(failure)
		return
	}
	id := f.placeOfMistake(failure.Field)
	if f.mistakes[id] == nil {
		f.mistakes[id] = failure
	}
}

// placeOfMistake returns the id of the part of the form that shows a mistake in a field, such as "weights[2]".
func (f *jobForm) placeOfMistake(field string) string {
	id, _, _ := strings.Cut(field, "[")
	// Weights and classes that are not in their own field were typed beside the files.
	typedBesideFiles := (id == "weights" || id == "labels") && f.Values.Get(id) == ""
	switch {
	case id == "measures", id == filesField, typedBesideFiles:
		return filesField
	case id == testsField && f.kind().Takes(testsField), id == "kind", f.shows(id):
		return id
	default:
		return wholeForm
	}
}

// noteFiles sums up the refused files above each list. A refusal that an option would settle also goes beside that.
func (f *jobForm) noteFiles(failure *fault.Error) {
	f.refused = failure.Files
	names := map[string][]string{}
	for _, file := range f.refused {
		list := filesField
		if f.origin == nil && file.Index >= len(f.Files) {
			list = testsField
		}
		names[list] = append(names[list], path.Join(file.Archive, file.Name))
		if f.shows(file.Field) {
			f.note(fault.New(failure.Code, file.Field, "%s", file.Message))
		}
	}
	// An earlier job's files are not listed, so their mistakes must stand in full.
	inFull := f.origin != nil || len(f.refused) == 1
	for list, refused := range names {
		message := failure.Message
		if !inFull {
			message = count(len(refused), "file") + " cannot be read: " + decode.List(refused)
		}
		f.mistakes[list] = fault.New(failure.Code, list, "%s", message)
	}
}

// mistake words what is wrong with a part of the form, if anything.
func (f *jobForm) mistake(id string) string {
	failure := f.mistakes[id]
	if failure == nil {
		return ""
	}
	// A message that stands beside its very field need not name it.
	mustNameField := id == wholeForm || strings.Contains(failure.Field, "[")
	if mustNameField {
		return sentence(failure.Error())
	}
	return sentence(failure.Message)
}
