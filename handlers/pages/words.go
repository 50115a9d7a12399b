package pages

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/templates"
)

func capitalise(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// sentence gives a message its full stop, and its capital unless it starts with the name of a file or field.
func sentence(message string) string {
	if first, _, _ := strings.Cut(message, " "); len(first) > 1 && !strings.ContainsAny(first, "._/[:,0123456789") || first == "a" {
		message = capitalise(message)
	}
	return strings.TrimSuffix(message, ".") + "."
}

var statusWords = map[task.Status]string{
	task.Queued: "Queued", task.Running: "Running",
	task.Succeeded: "Finished", task.Failed: "Failed", task.Cancelled: "Stopped",
}

func head(job *task.Job) templates.JobHead { return headOf(job, len(job.Inputs)) }

// headOf also takes the job of a brief.
func headOf(job *task.Job, inputs int) templates.JobHead {
	h := templates.JobHead{
		ID: job.ID, Name: job.Name, Summary: viewOf(job.Kind).summary + " " + describeLike(job.Inputs, inputs),
		Status:  templates.Status{Code: string(job.Status), Text: statusWords[job.Status]},
		Created: templates.Moment{Stamp: job.CreatedAt.Format(time.RFC3339), Text: humanize.Time(job.CreatedAt)},
	}
	if time.Since(job.CreatedAt) < time.Minute {
		h.Created.Text = "just now"
	}
	for _, warning := range warningsOf(job, job.KeepsFiles()) {
		if len(warning.Remedies) > 0 {
			h.Mendable = append(h.Mendable, warning)
		} else {
			h.Warnings = append(h.Warnings, warning.Text)
		}
	}
	if maker, err := demo.Find(job.Demo); err == nil {
		h.About, h.Credit = maker.About, maker.Credit
	}
	if job.Error != nil {
		h.Failure = sentence(*job.Error)
	}
	return h
}

func describeInputs(inputs []task.Input) string { return describeLike(inputs, len(inputs)) }

// describeLike words n inputs that are like the given ones.
func describeLike(inputs []task.Input, n int) string {
	switch canvas := task.SharedCanvas(inputs); {
	case export.AreVolumes(inputs):
		return count(n, "volume")
	case canvas == nil:
		return fmt.Sprintf("%s in %d-D", count(n, "measure"), inputs[0].Dimension)
	case canvas.ColorWeight > 0:
		return count(n, "colour image")
	default:
		return count(n, "image")
	}
}

func jobCost(job *task.Job) measure.Cost { return cmp.Or(job.Options.Cost, measure.W2) }

func costWords(cost measure.Cost) string { return string(cost) + ", " + export.TermsOf(cost).Ground }

// verdict says what is proven of a barycenter with the given objective.
func verdict(bounds solver.Bounds, maxAtoms int) (headline, explanation string) {
	// A gap is a share of the objective. Past this, "within" would flatter: at 50%, the objective may be double.
	const wideGap = 0.1
	limit, rivals := "", "No barycenter of these inputs"
	if maxAtoms > 0 {
		limit, rivals = " with "+count(maxAtoms, "atom"), "No barycenter of at most "+count(maxAtoms, "atom")
	}
	switch gap, best := bounds.Gap(), "the best possible"+limit; {
	case gap <= roundingGap:
		return "Optimal" + limit, rivals + " has a lower objective. That is proven, up to rounding."
	case round(gap, 2, up) >= 1:
		return "A barycenter, with no proven gap", "Its objective is the cost of its plans, but nothing of use was proven about how far it is from " + best + "."
	case gap > wideGap:
		headline = fmt.Sprintf("Proven: %s is at most %s lower", best, gapPercent(gap))
	default:
		headline = fmt.Sprintf("Proven within %s of %s", gapPercent(gap), best)
	}
	return headline, fmt.Sprintf("%s, by any method, has an objective more than %s below this one's.", rivals, gapPercent(bounds.Gap()))
}

func methodTitle(method solver.Method, t int) string {
	title := capitalise(strings.ReplaceAll(string(method), "-", " "))
	if t == solver.NoT {
		return title
	}
	return fmt.Sprintf("%s, t\u00a0=\u00a0%d", title, t)
}

// runMethod calls a run exact only as far as that is proven.
func runMethod(run task.Run) string {
	switch {
	case export.IsOpenSearch(run):
		return "Search for the optimum"
	case run.Method == solver.Exact && run.Gap > roundingGap:
		return "Exact to " + gapPercent(run.Gap)
	}
	return methodTitle(run.Method, *cmp.Or(run.T, new(solver.NoT)))
}

func guaranteeWords(guarantee *solver.Guarantee) string {
	const digits = 4
	if guarantee == nil {
		return "none"
	}
	words := "≤ " + number(round(guarantee.Ratio, digits, up), digits) + " × optimum"
	if guarantee.Kind == solver.Expected {
		words += " on average"
	}
	return words
}

func endingWords(run task.Run) string {
	switch run.Status {
	case solver.Optimal:
		return "solved"
	case solver.Converged:
		return "could not improve"
	case solver.TimeLimit:
		return "at the time limit"
	default:
		return "stopped"
	}
}
