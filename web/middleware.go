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
	pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; " +
		"font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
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
	const advice = "this server answers only to localhost; behind a proxy, give it the proxy's name with --allowed-host"
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if !isOwnHost(r.Host, allowed) {
				problem.Write(w, r, fault.New(fault.Forbidden, "Host", advice))
				return
			}
			next.ServeHTTP(w, r)
		})
	}
}

func isOwnHost(host string, allowed []string) bool {
	name := hostName(host)
	address, _ := netip.ParseAddr(name) // A name is no loopback address.
	isAllowed := slices.ContainsFunc(allowed, func(other string) bool { return hostName(other) == name })
	return address.IsLoopback() || name == "localhost" || isAllowed
}

// hostName leaves out the port, the letter case and a final dot.
func hostName(host string) string {
	name := (&url.URL{Host: host}).Hostname()
	return strings.TrimSuffix(strings.ToLower(name), ".")
}

func refuseCrossSite() func(http.Handler) http.Handler {
	const advice = "another site cannot send this request; use this server's own pages, or a client that is not a " +
		"browser"
	protection := http.NewCrossOriginProtection()
	protection.SetDenyHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		problem.Write(w, r, fault.New(fault.Forbidden, "Origin", advice))
	}))
	return protection.Handler
}

// shareRoom limits the memory that requests hold together: those that load large measures take turns.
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
			cause := recover()
			switch cause {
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

// timedWriter gives the client its patience anew for each piece of an answer.
type timedWriter struct {
	http.ResponseWriter
	patience time.Duration
}

func (w timedWriter) Write(data []byte) (written int, err error) {
	const pieceBytes = 64 << 10
	for piece := range slices.Chunk(data, pieceBytes) {
		w.extendDeadline()
		n, err := w.ResponseWriter.Write(piece)
		written += n
		if err != nil {
			return written, err
		}
		// A download to a fast client never blocks, so it would keep its core until the scheduler takes it away.
		runtime.Gosched()
	}
	return written, nil
}

func (w timedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w timedWriter) extendDeadline() {
	// It fails only once the client has gone.
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(w.patience))
}
