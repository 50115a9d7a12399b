package model

import (
	"strings"
)

// Refusal is what is wrong with one file.
type Refusal struct {
	*Error
	// Upload is the File of its Origin.
	Upload int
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
