package ingest

import (
	"errors"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// Refusal is what is wrong with one file.
type Refusal struct {
	*Error
	// Upload is the File of its Origin.
	Upload int
	// lacksColumn tells that an option was set aside for the file, which may be why it was refused.
	lacksColumn bool
}

// FileErrors are all the files of a request that cannot be read. As an *Error they are the first of them.
type FileErrors []Refusal

func (all FileErrors) Error() string {
	lines := make([]string, len(all))
	for i, refusal := range all {
		lines[i] = refusal.Error.Error()
	}
	return strings.Join(lines, "\n")
}

func (all FileErrors) Unwrap() error { return all[0].Error }

// refuse notes what is wrong with a file, so that the others can still be read. It returns only an error that ends all
// reading: a cancellation, or a limit that has been passed.
func (r *reader) refuse(at location, err error) error {
	err = decode.InFile(at.name, err)
	wrong, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	wrong.Archive = at.archive
	refusal := Refusal{Error: wrong, Upload: at.origin.File, lacksColumn: r.lacksColumn}
	if wrong.TooLarge {
		return FileErrors{refusal}
	}
	r.refusals = append(r.refusals, refusal)
	return nil
}

// failure returns the files that were refused, or else err. An error that is about no file may only follow from them.
func (r *reader) failure(err error) error {
	if len(r.refusals) == 0 || r.ctx.Err() != nil {
		return err
	}
	last, _ := errors.AsType[FileErrors](err)
	return append(r.refusals, last...)
}
