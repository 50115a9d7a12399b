package cli

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver"
)

const progressSteps = 1000

// newProgressBar draws only on a terminal. A bar that cannot be drawn is no reason to stop.
func newProgressBar(w io.Writer) (show func(jobs.Progress), erase func()) {
	bar := progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(w), progressbar.OptionSetVisibility(IsTerminal(w)), progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionClearOnFinish())
	return func(progress jobs.Progress) {
		text := export.Printable(progress.Stage)
		if progress.Gap != nil {
			text += fmt.Sprintf(", gap %.2g%%", 100**progress.Gap)
		}
		bar.Describe(text)
		_ = bar.Set(min(int(progress.Fraction*progressSteps), progressSteps-1))
	}, func() { _ = bar.Finish() }
}

func printSummary(w io.Writer, job *jobs.Job) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if len(job.Runs) > 0 && job.Assignments == nil {
		printRuns(table, job)
	}
	for i, row := range job.Matrix {
		fmt.Fprint(table, export.Printable(job.Inputs[i].Name))
		for _, cost := range row {
			fmt.Fprintf(table, "\t%.10g", cost)
		}
		fmt.Fprintln(table)
	}
	if len(job.Predictions) > 0 {
		fmt.Fprintln(table, "\ntest\tclass\ttruth")
	}
	for _, p := range job.Predictions {
		fmt.Fprintf(table, "%s\t%s\t%s\n", export.Printable(p.Name), export.Printable(p.Label), export.Printable(p.Truth))
	}
	if job.Accuracy != nil {
		fmt.Fprintf(table, "\naccuracy %.4g%%\n", 100**job.Accuracy)
	}
	if job.Assignments != nil {
		printClusters(table, job)
	}
	if job.Best != nil {
		fmt.Fprintf(table, "\nbest run %d: objective %.10g, lower bound %.10g, proven gap %.3g%%\n", *job.Best, *job.Objective, job.LowerBound, 100**job.Gap)
	}
	if job.Best != nil && !job.Runs[*job.Best].OptimalPlans {
		fmt.Fprintln(table, "Its plans are feasible, but not proven optimal: its true cost lies between the two.")
	}
	printTerms(table, job)
	if job.Stalled {
		fmt.Fprintln(table, "A longer time limit would not help: the job did all that promised a gain.")
	}
	return table.Flush()
}

func printClusters(table io.Writer, job *jobs.Job) {
	fmt.Fprintln(table, "cluster\tmembers\tatoms\tobjective\tproven gap")
	for i, run := range job.Runs {
		fmt.Fprintf(table, "%d\t%d\t%d\t%.10g\t%.3g%%\n", i, len(run.Members), run.Atoms, run.Objective, 100*run.Gap)
	}
	fmt.Fprintf(table, "\nobjective %.10g after round %d. Nothing is proven about the partition.\n", *job.Objective, len(job.Rounds))
	if job.Purity != nil {
		fmt.Fprintf(table, "%.3g%% of the labelled inputs have their cluster's commonest label.\n", 100**job.Purity)
	}
}

// printTerms says what the costs above are, which a reader could take for distances.
func printTerms(w io.Writer, job *jobs.Job) {
	terms := export.TermsOf(export.CostOf(job))
	text := fmt.Sprintf("Costs are %s, by %s.", terms.Symbol, terms.Ground)
	switch {
	case terms.Root == "":
	case len(job.Matrix) == 2:
		text += fmt.Sprintf(" %s is the root: %.10g.", terms.Root, math.Sqrt(job.Matrix[0][1]))
	default:
		text += fmt.Sprintf(" %s is the root of each.", terms.Root)
	}
	if job.Scales != nil {
		text += " Each axis is in units of its standard deviation."
	} else if jobs.SharedCanvas(job.Inputs) != nil {
		text += " An image's longer side has the length 1."
	}
	fmt.Fprintln(w, text)
	if widest := jobs.WidestGap(job.Matrix, job.MatrixBound); widest > 0 {
		fmt.Fprintf(w, "Each is proven to within %.3g%%.\n", 100*widest)
	}
}

func printRuns(table io.Writer, job *jobs.Job) {
	fmt.Fprintln(table, "run\tmethod\tt\tstatus\tcandidates\tatoms\tobjective\tguarantee\tseconds")
	for i, run := range job.Runs {
		name, t, guarantee := strconv.Itoa(i), "-", "-"
		switch {
		case run.Label != "":
			name += " (" + export.Printable(run.Label) + ")"
		case run.Weights != nil:
			name += fmt.Sprintf(" %.3g", run.Weights)
		case run.Cost != job.Runs[0].Cost:
			name += " (" + string(run.Cost) + ")"
		}
		if run.T != nil {
			t = strconv.Itoa(*run.T)
		}
		if run.Guarantee != nil {
			guarantee = fmt.Sprintf("%.4g", run.Guarantee.Ratio)
			if run.Guarantee.Kind == solver.Expected {
				guarantee += " expected"
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%d\t%.10g\t%s\t%.2f\n", name, run.Method, t, run.Status, run.Candidates, run.Atoms, run.Objective, guarantee, run.Seconds)
	}
}
