package pages

import (
	"net/http"

	"github.com/barycenter/barycenter/internal/task"
)

func (s *Site) stop(w http.ResponseWriter, r *http.Request, job *task.Job) {
	if _, err := s.jobs.Cancel(r.Context(), job.ID); err != nil {
		WriteError(w, r, err)
		return
	}
	http.Redirect(w, r, jobPath(job), http.StatusSeeOther)
}
