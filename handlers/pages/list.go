package pages

import (
	"net/http"
	"net/url"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

const jobsPerPage = 20

func (s *Site) list(w http.ResponseWriter, r *http.Request) {
	cursor := r.URL.Query().Get("cursor")
	briefs, next, err := s.jobs.Briefs(r.Context(), cursor, jobsPerPage)
	if err != nil {
		WriteError(w, r, err)
		return
	}
	var list templates.JobList
	for _, brief := range briefs {
		job := brief.Job
		// The status in the URL keeps a browser from showing the picture of an earlier stage.
		thumbnail := s.picture(resource(job, "thumbnail.png?status="+string(job.Status)), "Picture of "+job.Name, 68)
		list.Jobs = append(list.Jobs, templates.ListedJob{Head: headOf(job, brief.Inputs), Picture: thumbnail, Outcome: outcome(brief)})
	}
	if cursor != "" {
		list.Pager.Previous = templates.Link{Text: "Newest jobs", URL: "/jobs"}
	}
	if next != nil {
		list.Pager.Next = templates.Link{Text: "Older jobs", URL: "/jobs?cursor=" + url.QueryEscape(*next)}
	}
	show(w, r, http.StatusOK, templates.JobsPage(list))
}

func outcome(brief jobs.Brief) string {
	switch job := brief.Job; {
	case job.Status == jobs.Queued:
		return queueWords(job)
	case job.Progress != nil:
		return capitalise(job.Progress.Stage)
	case job.Gap != nil:
		headline, _ := verdict(solver.Bounds{Objective: *job.Objective, LowerBound: job.LowerBound}, job.Options.MaxAtoms)
		return headline
	case brief.Runs > 0 && viewOf(job.Kind).outcome != nil:
		return viewOf(job.Kind).outcome(brief)
	default:
		return ""
	}
}
