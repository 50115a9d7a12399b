package web

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/barycenter/barycenter/handlers/api"
	"github.com/barycenter/barycenter/handlers/pages"
	"github.com/barycenter/barycenter/handlers/pictures"
	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/cli"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/store"
)

func (s *serveCommand) router(db *store.Store, service *jobs.Service, loopback bool) http.Handler {
	router := chi.NewRouter()
	router.Use(dropSlowReaders(s.ClientTimeout), recoverPanics, securityHeaders)
	router.Use(upload.Limit(int64(s.MaxRequestSize), s.ClientTimeout))
	if loopback {
		router.Use(refuseForeignHosts(s.AllowedHost))
	}
	router.Use(refuseCrossSite(), middleware.GetHead, shareRoom(service))
	if s.Token != "" {
		gate{token: s.Token, db: db}.mount(router)
	}
	router.NotFound(notFound)
	router.MethodNotAllowed(methodNotAllowed(router))

	mountMonitoring(router, service)
	drawings := pictures.NewServer(service, s.MaxPictureSize)
	document := api.Mount(router, service, cli.Version())
	drawings.Mount(router, document)
	pages.NewSite(service, drawings, s.Token != "").Mount(router)
	return router
}

func workerRouter(service *jobs.Service) http.Handler {
	router := chi.NewRouter()
	mountMonitoring(router, service)
	return router
}

func mountMonitoring(router chi.Router, service *jobs.Service) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(service.Collectors()...)
	registry.MustRegister(collectors.NewGoCollector())
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	router.Get("/metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP)
	router.Get("/healthz", health(service))
}

func health(service *jobs.Service) http.HandlerFunc {
	const patience = 3 * time.Second
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), patience)
		defer cancel()
		if err := service.Check(ctx); err != nil {
			failure := *fault.From(err)
			failure.Code = fault.Unavailable
			problem.Write(w, r, &failure)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Cache-Control", "no-store")
		fmt.Fprintln(w, `{"status":"ok"}`)
	}
}

func notFound(w http.ResponseWriter, r *http.Request) {
	if !isForPrograms(r.URL.Path) && strings.Contains(r.Header.Get("Accept"), "text/html") {
		pages.WriteError(w, r, fault.New(fault.NotFound, "", "there is no page at this address"))
		return
	}
	problem.Write(w, r, fault.New(fault.NotFound, "", "there is nothing at this address; /docs lists the routes"))
}

func methodNotAllowed(router chi.Router) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var methods []string
		for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodDelete} {
			if router.Match(chi.NewRouteContext(), method, r.URL.Path) {
				methods = append(methods, method)
			}
		}
		if len(methods) == 0 {
			notFound(w, r)
			return
		}
		w.Header().Set("Allow", strings.Replace(strings.Join(methods, ", "), "GET", "GET, HEAD", 1))
		problem.Write(w, r, fault.New(fault.NotAllowed, "", "this address takes %s", strings.Join(methods, " and ")))
	}
}
