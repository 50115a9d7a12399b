package pages

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// kindView is all that sets the pages of one kind of job apart.
type kindView struct {
	kind task.Kind
	// place orders the kinds in the form, from the default on.
	place int
	// title and help offer the kind in the form. Summary goes before a description of the inputs.
	title, help, summary string
	// runsTitle and runsNote head the runs, each of which runTitle names.
	runsTitle, runsNote string
	runTitle            func(*task.Job, task.Run) string
	// fill adds the kind's own parts to the page of a job that has a result.
	fill func(jobView, *templates.FinishedJob)

	// The rest may be left out.

	// waiting stands in for the live picture until there is one.
	waiting string
	// fields places the options that only this kind has in the form.
	fields []slot
	// columns says more about each input.
	columns func(*task.Job) []column
	// outcome words a result in the list of jobs.
	outcome func(jobs.Brief) string
	// printed names the fields of the job that its scripts print, beside the barycenters or the matrix.
	printed []string
	// work counts what a job on so many inputs does, where that is not runs.
	work func(inputs int) string
}

// kindViews are in the form's order. The file of each kind adds its own.
var kindViews []kindView

func addKindView(view kindView) {
	kindViews = append(kindViews, view)
	slices.SortFunc(kindViews, func(a, b kindView) int { return a.place - b.place })
}

// viewOf returns the default kind's view for a kind that it does not know.
func viewOf(kind task.Kind) kindView {
	for _, view := range kindViews {
		if view.kind == kind {
			return view
		}
	}
	return kindViews[0]
}

// kindsStyle serves the rules that hide, under each kind, the parts of the form that belong to the others. So the form
// follows the choice of a kind without any script.
func kindsStyle(w http.ResponseWriter, _ *http.Request) {
	const rule = `.upload:has([name="kind"][value=%[1]q]:checked) [data-kinds]:not([data-kinds~=%[1]q]) ` +
		`{ display: none; }`
	w.Header().Set("Content-Type", "text/css; charset=utf-8")
	w.Header().Set("Cache-Control", "private, no-cache")
	for _, view := range kindViews {
		fmt.Fprintf(w, rule+"\n", view.kind)
	}
}
