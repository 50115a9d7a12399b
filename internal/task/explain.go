package task

import (
	"context"
	"errors"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
)

// mostFilesInMessage is how many unreadable files a message names. The fault's list has them all.
const mostFilesInMessage = 100

// Explain turns the errors of ingest and the solver into faults.
func Explain(err error) error {
	if wrong, ok := errors.AsType[*solver.InputError](err); ok {
		return &fault.Error{Code: fault.Invalid, Field: wrong.Field, Message: wrong.Reason}
	}
	if errors.Is(err, context.Canceled) {
		return &fault.Error{Code: fault.Unavailable, Message: "the request was interrupted; send it again", Cause: err}
	}
	if refusals, ok := errors.AsType[ingest.FileErrors](err); ok {
		return explainRefusals(refusals)
	}
	if wrong, ok := errors.AsType[*ingest.Error](err); ok {
		return explainInput(wrong)
	}
	return err
}

func explainInput(wrong *ingest.Error) *fault.Error {
	explained := &fault.Error{Code: fault.Invalid, Field: wrong.Field, Message: wrong.Reason}
	if wrong.File != "" || wrong.Row > 0 || wrong.Column != "" {
		explained.Message = wrong.Error()
	}
	if wrong.File != "" && wrong.Field == "" {
		explained.Field = "files"
	}
	if wrong.TooLarge {
		explained.Code = fault.TooLarge
	}
	return explained
}

// explainRefusals gives each file a line of the message.
func explainRefusals(refusals ingest.FileErrors) *fault.Error {
	explained := explainInput(refusals[0].Error)
	shown := min(len(refusals), mostFilesInMessage)
	explained.Message = refusals[:shown].Error()
	if shown < len(refusals) {
		explained.Message += "\n" + decode.Count(len(refusals)-shown, "more file") + " cannot be read"
	}
	for _, refusal := range refusals {
		// A measure that came in no file has its place in the message.
		if refusal.Upload >= 0 {
			one := explainInput(refusal.Error)
			explained.Files = append(explained.Files, fault.File{
				Index:   refusal.Upload,
				Name:    refusal.File,
				Archive: refusal.Archive,
				Field:   one.Field,
				Message: one.Message,
			})
		}
	}
	return explained
}
