package pages

import (
	"net/http"
	"slices"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

func (*Site) askToDelete(w http.ResponseWriter, r *http.Request, job *task.Job) {
	asked := head(job)
	asked.List = listPlace(r)
	show(w, r, http.StatusOK, templates.DeletePage(asked))
}

func (s *Site) delete(w http.ResponseWriter, r *http.Request, job *task.Job) {
	s.deleteAndReturn(w, r, job.ID)
}

// askToDeleteListed names those of the jobs ticked in the list that still exist.
func (s *Site) askToDeleteListed(w http.ResponseWriter, r *http.Request) {
	ids := r.URL.Query()["id"]
	if len(ids) == 0 {
		s.showList(w, r, listOrigin(r), nothingTicked)
		return
	}
	var heads []templates.JobHead
	for i, id := range ids {
		if slices.Contains(ids[:i], id) {
			continue
		}
		job, err := s.jobs.Get(r.Context(), id)
		if fault.Is(err, fault.NotFound) {
			continue
		}
		if err != nil {
			WriteError(w, r, err)
			return
		}
		heads = append(heads, head(job))
	}
	if len(heads) == 0 {
		http.Redirect(w, r, listPath(listOrigin(r)), http.StatusSeeOther)
		return
	}
	show(w, r, http.StatusOK, templates.DeleteListedPage(heads, listPlace(r)))
}

const nothingTicked = "Tick the jobs to delete first."

func (s *Site) deleteListed(w http.ResponseWriter, r *http.Request) {
	if err := r.ParseForm(); err != nil {
		WriteError(w, r, fault.New(fault.Malformed, "", "the form cannot be read; go back to the list, and try again"))
		return
	}
	ids := r.Form["id"]
	if len(ids) == 0 {
		s.showList(w, r, listOrigin(r), nothingTicked)
		return
	}
	s.deleteAndReturn(w, r, ids...)
}

// deleteAndReturn deletes jobs and leads back to the list. A job that is gone already, as after a second click, is
// no mistake.
func (s *Site) deleteAndReturn(w http.ResponseWriter, r *http.Request, ids ...string) {
	err := s.jobs.Delete(r.Context(), ids...)
	if err != nil && !fault.Is(err, fault.NotFound) {
		WriteError(w, r, err)
		return
	}
	http.Redirect(w, r, listPath(listOrigin(r)), http.StatusSeeOther)
}
