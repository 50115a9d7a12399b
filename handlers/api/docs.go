package api

import (
	"net/http"

	"github.com/a-h/templ"
	"github.com/swaggest/swgui/v5/static"
	"github.com/vearutop/statigz"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/templates"
)

// mountDocs comes after every other route.
func (a *api) mountDocs() {
	a.mendSchemas()
	a.router.Get("/openapi.json", func(w http.ResponseWriter, r *http.Request) {
		if err := answer(w, http.StatusOK, a.spec); err != nil {
			problem.Write(w, r, err)
		}
	})
	a.router.Get("/docs", templ.Handler(templates.ReferencePage()).ServeHTTP)
	a.router.Get("/docs/*", http.StripPrefix("/docs", statigz.FileServer(static.FS)).ServeHTTP)
}
