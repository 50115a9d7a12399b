package cli

import (
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
)

// particulars are the parts of a reading in which like files differ.
var particulars = regexp.MustCompile(
	`, which leave .* dropped\.|\.$|, as in most of the other images|\d[\d.,e+-]*( points?\b)?`)

// printReadings gives a line to each group of inputs that were read alike. It shows the reading of the first.
func printReadings(w io.Writer, job *task.Job) {
	var groups [][]task.Input
	places := map[string]int{}
	for _, in := range slices.Concat(job.Inputs, job.Tests) {
		key := particulars.ReplaceAllString(in.Reading, "")
		if _, known := places[key]; !known {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], in)
	}
	for _, group := range groups {
		name := group[0].Name
		if len(group) > 1 {
			name += fmt.Sprintf(" (and %d like it)", len(group)-1)
		}
		fmt.Fprintln(w, export.Printable("read "+name+": "+group[0].Reading))
	}
}

func printWarnings(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "warning:", export.Printable(warning))
	}
}
