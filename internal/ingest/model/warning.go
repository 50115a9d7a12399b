package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// Remedy is an option that gives the other reading of which a warning speaks.
type Remedy struct {
	Warning int    `json:"warning" doc:"The index of the warning."`
	Label   string `json:"label" doc:"What the option does, in a few words."`
	Option  string `json:"option"`
	Value   string `json:"value" doc:"As a form or a flag gives it."`
	// TimeLimit is for the caller's own remedies.
	TimeLimit float64 `json:"time_limit,omitempty" doc:"The time_limit that it needs as well, if the job's is too short."`
}

const maxWarnings, maxRemedies = 20, 4

// Warning is about any number of files, whose names stand between the two parts of its text.
type Warning struct {
	before, after string
	files         []string
	remedies      []Remedy
}

// Offer adds a remedy.
func (w *Warning) Offer(label, option, value string) *Warning {
	remedy := Remedy{Label: label, Option: option, Value: value}
	if len(w.remedies) < maxRemedies && !slices.Contains(w.remedies, remedy) {
		w.remedies = append(w.remedies, remedy)
	}
	return w
}

// Warnings collects warnings in order, and joins those that differ only in their files. The zero value is empty.
type Warnings struct{ list []*Warning }

// Warnf adds a warning.
func (all *Warnings) Warnf(format string, args ...any) *Warning {
	return all.add(&Warning{before: fmt.Sprintf(format, args...)})
}

// WarnOf adds a warning about a file. The format's first verb stands for the file, and args are for the other verbs.
func (all *Warnings) WarnOf(file, format string, args ...any) *Warning {
	before, after, _ := strings.Cut(format, "%s")
	return all.add(&Warning{before: before, after: fmt.Sprintf(after, args...), files: []string{file}})
}

// MergeWarnings adds the warnings of another collection.
func (all *Warnings) MergeWarnings(other Warnings) {
	for _, w := range other.list {
		all.add(w)
	}
}

// CloneWarnings returns a collection that can grow apart from this one.
func (all *Warnings) CloneWarnings() Warnings { return Warnings{slices.Clone(all.list)} }

func (all *Warnings) add(w *Warning) *Warning {
	for _, known := range all.list {
		sameText := known.before == w.before && known.after == w.after && (known.files == nil) == (w.files == nil)
		if !sameText {
			continue
		}
		if len(w.files) > 0 && w.files[0] != known.files[len(known.files)-1] {
			known.files = append(known.files, w.files...)
		}
		for _, remedy := range w.remedies {
			known.Offer(remedy.Label, remedy.Option, remedy.Value)
		}
		return known
	}
	// One more than is shown tells ListWarnings that some are left out.
	if len(all.list) <= maxWarnings {
		all.list = append(all.list, w)
	}
	return w
}

// ListWarnings returns the warnings as a user sees them.
func (all *Warnings) ListWarnings() (texts []string, remedies []Remedy) {
	for i, w := range all.list {
		if i == maxWarnings {
			return append(texts, "Further warnings about the files are left out."), remedies
		}
		texts = append(texts, Storable(w.before+decode.List(w.files)+w.after))
		for _, remedy := range w.remedies {
			remedies = append(remedies, Remedy{
				Warning: i, Label: Storable(remedy.Label), Option: remedy.Option, Value: Storable(remedy.Value),
			})
		}
	}
	return texts, remedies
}
