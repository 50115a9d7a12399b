package session

import (
	"errors"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// Refuse notes what is wrong with a file, so that the others can still be read. It returns only an error that ends all
// reading: a cancellation, or a limit that has been passed.
func (r *Session) Refuse(at Location, err error) error {
	err = decode.InFile(at.Name, err)
	wrong, ok := errors.AsType[*model.Error](err)
	if !ok {
		return err
	}
	wrong.Archive = at.Archive
	refusal := model.Refusal{Error: wrong, Upload: at.Origin.File}
	if wrong.TooLarge {
		return model.FileErrors{refusal}
	}
	r.refusals = append(r.refusals, refusal)
	r.refusedOutright = r.refusedOutright || !r.lacksColumn
	return nil
}

// Failure returns the files that were refused, or else err. An error that is about no file may only follow from them.
func (r *Session) Failure(err error) error {
	if len(r.refusals) == 0 || r.Context.Err() != nil {
		return err
	}
	last, _ := errors.AsType[model.FileErrors](err)
	return append(r.refusals, last...)
}

// HasRefusals reports whether a file has been refused.
func (r *Session) HasRefusals() bool { return len(r.refusals) > 0 }
