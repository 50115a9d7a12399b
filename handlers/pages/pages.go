// Package pages serves the site's HTML.
package pages

import (
	"bytes"
	"net/http"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/pictures"
	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/static"
	"github.com/barycenter/barycenter/templates"
)

// Site is the pages over one service.
type Site struct {
	jobs     *jobs.Service
	pictures *pictures.Server
	// guarded tells that the server asks for a token, which the command lines that the pages show must send.
	guarded bool
}

// NewSite returns the site. Its pages link to the pictures and the API, which the caller mounts.
func NewSite(service *jobs.Service, pictures *pictures.Server, guarded bool) *Site {
	return &Site{jobs: service, pictures: pictures, guarded: guarded}
}

// Mount adds the pages to a router that starts at the root.
func (s *Site) Mount(router chi.Router) {
	router.Get(static.Prefix+"*", static.Handler().ServeHTTP)
	router.Get("/favicon.ico", http.RedirectHandler(static.URL("icon.svg"), http.StatusFound).ServeHTTP)
	router.Get("/", s.home)
	router.Get("/example/{name}.png", s.pictures.Fixed(newExample().draw))
	router.Get("/demos/{demo}/{sample}.png", s.pictures.Fixed(drawDemoInputs()))
	router.Post("/demos/{demo}", s.startDemo)
	router.Get("/methods", methods)
	router.Get("/new", s.newJob)
	router.Get(templates.KindsStylePath, kindsStyle)
	router.Post("/new", s.submit)
	router.Get("/jobs", s.list)
	router.Get("/jobs/delete", s.askToDeleteListed)
	router.Post("/jobs/delete", s.deleteListed)
	router.Get("/jobs/{id}", s.withJob(s.job))
	router.Get("/jobs/{id}/inputs.json", s.withJob(s.measures(false)))
	router.Get("/jobs/{id}/tests.json", s.withJob(s.measures(true)))
	router.Post("/jobs/{id}/stop", s.withJob(s.stop))
	router.Post("/jobs/{id}/levels", s.withJob(s.plotOfT))
	router.Get("/jobs/{id}/delete", s.withJob(s.askToDelete))
	router.Post("/jobs/{id}/delete", s.withJob(s.delete))
	router.Get("/jobs/{id}/again", s.withJob(s.again))
	router.Post("/jobs/{id}/again", s.withJob(s.submitAgain))
	router.Post("/jobs/{id}/mend", s.withJob(s.mend))
}

func methods(w http.ResponseWriter, r *http.Request) {
	show(w, r, http.StatusOK, templates.MethodsPage())
}

// withJob loads the job that the path names, for a handler of its pages.
func (s *Site) withJob(handle func(http.ResponseWriter, *http.Request, *task.Job)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		job, err := s.jobs.Get(r.Context(), chi.URLParam(r, "id"))
		if err != nil {
			WriteError(w, r, err)
			return
		}
		handle(w, r, job)
	}
}

// WriteError answers with a page that shows err.
func WriteError(w http.ResponseWriter, r *http.Request, err error) {
	failure := problem.Begin(w, r, err)
	title := "That did not work"
	if failure.Code == fault.NotFound {
		title = "Not found"
	}
	show(w, r, failure.Status(), templates.ErrorPage(title, sentence(failure.Error())))
}

func show(w http.ResponseWriter, r *http.Request, status int, page templ.Component) {
	var body bytes.Buffer
	if err := page.Render(r.Context(), &body); err != nil {
		problem.Write(w, r, err)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "private, no-cache")
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // A client that has gone needs no answer.
}

func jobPath(job *task.Job) string { return "/jobs/" + job.ID }

// resource returns the path of one of a job's files in the API.
func resource(job *task.Job, name string) string { return "/api/v1/jobs/" + job.ID + "/" + name }

func (s *Site) picture(url, alt string, width int) templates.Picture {
	return templates.Picture{URL: url, Alt: alt, Width: width, MaxSize: s.pictures.MaxSize()}
}
