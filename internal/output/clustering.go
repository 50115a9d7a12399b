package output

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

func init() {
	kinds[task.KindClustering] = kind{
		outputs:   slices.Concat(ofRuns, ofInputs, []*Output{assignmentsTable, roundsChart}),
		main:      []*Output{wholeJob(hasAssignments), barycenterPicture, barycenterAtoms},
		beside:    assignmentsTable,
		summarise: summariseClustering,
	}
}

func hasAssignments(job *task.Job) bool { return job.Assignments != nil }

var assignmentsTable = table{
	name:        "assignments",
	description: "Each input's cluster, and its cost from that cluster's barycenter.",
	has:         hasAssignments,
	needs:       "the kind clustering",
	write:       writeAssignments,
	offer:       titled("Assignments"),
}.output()

func writeAssignments(w io.Writer, job *task.Job) error {
	costs := make([][]float64, len(job.Assignments))
	for input, cluster := range job.Assignments {
		run := job.Runs[cluster]
		member, _ := slices.BinarySearch(run.Members, input)
		costs[input] = []float64{run.Distances[member]}
	}
	header := []string{"name", "label", "cluster", "cost"}
	return export.TableCSV(w, header, task.TableOf(costs), func(i int) []string {
		return []string{job.Inputs[i].Name, job.Inputs[i].Label, strconv.Itoa(job.Assignments[i])}
	})
}

var roundsChart = &Output{
	Name:        "rounds",
	Description: "Plot a clustering's objective after each round",
	Formats:     figureFormats,
	Chart:       true,
	check:       drawnOnce(func(job *task.Job) bool { return len(job.Rounds) > 0 }),
	open: func(_ context.Context, o Order) (Writer, error) {
		var objectives []float64
		for _, round := range o.Job.Rounds {
			objectives = append(objectives, round.Objective)
		}
		return o.chartWriter(render.Rounds(objectives, objectiveLabel(o.Job))), nil
	},
	offer: titled("Objective by round"),
}

func summariseClustering(w io.Writer, job *task.Job) {
	if hasAssignments(job) {
		printClusters(w, job)
	}
	printTerms(w, job, nil)
}

func printClusters(w io.Writer, job *task.Job) {
	fmt.Fprintln(w, "cluster\tmembers\tatoms\tobjective\tproven gap")
	for i, run := range job.Runs {
		fmt.Fprintf(w, "%d\t%d\t%d\t%.10g\t%.3g%%\n", i, len(run.Members), run.Atoms, run.Objective, 100*run.Gap)
	}
	fmt.Fprintf(w, "\nobjective %.10g after round %d. Nothing is proven about the partition.\n",
		*job.Objective, len(job.Rounds))
	if job.Purity != nil {
		fmt.Fprintf(w, "%.3g%% of the labelled inputs have their cluster's commonest label.\n", 100**job.Purity)
	}
}
