// Package fault holds the one type of error that is shown to users.
package fault

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
)

// Code sorts faults by what the user can do about them. Clients see it, so its values never change.
type Code string

// The codes.
const (
	Malformed    Code = "malformed"
	Invalid      Code = "invalid"
	TooLarge     Code = "too_large"
	Unsupported  Code = "unsupported_media_type"
	Unauthorized Code = "unauthorized"
	Forbidden    Code = "forbidden"
	NotFound     Code = "not_found"
	NotAllowed   Code = "method_not_allowed"
	Timeout      Code = "timeout"
	Conflict     Code = "conflict"
	Busy         Code = "busy"
	DiskFull     Code = "disk_full"
	Unavailable  Code = "unavailable"
	Internal     Code = "internal"
)

var statuses = map[Code]int{
	Malformed:    http.StatusBadRequest,
	Invalid:      http.StatusUnprocessableEntity,
	TooLarge:     http.StatusRequestEntityTooLarge,
	Unsupported:  http.StatusUnsupportedMediaType,
	Unauthorized: http.StatusUnauthorized,
	Forbidden:    http.StatusForbidden,
	NotFound:     http.StatusNotFound,
	NotAllowed:   http.StatusMethodNotAllowed,
	Timeout:      http.StatusRequestTimeout,
	Conflict:     http.StatusConflict,
	Busy:         http.StatusTooManyRequests,
	DiskFull:     http.StatusInsufficientStorage,
	Unavailable:  http.StatusServiceUnavailable,
	Internal:     http.StatusInternalServerError,
}

// Codes lists them all.
func Codes() []Code { return slices.Sorted(maps.Keys(statuses)) }

// Error is a failure whose text is safe to show.
type Error struct {
	Code Code
	// Field names the part of the request that is at fault, such as "t", "files" or "measures[2]", or is empty.
	Field string
	// Message names the cause and what to do about it.
	Message string
	// Files lists the files that cannot be read. Code and Field are then the first one's.
	Files []File
	// Cause is for the log, not for the user.
	Cause error
}

// File is what is wrong with one file of a request.
type File struct {
	Index   int    `json:"index" doc:"The file that was sent, counting files from 0 and then tests."`
	Name    string `json:"name" doc:"That file, or the one in it that is at fault."`
	Archive string `json:"archive,omitempty" doc:"The archive that holds it."`
	Field   string `json:"field" doc:"The option that would settle the matter, or else files."`
	Message string `json:"detail" doc:"The file, row and column at fault, and what to do."`
}

// New returns a fault with a formatted message.
func New(code Code, field, format string, args ...any) *Error {
	return &Error{Code: code, Field: field, Message: fmt.Sprintf(format, args...)}
}

// From returns the fault in err's chain. Any other error becomes an Internal fault that hides its text.
func From(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return &Error{Code: Internal, Message: "the server failed; its log has the cause", Cause: err}
}

// Is reports whether err is a fault with the given code.
func Is(err error, code Code) bool { return err != nil && From(err).Code == code }

func (e *Error) Error() string {
	if e.Field == "" {
		return e.Message
	}
	return e.Field + ": " + e.Message
}

func (e *Error) Unwrap() error { return e.Cause }

// Status returns the HTTP status that stands for the fault.
func (e *Error) Status() int { return statuses[e.Code] }

// Passing reports whether the fault is temporary, so that the same request may succeed a little later.
func (e *Error) Passing() bool { return e.Code == Busy || e.Code == Unavailable || e.Code == DiskFull }
