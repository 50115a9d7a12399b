package pages

import (
	"net/http"

	"github.com/barycenter/barycenter/internal/jobs"
)

// levels starts the job that plots t = 1 and 2 for another's inputs.
func (s *Site) levels(w http.ResponseWriter, r *http.Request, origin *jobs.Job) {
	job, err := s.jobs.Levels(r.Context(), origin.ID)
	if err != nil {
		WriteError(w, r, err)
		return
	}
	http.Redirect(w, r, jobPath(job), http.StatusSeeOther)
}
