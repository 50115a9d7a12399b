package output

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
)

// WriteSummary prints the result of a job that was solved here, as a table for a terminal.
func WriteSummary(w io.Writer, job *task.Job) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	kindOf(job.Kind).summarise(table, job)
	return table.Flush()
}

// printTerms says what the costs above are, which a reader could take for distances. A job that found only one cost
// passes it, and gets its root too.
func printTerms(w io.Writer, job *task.Job, onlyCost *float64) {
	terms := export.TermsOf(export.CostOf(job))
	text := fmt.Sprintf("Costs are %s, by %s.", terms.Symbol, terms.Ground)
	switch {
	case terms.Root == "":
	case onlyCost != nil:
		text += fmt.Sprintf(" %s is the root: %.10g.", terms.Root, math.Sqrt(*onlyCost))
	default:
		text += fmt.Sprintf(" %s is the root of each.", terms.Root)
	}
	if job.Scales != nil {
		text += " Each axis is in units of its standard deviation."
	} else if task.SharedCanvas(job.Inputs) != nil {
		text += " An image's longer side has the length 1."
	}
	fmt.Fprintln(w, text)
}

func printRuns(w io.Writer, job *task.Job) {
	if len(job.Runs) == 0 {
		return
	}
	fmt.Fprintln(w, "run\tmethod\tt\tstatus\tcandidates\tatoms\tobjective\tguarantee\tseconds")
	for i, run := range job.Runs {
		t := "-"
		if run.T != nil {
			t = strconv.Itoa(*run.T)
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%d\t%d\t%.10g\t%s\t%.2f\n", runName(job, i), run.Method, t, run.Status,
			run.Candidates, run.Atoms, run.Objective, guaranteeText(run.Guarantee), run.Seconds)
	}
}

// runName adds to a run's index what sets it apart from the others.
func runName(job *task.Job, index int) string {
	switch run := job.Runs[index]; {
	case run.Label != "":
		return fmt.Sprintf("%d (%s)", index, export.Printable(run.Label))
	case run.Weights != nil:
		return fmt.Sprintf("%d %.3g", index, run.Weights)
	case run.Cost != job.Runs[0].Cost:
		return fmt.Sprintf("%d (%s)", index, run.Cost)
	default:
		return strconv.Itoa(index)
	}
}

func guaranteeText(guarantee *task.Guarantee) string {
	switch {
	case guarantee == nil:
		return "-"
	case guarantee.Kind == solver.Expected:
		return fmt.Sprintf("%.4g expected", guarantee.Ratio)
	default:
		return fmt.Sprintf("%.4g", guarantee.Ratio)
	}
}
