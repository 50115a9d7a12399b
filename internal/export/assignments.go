package export

import (
	"io"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/jobs"
)

// AssignmentsCSV writes a row for each input of a clustering: its name and label, its cluster, and its cost from that
// cluster's barycenter.
func AssignmentsCSV(w io.Writer, job *jobs.Job) error {
	t := newTable(w, []string{"name", "label", "cluster", "cost"})
	for i, cluster := range job.Assignments {
		input, run := job.Inputs[i], job.Runs[cluster]
		member, _ := slices.BinarySearch(run.Members, i)
		t.row([]string{text(input.Name), text(input.Label), strconv.Itoa(cluster), number(run.Distances[member])})
	}
	return t.close()
}
