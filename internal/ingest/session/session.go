// Package session keeps the accounts of one reading of a request: how much of the limits it has used, what it has
// warned of, and which files it has refused. It knows no format, and guesses nothing.
package session

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/internal/ingest/model"
)

// Session is one reading of a request, or a part of it that runs beside others. It belongs to one goroutine.
type Session struct {
	Context context.Context
	Options model.Options
	Limits  model.Limits
	model.Warnings

	// usage and search are shared by all the parts.
	*usage
	search *columnSearch
	// required lists the options whose column every table must have.
	required []string

	refusals model.FileErrors
	// lacksColumn says that an option was set aside for the current file, which may be why it is refused.
	lacksColumn bool
	// refusedOutright says that a file was refused though no option was set aside for it.
	refusedOutright bool
}

// New starts a reading. The limits must have their defaults filled in.
func New(ctx context.Context, options model.Options, limits model.Limits) *Session {
	return &Session{Context: ctx, Options: options, Limits: limits, usage: &usage{}, search: &columnSearch{}}
}

// Restart returns a session for the files that r has unpacked. It has r's warnings and refusals, but has used nothing
// of the limits. Required lists the options whose column every table must have.
func (r *Session) Restart(required []string) *Session {
	next := New(r.Context, r.Options, r.Limits)
	next.required = required
	next.Warnings = r.CloneWarnings()
	next.refusals = slices.Clone(r.refusals)
	next.refusedOutright = r.refusedOutright
	return next
}

// Part returns a session that shares r's limits, but has warnings and refusals of its own.
func (r *Session) Part() *Session {
	return &Session{
		Context: r.Context, Options: r.Options, Limits: r.Limits,
		usage: r.usage, search: r.search, required: r.required,
	}
}

// join takes over the warnings and refusals of a part.
func (r *Session) join(part *Session) {
	r.MergeWarnings(part.Warnings)
	r.refusals = append(r.refusals, part.refusals...)
	r.refusedOutright = r.refusedOutright || part.refusedOutright
}
