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
	page, err := s.jobs.List(r.Context(), cursor, jobsPerPage)
	if err != nil {
		WriteError(w, r, err)
		return
	}
	var list templates.JobList
	for _, job := range page.Jobs {
		// The status in the URL keeps a browser from showing the picture of an earlier stage.
		thumbnail := s.picture(resource(job, "thumbnail.png?status="+string(job.Status)), "Picture of "+job.Name, 68)
		list.Jobs = append(list.Jobs, templates.ListedJob{Head: head(job), Picture: thumbnail, Outcome: outcome(job)})
	}
	if cursor != "" {
		list.Pager.Previous = templates.Link{Text: "Newest jobs", URL: "/jobs"}
	}
	if page.Next != nil {
		list.Pager.Next = templates.Link{Text: "Older jobs", URL: "/jobs?cursor=" + url.QueryEscape(*page.Next)}
	}
	show(w, r, http.StatusOK, templates.JobsPage(list))
}

func outcome(job *jobs.Job) string {
	switch {
	case job.Status == jobs.Queued:
		return queueWords(job)
	case job.Progress != nil:
		return capitalise(job.Progress.Stage)
	case job.Objective != nil:
		headline, _ := verdict(solver.Bounds{Objective: *job.Objective, LowerBound: job.LowerBound}, job.Options.MaxAtoms)
		return headline
	case len(job.Runs) > 0 && viewOf(job.Kind).outcome != nil:
		return viewOf(job.Kind).outcome(job)
	default:
		return ""
	}
}
