package pages

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

func (f *jobForm) view() templates.Upload {
	view := templates.Upload{
		Action:    "/new",
		Kind:      kindField(f.kind()),
		TestKinds: kindsTaking(testsField),
		Mistake:   f.mistake(wholeForm),
	}
	view.Kind.Mistake = f.mistake("kind")
	if f.origin != nil {
		view.Action = jobPath(f.origin) + "/again"
		view.Origin = f.origin.Name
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
		field.Value = f.Values.Get(o.name)
		field.Mistake = f.mistake(o.name)
		field.Changed = slices.Contains(f.changed, o.name)
		if o.name == task.CostMatrixField {
			field.Files = f.costMatrices(kept)
		}
		if o.group == alwaysShown {
			view.Fields = append(view.Fields, field)
		} else {
			view.Groups = addToGroup(view.Groups, o.group, field)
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

// addToGroup starts the group if it is new. A group is open if any of its fields has a value or a mistake.
func addToGroup(groups []templates.FieldGroup, title string, field templates.Field) []templates.FieldGroup {
	i := slices.IndexFunc(groups, func(g templates.FieldGroup) bool { return g.Title == title })
	if i < 0 {
		i = len(groups)
		groups = append(groups, templates.FieldGroup{Title: title})
	}
	group := &groups[i]
	group.Fields = append(group.Fields, field)
	if field.Value != "" || field.Mistake != "" {
		group.Open = true
	}
	if title == listGroup {
		group.Kinds = kindsTaking("weights")
	}
	return groups
}

// plan words the forecast, if there is one.
func (f *jobForm) plan() *templates.Plan {
	const mostRuns = 40
	if f.forecast == nil {
		return nil
	}
	inputs, runs := f.task.Inputs, f.forecast.Runs
	work := count(len(runs), "run")
	if view := viewOf(f.kind()); view.work != nil {
		work = view.work(len(inputs))
	}
	memory := humanize.Bytes(uint64(max(f.forecast.Bytes, 0)))
	plan := &templates.Plan{}
	plan.Summary = fmt.Sprintf("%s with %s in all. %s, in about %s of memory.",
		describeInputs(inputs), countAtoms(inputs), work, memory)
	if len(runs) > mostRuns {
		runs = runs[:mostRuns]
		plan.Summary += fmt.Sprintf(" These are the first %d.", mostRuns)
	}
	for _, run := range runs {
		planned := templates.PlannedRun{
			Title:      methodTitle(run.Method, run.T),
			Candidates: "found as needed",
			Guarantee:  guaranteeWords(run.Guarantee),
		}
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
