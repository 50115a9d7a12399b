package pages

import (
	"net/http"

	"github.com/barycenter/barycenter/internal/task"
)

// plotOfT starts the job that plots t = 1 and 2 for another's inputs.
func (s *Site) plotOfT(w http.ResponseWriter, r *http.Request, origin *task.Job) {
	job, err := s.jobs.PlotOfT(r.Context(), origin.ID)
	if err != nil {
		WriteError(w, r, err)
		return
	}
	http.Redirect(w, r, jobPath(job), http.StatusSeeOther)
}
