package pages

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

func (f *jobForm) view() templates.Upload {
	view := templates.Upload{Action: "/new", Kind: kindField(f.kind()), TestKinds: kindsTaking(testsField), Mistake: f.mistake(wholeForm)}
	view.Kind.Mistake = f.mistake("kind")
	if f.origin != nil {
		view.Action, view.Origin = jobPath(f.origin)+"/again", f.origin.Name
	}
	var kept map[string][]string
	if !f.scripted() {
		kept = f.keep()
		if kept == nil {
			view.Warnings = append(view.Warnings,
				"The files are too large to stay with this form. Choose them again before you solve.")
		}
	}
	for _, o := range f.options() {
		field := o.field()
		field.Value, field.Mistake, field.Changed = f.Values.Get(o.name), f.mistake(o.name), slices.Contains(f.changed, o.name)
		if o.name == task.CostMatrixField {
			field.Files = f.costMatrices(kept)
		}
		if o.group == alwaysShown {
			view.Fields = append(view.Fields, field)
			continue
		}
		i := slices.IndexFunc(view.Groups, func(g templates.FieldGroup) bool { return g.Title == o.group })
		if i < 0 {
			i, view.Groups = len(view.Groups), append(view.Groups, templates.FieldGroup{Title: o.group})
		}
		group := &view.Groups[i]
		group.Fields, group.Open = append(group.Fields, field), group.Open || field.Value != "" || field.Mistake != ""
		if o.group == listGroup {
			group.Kinds = kindsTaking("weights")
		}
	}
	view.Reading = f.reading()
	if f.forecast != nil {
		view.Warnings = append(view.Warnings, f.forecast.Warnings...)
	}
	view.Inputs, view.Tests = f.fileLists(kept)
	view.Plan = f.plan()
	return view
}

func (f *jobForm) plan() *templates.Plan {
	const mostRuns = 40
	if f.forecast == nil {
		return nil
	}
	atoms := 0
	for _, input := range f.task.Inputs {
		atoms += input.Atoms
	}
	work := count(len(f.forecast.Runs), "run")
	if view := viewOf(f.kind()); view.work != nil {
		work = view.work(len(f.task.Inputs))
	}
	plan := &templates.Plan{Summary: fmt.Sprintf("%s with %s in all. %s, in about %s of memory.",
		describeInputs(f.task.Inputs), count(atoms, "atom"), work, humanize.Bytes(uint64(max(f.forecast.Bytes, 0))))}
	if len(f.forecast.Runs) > mostRuns {
		plan.Summary += fmt.Sprintf(" These are the first %d.", mostRuns)
	}
	for _, run := range f.forecast.Runs[:min(len(f.forecast.Runs), mostRuns)] {
		planned := templates.PlannedRun{Title: methodTitle(run.Method, run.T), Candidates: "found as needed", Guarantee: guaranteeWords(run.Guarantee)}
		if run.Label != "" {
			planned.Title = "Class " + run.Label + ": " + planned.Title
		}
		if run.Candidates > 0 {
			planned.Candidates = "up to " + whole(run.Candidates)
		}
		if run.Optional {
			planned.Note = "if needed"
		}
		plan.Runs = append(plan.Runs, planned)
	}
	return plan
}
