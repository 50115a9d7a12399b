package api

import (
	"embed"
	"net/http"

	"github.com/swaggest/swgui/v5/static"
	"github.com/vearutop/statigz"

	"github.com/barycenter/barycenter/handlers/problem"
)

// docsPage replaces swgui's own page, whose inline script a strict content security policy forbids.
//
//go:embed docs
var docsPage embed.FS

// mountDocs comes after every other route.
func (a *api) mountDocs() {
	a.mendSchemas()
	a.router.Get("/openapi.json", func(w http.ResponseWriter, r *http.Request) {
		if err := answer(w, http.StatusOK, a.spec); err != nil {
			problem.Write(w, r, err)
		}
	})
	for route, name := range map[string]string{"/docs": "docs/page.html", "/docs/start.js": "docs/start.js"} {
		a.router.Get(route, func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, docsPage, name) })
	}
	a.router.Get("/docs/*", http.StripPrefix("/docs", statigz.FileServer(static.FS)).ServeHTTP)
}
