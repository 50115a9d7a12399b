package pages

import (
	"cmp"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver"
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
	// origin is the job whose inputs are used again, or nil.
	origin   *jobs.Job
	task     *jobs.Task
	forecast *solver.Forecast
	tables   previews
	// changed names the options that the form itself has set.
	changed []string
	// mistakes holds what is wrong, by the id of the field.
	mistakes map[string]*fault.Error
}

func newJobForm(sent upload.Form, origin *jobs.Job) *jobForm {
	if sent.Values == nil {
		sent.Values = url.Values{}
	}
	return &jobForm{Form: sent, origin: origin, mistakes: map[string]*fault.Error{}}
}

// scripted tells that the page's script sent the form, and holds its files.
func (f *jobForm) scripted() bool { return f.Values.Has("scripted") }

func (f *jobForm) kind() jobs.Kind { return jobs.Kind(f.Values.Get("kind")).Traits().Kind }

// readsFiles tells that the form has files, and not only the measures of its origin.
func (f *jobForm) readsFiles() bool { return f.origin == nil || f.origin.KeepsFiles() }

func (f *jobForm) options() []formOption { return formOptions(f.readsFiles(), f.origin == nil) }

// shownOptions lists the options that the user can see under the chosen kind. The others are ignored.
func (f *jobForm) shownOptions() []formOption {
	return slices.DeleteFunc(f.options(), func(o formOption) bool { return !o.forAllKinds() && !f.kind().Takes(o.name) })
}

// request interprets the fields, and notes every one that cannot be read.
func (f *jobForm) request() (jobs.Request, error) {
	readable := upload.Form{Values: url.Values{}, Files: f.Files}
	// A matrix that was chosen anew replaces the one that was kept.
	readable.CostMatrix = f.CostMatrix[max(0, len(f.CostMatrix)-1):]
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
	return readable.Request()
}

// note puts a mistake beside the field that it is about.
func (f *jobForm) note(err error) {
	if err == nil {
		return
	}
	failure := fault.From(err)
	id, _, _ := strings.Cut(failure.Field, "[")
	isOption := slices.ContainsFunc(f.shownOptions(), func(o formOption) bool { return o.name == id })
	switch fromRows := f.Values.Get(id) == ""; {
	case id == "measures", id == filesField, (id == "weights" || id == "labels") && fromRows:
		id = filesField
	case id == testsField && f.kind().Takes(testsField):
	case !isOption && id != "kind":
		id = wholeForm
	}
	if f.mistakes[id] == nil {
		f.mistakes[id] = failure
	}
}

func (f *jobForm) mistake(id string) string {
	switch failure := f.mistakes[id]; {
	case failure == nil:
		return ""
	case id == wholeForm || strings.Contains(failure.Field, "["):
		return sentence(failure.Error())
	default:
		return sentence(failure.Message)
	}
}

// applyRows gives the task the weights and classes that were typed beside its inputs.
func (f *jobForm) applyRows() {
	f.applyLabels(f.task.Inputs, filesField)
	f.applyLabels(f.task.Tests, testsField)
	if !f.kind().Takes("weights") {
		return
	}
	weights, weighted := slices.Repeat([]float64{1}, len(f.task.Inputs)), false
	for i, key := range rowKeys(f.task.Inputs, filesField) {
		text := strings.TrimSpace(f.Values.Get(weightPrefix + key))
		if text == "" {
			continue
		}
		weight, err := strconv.ParseFloat(text, 64)
		if err != nil || !(weight >= 0 && weight <= math.MaxFloat64) {
			f.mistakes[weightPrefix+key] = fault.New(fault.Invalid, "weights", "give a weight of 0 or more, such as 2 or 0.5")
			continue
		}
		weights[i], weighted = weight, true
	}
	switch {
	case weighted && len(f.task.Options.Weights) > 0:
		f.note(fault.New(fault.Invalid, "weights", "there are also weights beside the inputs; give them in one place"))
	case weighted:
		f.task.Options.Weights = weights
	}
}

func (f *jobForm) applyLabels(inputs []jobs.Input, list string) {
	if !f.kind().Takes("labels") {
		return
	}
	for i, key := range rowKeys(inputs, list) {
		inputs[i].Label = cmp.Or(strings.TrimSpace(f.Values.Get(labelPrefix+key)), inputs[i].Label)
	}
}
