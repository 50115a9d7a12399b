package ingest

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// Error reports input that is wrong or too large. Its text is fit to show to a user.
type Error struct {
	// File is empty where the fault is not in one file.
	File string
	// Row counts from 1, as editors and spreadsheets do. It is 0 where there is none.
	Row int
	// Column is the name of a column, or its letter in a spreadsheet.
	Column string
	// Field is the request field that is wrong, or the option that would settle the matter.
	Field string
	// Reason names the cause and what to do about it.
	Reason string
	// TooLarge tells input that is past one of the Limits from input that is wrong.
	TooLarge bool
}

func (e *Error) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Row > 0 {
		place = append(place, fmt.Sprintf("row %d", e.Row))
	}
	if e.Column != "" {
		place = append(place, "column "+e.Column)
	}
	if len(place) == 0 && e.Field != "" {
		place = append(place, e.Field)
	}
	if len(place) == 0 {
		return e.Reason
	}
	return strings.Join(place, ", ") + ": " + e.Reason
}

func wrong(format string, args ...any) *Error {
	return &Error{Reason: fmt.Sprintf(format, args...)}
}

func tooLarge(format string, args ...any) *Error {
	return &Error{Reason: fmt.Sprintf(format, args...), TooLarge: true}
}

// settledBy names the option that lets the input be read.
func (e *Error) settledBy(option string) *Error {
	e.Field = option
	return e
}

func (e *Error) at(row int, column string) *Error {
	e.Row, e.Column = row, column
	return e
}

// inFile names the file in which err arose, unless it names one already, such as a member of an archive.
func inFile(name string, err error) error {
	return locate(err, func(e *Error) {
		if e.File == "" {
			e.File = name
		}
	})
}

func inField(field string, err error) error {
	return locate(err, func(e *Error) { e.Field = field })
}

func locate(err error, place func(*Error)) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	e, ok := errors.AsType[*Error](err)
	if !ok {
		e = &Error{Reason: err.Error()}
	}
	place(e)
	return e
}

// contained turns a panic of another module's decoder into an error: to it, a damaged file may be a surprise.
func contained[T any](decode func() (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return decode()
}
