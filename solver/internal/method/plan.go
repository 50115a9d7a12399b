package method

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/solver/internal/model"
)

// noT is the T of a step whose method has no t.
const noT = -1

// Step is a planned run, and the way to carry it out.
type Step struct {
	Method string
	T      int
	// Size bounds the candidates. It is 0 where they are found on demand, and may be past the range of int.
	Size float64
	// Ratio, unless 0, bounds the optimum over the candidates by the optimum: always, or if Expected on average.
	Ratio    float64
	Expected bool
	// Optional marks a step that is skipped once the target gap is proven.
	Optional bool
	// Slack, if above 1, multiplies that target.
	Slack float64
	// Warning, unless empty, tells the user how the step differs from what the settings would suggest.
	Warning string
	Run     func(context.Context, *Workspace) Finding
	// A direct route to the optimum knows its own memory and work.
	direct      bool
	bytes, work float64
	// asked marks the refinement that Settings.Refine adds. Auto's own keeps to a budget.
	asked bool
	// draws counts a sampling step's distinct candidate sets.
	draws int
}

// Finding is what a step leaves. It has no barycenter if it was stopped too soon. Its bound is over its candidates.
type Finding struct {
	model.Outcome
	Candidates int
	// Sample is a sampling step's winning draw, and Draws has the objective of each.
	Sample []int
	Draws  []float64
	// Partial marks a run that a deadline cut short, though the context may live on.
	Partial bool
}

// Plan lists the problem's steps, or refuses it.
func (p *Problem) Plan() ([]Step, error) {
	m := named(p.Method)
	if err := m.check(p); err != nil {
		return nil, err
	}
	steps, err := m.plan(p, m)
	if err != nil {
		return nil, err
	}
	for _, s := range steps {
		if !p.Automatic() && s.Size > p.mostCandidates() {
			return nil, p.tooMany(s)
		}
	}
	return p.withRefinement(steps), nil
}

// FreeAtoms reports whether a method's atoms may lie anywhere. Its run goes on from the best barycenter so far.
func FreeAtoms(method string) bool { return method == Exact || method == Refine }

// mostCandidates is lower where the inputs are many, as pricing keeps a number for each candidate and input.
func (p *Problem) mostCandidates() float64 {
	const numbersEach = 50
	share := min(1, numbersEach/float64(len(p.Measures)+4*p.dim()))
	return math.Floor(float64(p.MaxCandidates) * share)
}

func (p *Problem) tooMany(s Step) error {
	var field, advice string
	switch {
	case s.Method == fixed:
		field, advice = "support", "give fewer points"
	case s.Method == hybrid:
		field, advice = "neighbors", "use fewer neighbors, or auto"
	case p.Alpha > 0:
		field, advice = "alpha", "use a larger alpha, or auto"
	default:
		field, advice = "t", p.adviceOnT(s)
	}
	return refuse(field, "too many candidates: %s could have %s, and the limit for these inputs is %s; %s",
		s.Title(), countWords(s.Size), countWords(p.mostCandidates()), advice)
}

// countWords writes a count in full, unless it has too many digits to read.
func countWords(count float64) string {
	const readable = 1e12
	if count < readable {
		return humanize.Comma(int64(math.Round(count)))
	}
	return fmt.Sprintf("%.4g", min(count, math.MaxFloat64))
}

// adviceOnT lists the ways to fewer candidates that a step with a t leaves open.
func (p *Problem) adviceOnT(s Step) string {
	var ways []string
	m := named(s.Method)
	if m.orders != nil {
		low, _, _ := m.orders.span(len(p.Measures), p.dim())
		if s.T > low {
			ways = append(ways, "a smaller t")
		}
	}
	if m.recipe != nil && p.Method != auto {
		ways = append(ways, "a sampling method")
	}
	return "use " + strings.Join(append(ways, "auto without a t"), ", or ")
}

// Title names the step for users.
func (s Step) Title() string {
	if s.T == noT {
		return s.Method
	}
	return fmt.Sprintf("%s with t = %d", s.Method, s.T)
}
