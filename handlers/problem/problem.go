// Package problem answers with faults, as RFC 9457 describes.
package problem

import (
	"context"
	"encoding/json"
	"log/slog"
	"net/http"

	"github.com/barycenter/barycenter/internal/fault"
)

// ContentType is that of a Problem.
const ContentType = "application/problem+json"

// Problem is a fault as a client sees it.
type Problem struct {
	Type   string     `json:"type" doc:"Always about:blank."`
	Title  string     `json:"title" doc:"The status in words."`
	Status int        `json:"status"`
	Detail string     `json:"detail" doc:"The file, row or field at fault, and what to do."`
	Code   fault.Code `json:"code" doc:"The kind of fault, for programs."`
	Field  string     `json:"field,omitempty" doc:"The request's field that is wrong, or that would settle the matter."`
	// Files is a pointer so that problems can be compared.
	Files *[]fault.File `json:"files,omitempty" doc:"Every file that cannot be read."`
}

// Write answers with err as JSON.
func Write(w http.ResponseWriter, r *http.Request, err error) {
	failure := Begin(w, r, err)
	w.Header().Set("Content-Type", ContentType)
	w.WriteHeader(failure.Status())
	_ = json.NewEncoder(w).Encode(Of(failure)) // A client that has gone needs no answer.
}

// Of returns a fault as a client sees it.
func Of(failure *fault.Error) Problem {
	problem := Problem{
		Type:   "about:blank",
		Title:  http.StatusText(failure.Status()),
		Status: failure.Status(),
		Detail: failure.Error(),
		Code:   failure.Code,
		Field:  failure.Field,
	}
	if len(failure.Files) > 0 {
		problem.Files = &failure.Files
	}
	return problem
}

// Begin logs a failure that is the server's, and sets the headers that go with it. The caller writes the
// fault's status and a body.
func Begin(w http.ResponseWriter, r *http.Request, err error) *fault.Error {
	failure := fault.From(err)
	if failure.Status() >= http.StatusInternalServerError && r.Context().Err() == nil {
		if log, ok := r.Context().Value(logKey{}).(*slog.Logger); ok {
			log.ErrorContext(r.Context(), "request failed",
				"method", r.Method, "path", r.URL.Path, "error", failure.Message, "cause", failure.Cause)
		}
	}
	if failure.Passing() {
		w.Header().Set("Retry-After", "5")
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Del("Content-Disposition")
	w.Header().Del("ETag")
	return failure
}

type logKey struct{}

// WithLog returns a context whose requests log their failures to log.
func WithLog(ctx context.Context, log *slog.Logger) context.Context {
	return context.WithValue(ctx, logKey{}, log)
}
