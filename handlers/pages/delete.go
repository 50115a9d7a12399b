package pages

import (
	"net/http"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

func (*Site) askToDelete(w http.ResponseWriter, r *http.Request, job *jobs.Job) {
	show(w, r, http.StatusOK, templates.DeletePage(head(job)))
}

func (s *Site) delete(w http.ResponseWriter, r *http.Request, job *jobs.Job) {
	if err := s.jobs.Delete(r.Context(), job.ID); err != nil {
		WriteError(w, r, err)
		return
	}
	http.Redirect(w, r, "/jobs", http.StatusSeeOther)
}
