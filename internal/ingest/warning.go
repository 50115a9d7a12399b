package ingest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

const maxWarnings, maxRemedies = 20, 4

// Remedy is an option that gives the other reading of which a warning speaks.
type Remedy struct {
	Warning int    `json:"warning" doc:"The index of the warning."`
	Label   string `json:"label" doc:"What the option does, in a few words."`
	Option  string `json:"option"`
	Value   string `json:"value" doc:"As a form or a flag gives it."`
	// TimeLimit is for the caller's own remedies.
	TimeLimit float64 `json:"time_limit,omitempty" doc:"The time_limit that it needs as well, if the job's is too short."`
}

// warning is about any number of files, which stand between the two parts of its text.
type warning struct {
	before, after string
	files         []string
	remedies      []Remedy
}

func (r *reader) warnf(format string, args ...any) *warning {
	return r.warn(&warning{before: fmt.Sprintf(format, args...)})
}

// warnOf makes one warning of those that differ only in the file, which is the format's first verb.
func (r *reader) warnOf(file, format string, args ...any) *warning {
	before, after, _ := strings.Cut(format, "%s")
	return r.warn(&warning{before: before, after: fmt.Sprintf(after, args...), files: []string{file}})
}

func (r *reader) warn(w *warning) *warning {
	for _, known := range r.warnings {
		if known.before == w.before && known.after == w.after && (known.files == nil) == (w.files == nil) {
			if len(w.files) > 0 && w.files[0] != known.files[len(known.files)-1] {
				known.files = append(known.files, w.files...)
			}
			for _, remedy := range w.remedies {
				known.offer(remedy.Label, remedy.Option, remedy.Value)
			}
			return known
		}
	}
	if len(r.warnings) <= maxWarnings {
		r.warnings = append(r.warnings, w)
	}
	return w
}

// offer adds a remedy.
func (w *warning) offer(label, option, value string) *warning {
	if remedy := (Remedy{Label: label, Option: option, Value: value}); len(w.remedies) < maxRemedies && !slices.Contains(w.remedies, remedy) {
		w.remedies = append(w.remedies, remedy)
	}
	return w
}

func (r *reader) listWarnings() (texts []string, remedies []Remedy) {
	for i, w := range r.warnings {
		if i == maxWarnings {
			return append(texts, "Further warnings about the files are left out."), remedies
		}
		texts = append(texts, storable(w.before+decode.List(w.files)+w.after))
		for _, remedy := range w.remedies {
			remedies = append(remedies, Remedy{
				Warning: i, Label: storable(remedy.Label), Option: remedy.Option, Value: storable(remedy.Value),
			})
		}
	}
	return texts, remedies
}

// storable makes text fit for any database.
func storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", ""), "?")
}
