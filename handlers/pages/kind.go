package pages

import (
	"slices"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

// kindView is all that sets the pages of one kind of job apart.
type kindView struct {
	kind jobs.Kind
	// title and help offer the kind in the form. Summary goes before a description of the inputs.
	title, help, summary string
	// runsTitle and runsNote head the runs, each of which runTitle names.
	runsTitle, runsNote string
	runTitle            func(*jobs.Job, jobs.Run) string
	// fill adds the kind's own parts to the page of a job that has a result.
	fill func(jobView, *templates.FinishedJob)

	// The rest may be left out. Waiting stands in for the live picture.
	waiting string
	// columns says more about each input.
	columns func(*jobs.Job) []column
	// outcome words a result in the list of jobs.
	outcome func(jobs.Brief) string
	// printed names the fields of the job that its scripts print, beside the barycenters or the matrix.
	printed []string
	// work counts what a job on so many inputs does, where that is not runs.
	work func(inputs int) string
}

// kindViews are in the form's order.
var kindViews = []kindView{barycenterView, interpolationView, distancesView, classificationView, clusteringView}

func viewOf(kind jobs.Kind) kindView {
	return kindViews[max(slices.IndexFunc(kindViews, func(v kindView) bool { return v.kind == kind }), 0)]
}
