package web

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
)

const (
	pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; font-src 'self'; " +
		"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	// A figure is styled by attributes and holds its own pixels, and may do nothing else.
	svgPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; sandbox"
)

func securityHeaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		policy := pagePolicy
		if strings.HasSuffix(r.URL.Path, ".svg") {
			policy = svgPolicy
		}
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		next.ServeHTTP(w, r)
	})
}

// refuseForeignHosts keeps out a site whose name has been pointed at 127.0.0.1.
func refuseForeignHosts(allowed []string) func(http.Handler) http.Handler {
	hostName := func(host string) string {
		return strings.TrimSuffix(strings.ToLower((&url.URL{Host: host}).Hostname()), ".")
	}
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			name := hostName(r.Host)
			address, _ := netip.ParseAddr(name) // A name is no loopback address.
			if address.IsLoopback() || name == "localhost" || slices.ContainsFunc(allowed, func(host string) bool { return hostName(host) == name }) {
				next.ServeHTTP(w, r)
				return
			}
			problem.Write(w, r, fault.New(fault.Forbidden, "Host", "this server answers only to localhost; behind a proxy, give it the proxy's name with --allowed-host"))
		})
	}
}

func refuseCrossSite() func(http.Handler) http.Handler {
	protection := http.NewCrossOriginProtection()
	protection.SetDenyHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		problem.Write(w, r, fault.New(fault.Forbidden, "Origin", "another site cannot send this request; use this server's own pages, or a client that is not a browser"))
	}))
	return protection.Handler
}

// shareRoom has the requests that load large measures take turns.
func shareRoom(service *jobs.Service) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			ctx := service.WithRoom(r.Context())
			defer jobs.Release(ctx)
			next.ServeHTTP(w, r.WithContext(ctx))
		})
	}
}

func recoverPanics(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			switch cause := recover(); cause {
			case nil:
			case http.ErrAbortHandler:
				panic(cause)
			default:
				problem.Write(w, r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
			}
		}()
		next.ServeHTTP(w, r)
	})
}

// dropSlowReaders times each piece of an answer and not the whole, which would end waits and event streams.
func dropSlowReaders(patience time.Duration) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			timed := timedWriter{ResponseWriter: w, patience: patience}
			// net/http writes the end of the answer after the handler has returned.
			defer timed.extendDeadline()
			next.ServeHTTP(timed, r)
		})
	}
}

type timedWriter struct {
	http.ResponseWriter
	patience time.Duration
}

func (w timedWriter) Write(data []byte) (written int, err error) {
	for piece := range slices.Chunk(data, 64<<10) {
		w.extendDeadline()
		n, err := w.ResponseWriter.Write(piece)
		if written += n; err != nil {
			return written, err
		}
		// A download to a fast client never blocks. Twenty of them would each keep a core for the scheduler's full 10 ms.
		runtime.Gosched()
	}
	return written, nil
}

func (w timedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w timedWriter) extendDeadline() {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(w.patience)) // It fails only once the client has gone.
}
