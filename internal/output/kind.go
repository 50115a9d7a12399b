package output

import (
	"context"
	"encoding/json"
	"io"
	"slices"

	"github.com/barycenter/barycenter/internal/task"
)

// kind is what one kind of job gives.
type kind struct {
	// outputs are in the order of a page's downloads.
	outputs []*Output
	// main is for the command line's -o, which writes the first of these that the job has in the format asked for.
	main []*Output
	// beside, if set, is written by -o as well, where it has the format asked for.
	beside *Output
	// summarise prints the result for a terminal. Tabs part the columns.
	summarise func(io.Writer, *task.Job)
}

// kinds is filled by each kind's own file.
var kinds = map[task.Kind]kind{}

func kindOf(name task.Kind) kind { return kinds[name.Traits().Kind] }

// Of lists the outputs of a kind of job. Callers must not change the list.
func Of(name task.Kind) []*Output { return kindOf(name).outputs }

// All lists the outputs of every kind, each once.
func All() (all []*Output) {
	for _, name := range task.Kinds() {
		for _, output := range Of(task.Kind(name)) {
			if !slices.Contains(all, output) {
				all = append(all, output)
			}
		}
	}
	return all
}

// MainFormats lists the formats in which a kind's main result can be written.
func MainFormats(name task.Kind) (formats []string) {
	for _, output := range kindOf(name).main {
		formats = append(formats, output.Formats...)
	}
	slices.Sort(formats)
	return slices.Compact(formats)
}

// Main returns the outputs that are a job's main result in a format. There are none if the job has no result.
func Main(job *task.Job, format string) (outputs []*Output) {
	isThere := func(output *Output) bool {
		return output != nil && slices.Contains(output.Formats, format) && output.Check(job, format) == nil
	}
	k := kindOf(job.Kind)
	if isThere(k.beside) {
		outputs = append(outputs, k.beside)
	}
	if first := slices.IndexFunc(k.main, isThere); first >= 0 {
		outputs = append(outputs, k.main[first])
	}
	return outputs
}

// wholeJob returns the job's own JSON, as the main result of a kind for which that holds more than any one file.
func wholeJob(has func(*task.Job) bool) *Output {
	return &Output{
		Formats: []string{".json"},
		check:   drawnOnce(has),
		open: func(_ context.Context, o Order) (Writer, error) {
			return func(w io.Writer) error { return json.NewEncoder(w).Encode(o.Job) }, nil
		},
	}
}
