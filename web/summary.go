package web

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver"
)

const progressSteps = 1000

// progressBar draws only on a terminal.
type progressBar struct{ bar *progressbar.ProgressBar }

func newProgressBar(w io.Writer) progressBar {
	return progressBar{progressbar.NewOptions(progressSteps,
		progressbar.OptionSetWriter(w), progressbar.OptionSetVisibility(isTerminal(w)), progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(false),
		progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionClearOnFinish())}
}

func (p progressBar) show(progress jobs.Progress) {
	text := printable(progress.Stage)
	if progress.Gap != nil {
		text += fmt.Sprintf(", gap %.2g%%", 100**progress.Gap)
	}
	p.bar.Describe(text)
	_ = p.bar.Set(min(int(progress.Fraction*progressSteps), progressSteps-1)) // A bar that cannot be drawn is no reason to stop.
}

func (p progressBar) clear() { _ = p.bar.Finish() }

// printable keeps a name from sending commands to the terminal.
func printable(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, text)
}

func printSummary(w io.Writer, job *jobs.Job) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if len(job.Runs) > 0 {
		printRuns(table, job)
	}
	for i, row := range job.Matrix {
		fmt.Fprint(table, printable(job.Inputs[i].Name))
		for _, cost := range row {
			fmt.Fprintf(table, "\t%.10g", cost)
		}
		fmt.Fprintln(table)
	}
	if len(job.Predictions) > 0 {
		fmt.Fprintln(table, "\ntest\tclass\ttruth")
	}
	for _, p := range job.Predictions {
		fmt.Fprintf(table, "%s\t%s\t%s\n", printable(p.Name), printable(p.Label), printable(p.Truth))
	}
	if job.Accuracy != nil {
		fmt.Fprintf(table, "\naccuracy %.4g%%\n", 100**job.Accuracy)
	}
	if job.Best != nil {
		fmt.Fprintf(table, "\nbest run %d: objective %.10g, lower bound %.10g, proven gap %.3g%%\n", *job.Best, *job.Objective, job.LowerBound, 100**job.Gap)
	}
	return table.Flush()
}

func printRuns(table io.Writer, job *jobs.Job) {
	fmt.Fprintln(table, "run\tmethod\tt\tstatus\tcandidates\tatoms\tobjective\tguarantee\tseconds")
	for i, run := range job.Runs {
		name, t, guarantee := strconv.Itoa(i), "-", "-"
		switch {
		case run.Label != "":
			name += " (" + printable(run.Label) + ")"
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
