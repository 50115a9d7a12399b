package pages

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/templates"
)

const jobsPerPage = 20

func (s *Site) list(w http.ResponseWriter, r *http.Request) {
	selection, err := jobs.ParseSelection(r.URL.RawQuery)
	if err != nil {
		WriteError(w, r, err)
		return
	}
	s.showList(w, r, selection, "")
}

// showList may add a mistake that was made on the list.
func (s *Site) showList(w http.ResponseWriter, r *http.Request, selection jobs.Selection, mistake string) {
	briefs, place, err := s.jobs.Briefs(r.Context(), selection, jobsPerPage)
	if err != nil {
		WriteError(w, r, err)
		return
	}
	at := func(cursor string) string {
		return listPath(jobs.Selection{Filter: selection.Filter, Cursor: cursor})
	}
	isPastTheEnd := len(briefs) == 0 && place.Newer > 0
	if isPastTheEnd {
		http.Redirect(w, r, at(place.Previous), http.StatusSeeOther)
		return
	}
	list := templates.JobList{Count: count(place.Total, "job"), Search: searchForm(selection.Filter), Mistake: mistake}
	if list.Search.Narrows {
		list.Count += " found"
	}
	list.Place = templates.ListPlace(selection.Query())
	for _, brief := range briefs {
		listed := s.listed(brief)
		listed.Head.List = list.Place
		list.Jobs = append(list.Jobs, listed)
	}
	first, last := place.Newer+1, place.Newer+len(briefs)
	list.Pager.Position = fmt.Sprintf("%s to %s of %s", whole(first), whole(last), whole(place.Total))
	if place.Newer > 0 {
		list.Pager.Previous = templates.Link{Text: "Newer jobs", URL: at(place.Previous)}
	}
	if place.Next != "" {
		list.Pager.Next = templates.Link{Text: "Older jobs", URL: at(place.Next)}
	}
	status := http.StatusOK
	if mistake != "" {
		status = http.StatusUnprocessableEntity
	}
	show(w, r, status, templates.JobsPage(list))
}

func listPath(selection jobs.Selection) string {
	return (&url.URL{Path: "/jobs", RawQuery: selection.Query()}).String()
}

// listOrigin returns the place in the list from which a request came. One that cannot be read is the list's start.
func listOrigin(r *http.Request) jobs.Selection {
	selection, err := jobs.ParseSelection(r.URL.RawQuery)
	if err != nil {
		return jobs.Selection{}
	}
	return selection
}

func listPlace(r *http.Request) templates.ListPlace {
	return templates.ListPlace(listOrigin(r).Query())
}

func searchForm(filter jobs.Filter) templates.JobSearch {
	status := templates.Field{Name: "status", Label: "Status", Value: string(filter.Status)}
	status.Options = []templates.Option{{Text: "Any status"}}
	for _, one := range jobs.Statuses() {
		status.Options = append(status.Options, templates.Option{Value: string(one), Text: statusWords[one]})
	}
	kind := templates.Field{Name: "kind", Label: "Kind", Value: filter.Kind}
	kind.Options = []templates.Option{{Text: "Any kind"}}
	for _, view := range kindViews {
		kind.Options = append(kind.Options, templates.Option{Value: string(view.kind), Text: view.title})
	}
	return templates.JobSearch{Text: filter.Text, Status: status, Kind: kind, Narrows: filter != jobs.Filter{}}
}

func (s *Site) listed(brief jobs.Brief) templates.ListedJob {
	job := brief.Job
	// The status in the URL keeps a browser from showing the picture of an earlier stage.
	thumbnail := resource(job, "thumbnail.png?status="+string(job.Status))
	const thumbnailWidth = 68
	return templates.ListedJob{
		Head:      headOf(job, brief.Inputs),
		Picture:   s.picture(thumbnail, "Picture of "+job.Name, thumbnailWidth),
		Outcome:   outcome(brief),
		Objective: listedObjective(job),
	}
}

// listedObjective is empty for a job that has none, or none yet.
func listedObjective(job *task.Job) templates.Fact {
	name, value := "Objective", job.Objective
	if job.Progress != nil {
		value = cmp.Or(job.Progress.Objective, value)
	}
	if value == nil {
		return templates.Fact{}
	}
	if !job.Ended() {
		name += " so far"
	}
	cost := export.CostOf(job)
	quantity := export.Quantities(job, cost)[0]
	if cost != measure.Geographic {
		quantity.Unit = "" // It would come from the inputs, of which a brief has only one.
	}
	return fact(name+" ("+quantity.Symbol+")", quantity.WithUnit(objective(*value)))
}

// outcome words how far a listed job has come, or what it found.
func outcome(brief jobs.Brief) string {
	job := brief.Job
	switch {
	case job.Status == task.Queued:
		return queueWords(job)
	case job.Progress != nil:
		return capitalise(job.Progress.Stage)
	case job.Gap != nil:
		bounds := solver.Bounds{Objective: *job.Objective, LowerBound: job.LowerBound}
		headline, _ := verdict(bounds, job.Options.MaxAtoms)
		return headline
	case brief.Runs > 0 && viewOf(job.Kind).outcome != nil:
		return viewOf(job.Kind).outcome(brief)
	default:
		return ""
	}
}
