package pages

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

const runsPerPage = 40

// ofRun names a file of the run that the page is about.
func (v jobView) ofRun(name string) string { return name + "?run=" + strconv.Itoa(v.run) }

func (v jobView) runs() templates.Runs {
	runs, anchor := templates.Runs{Title: v.kind.runsTitle, Note: v.kind.runsNote, Compact: !v.job.Kind.Traits().HasBest}, ""
	if runs.Compact {
		anchor = "runs"
	}
	from, to, pager := v.page("runs", len(v.job.Runs), runsPerPage)
	runs.Pager = pager
	runs.Explained = !runs.Compact && slices.ContainsFunc(v.job.Runs, func(run task.Run) bool { return run.T != nil })
	for i := from; i < to; i++ {
		title := v.kind.runTitle(v.job, v.job.Runs[i])
		runs.Cards = append(runs.Cards, templates.Run{
			Link:    templates.Link{Text: title, URL: v.link("run", strconv.Itoa(i), anchor), Current: i == v.run},
			Best:    v.job.Best != nil && *v.job.Best == i && len(v.job.Runs) > 1 && !hasSeveralCosts(v.job),
			Picture: v.picture(fmt.Sprintf("barycenter.png?run=%d&bare=true", i), "The barycenter: "+title, 240),
			Facts:   v.runFacts(v.job.Runs[i]),
		})
	}
	return runs
}

func (v jobView) runFacts(run task.Run) []templates.Fact {
	gap := "none"
	if bounds := v.bounds(run); bounds.Gap() < 1 {
		gap = gapPercent(bounds.Gap())
	}
	quantity := v.quantity(run.Cost)
	facts := []templates.Fact{
		{Name: "Mean " + quantity.Symbol, Value: quantity.WithUnit(objective(run.Objective))},
		{Name: "Proven gap", Value: gap},
	}
	if !v.job.Kind.Traits().HasBest {
		facts = append(facts, templates.Fact{Name: "Run", Value: runMethod(run)})
	} else if guarantee := guaranteeOf(v.job, run); guarantee != "" {
		facts = append(facts, templates.Fact{Name: "Guarantee", Value: guarantee})
	}
	if !run.OptimalPlans {
		facts = append(facts, templates.Fact{Name: "Plans", Value: "not proven optimal"})
	}
	facts = append(facts, templates.Fact{Name: "Time", Value: seconds(run.Seconds)}, templates.Fact{Name: "Atoms", Value: whole(run.Atoms)})
	if v.job.Kind.Traits().HasBest && run.Candidates > 0 && run.Method != solver.Refine {
		facts = append(facts, templates.Fact{Name: "Candidates", Value: whole(run.Candidates)})
	}
	if len(run.Draws) > 0 {
		facts = append(facts, templates.Fact{Name: "Best of", Value: count(len(run.Draws), "draw")})
	}
	if run.Status != solver.Optimal {
		facts = append(facts, templates.Fact{Name: "Ended", Value: endingWords(run)})
	}
	return facts
}

// guaranteeOf words a run's own guarantee, or else the best of the solved runs that it is as good as.
func guaranteeOf(job *task.Job, run task.Run) string {
	// A ratio of 1 would call a run optimal that stopped at its tolerance.
	holds := func(r task.Run) bool {
		return r.Guarantee != nil && r.Status == solver.Optimal && (r.Guarantee.Ratio > 1 || r.Gap <= roundingGap)
	}
	if holds(run) {
		return guaranteeWords((*solver.Guarantee)(run.Guarantee))
	}
	var inherited *task.Guarantee
	for _, other := range job.Runs {
		if holds(other) && other.Cost == run.Cost && other.Objective >= run.Objective && (inherited == nil || other.Guarantee.Ratio < inherited.Ratio) {
			inherited = other.Guarantee
		}
	}
	switch {
	case inherited != nil:
		return guaranteeWords((*solver.Guarantee)(inherited)) + ", inherited"
	case run.Guarantee != nil && run.Status != solver.Optimal:
		return "only once solved"
	default:
		return ""
	}
}
