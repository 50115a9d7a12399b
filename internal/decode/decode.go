// Package decode holds what the decoders below it share. A decoder turns the bytes of a family of formats into a
// table, an array, a picture or a mesh. It follows the format's specification, and guesses nothing.
package decode

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/maruel/natural"
)

// Error reports input that is wrong or too large. Its text is fit to show to a user.
type Error struct {
	// File is empty where the fault is not in one file.
	File string
	// Archive names the archive that holds the file, if one does.
	Archive string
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
	place := e.File
	if e.Archive != "" {
		place = e.Archive + "/" + place
	}
	if e.Row > 0 {
		place += fmt.Sprintf(", row %d", e.Row)
	}
	if e.Column != "" {
		place += ", column " + e.Column
	}
	place = cmp.Or(strings.TrimPrefix(place, ", "), e.Field)
	if place == "" {
		return e.Reason
	}
	return place + ": " + e.Reason
}

// Invalid reports input that is wrong.
func Invalid(format string, args ...any) *Error {
	return &Error{Reason: fmt.Sprintf(format, args...)}
}

// TooLarge reports input that is past a limit.
func TooLarge(format string, args ...any) *Error {
	return &Error{Reason: fmt.Sprintf(format, args...), TooLarge: true}
}

// SettledBy names the option that lets the input be read.
func (e *Error) SettledBy(option string) *Error {
	e.Field = option
	return e
}

// At names the cell that is at fault.
func (e *Error) At(row int, column string) *Error {
	e.Row, e.Column = row, column
	return e
}

// InFile names the file in which err arose, unless it names one already, such as a member of an archive.
func InFile(name string, err error) error {
	return Locate(err, func(e *Error) { e.File = cmp.Or(e.File, name) })
}

// InField names the field of the request in which err arose.
func InField(field string, err error) error {
	return Locate(err, func(e *Error) { e.Field = field })
}

// Locate makes err an *Error, unless it is nil or a cancellation, and has place say where it arose.
func Locate(err error, place func(*Error)) error {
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

// Contained turns a panic of another module's decoder into an error: to it, a damaged file may be a surprise.
func Contained[T any](decode func() (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return decode()
}

// Count gives "1 point" and "1,200 points".
func Count(n int, noun string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(n, noun, "")
}

// ByteSize gives "128 MiB".
func ByteSize(n int64) string { return humanize.IBytes(uint64(max(n, 0))) }

// ShownLength is how many characters of a user's text a message shows.
const ShownLength = 40

// Quote shows a piece of a user's file in a message.
func Quote(text string) string { return strconv.Quote(Shorten(text, ShownLength)) }

// Shorten cuts text to so many characters.
func Shorten(text string, length int) string {
	for at := range text {
		length--
		if length < 0 {
			return text[:at] + "…"
		}
	}
	return text
}

// List names the first few of some things.
func List(names []string) string {
	const shown = 8
	var parts []string
	for _, name := range names[:min(len(names), shown)] {
		parts = append(parts, Shorten(name, ShownLength))
	}
	if len(names) > shown {
		parts[shown-1] += " and " + strconv.Itoa(len(names)-shown) + " more"
	}
	return strings.Join(parts, ", ")
}

// Part names one of the several measures in a file.
func Part(file, key string) string { return file + "[" + key + "]" }

// FoldName drops letter case and repeated spaces.
func FoldName(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// SortNaturally puts 2.png before 10.png, and keeps the files of a folder together.
func SortNaturally[T any](files []T, name func(T) string) {
	steps := func(file T) []string { return strings.Split(strings.ToLower(name(file)), "/") }
	slices.SortStableFunc(files, func(a, b T) int { return slices.CompareFunc(steps(a), steps(b), natural.Compare) })
}

// HasMagic reports whether one of the signatures stands at offset.
func HasMagic(data []byte, offset int, magic ...string) bool {
	standsThere := func(signature string) bool { return bytes.HasPrefix(data[offset:], []byte(signature)) }
	return len(data) > offset && slices.ContainsFunc(magic, standsThere)
}

// Pick returns the values at the indices.
func Pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = values[i]
	}
	return picked
}
