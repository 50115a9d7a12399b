package pages

import (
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
	first, _, _ := strings.Cut(message, " ")
	// A single letter, such as t, is an option's name too.
	isWord := first == "a" || len(first) > 1 && !strings.ContainsAny(first, "._/[:,0123456789")
	if isWord {
		message = capitalise(message)
	}
	return strings.TrimSuffix(message, ".") + "."
}

var statusWords = map[task.Status]string{
	task.Queued:    "Queued",
	task.Running:   "Running",
	task.Succeeded: "Finished",
	task.Failed:    "Failed",
	task.Cancelled: "Stopped",
}

func head(job *task.Job) templates.JobHead { return headOf(job, len(job.Inputs)) }

// headOf takes the number of inputs apart from the job, because a job in the list holds only one of them.
func headOf(job *task.Job, inputs int) templates.JobHead {
	h := templates.JobHead{
		ID:      job.ID,
		Name:    job.Name,
		Summary: viewOf(job.Kind).summary + " " + describeLike(job.Inputs, inputs),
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
	canvas := task.SharedCanvas(inputs)
	switch {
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

// countAtoms words the number of atoms in all the inputs.
func countAtoms(inputs []task.Input) string {
	atoms := 0
	for _, input := range inputs {
		atoms += input.Atoms
	}
	return count(atoms, "atom")
}

func costWords(cost measure.Cost) string { return string(cost) + ", " + export.TermsOf(cost).Ground }

// verdict says what is proven of a barycenter with the given objective.
func verdict(bounds solver.Bounds, maxAtoms int) (headline, explanation string) {
	// A gap is a share of the objective. Past this, "within" would flatter: at 50%, the objective may be double.
	const wideGap = 0.1
	limit := ""
	rivals := "No barycenter of these inputs"
	if maxAtoms > 0 {
		limit = " with " + count(maxAtoms, "atom")
		rivals = "No barycenter of at most " + count(maxAtoms, "atom")
	}
	best := "the best possible" + limit
	gap := bounds.Gap()
	switch {
	case gap <= roundingGap:
		return "Optimal" + limit, rivals + " has a lower objective. That is proven, up to rounding."
	case round(gap, gapDigits, up) >= 1:
		return "A barycenter, with no proven gap",
			"Its objective is the cost of its plans, but nothing of use was proven about how far it is from " +
				best + "."
	case gap > wideGap:
		headline = fmt.Sprintf("Proven: %s is at most %s lower", best, gapPercent(gap))
	default:
		headline = fmt.Sprintf("Proven within %s of %s", gapPercent(gap), best)
	}
	explanation = rivals + ", by any method, has an objective more than " + gapPercent(gap) + " below this one's."
	return headline, explanation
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
	if run.T == nil {
		return methodTitle(run.Method, solver.NoT)
	}
	return methodTitle(run.Method, *run.T)
}

func guaranteeWords(guarantee *solver.Guarantee) string {
	const digits = 4
	if guarantee == nil {
		return "none"
	}
	words := "≤ " + rounded(guarantee.Ratio, digits, up) + " × optimum"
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
