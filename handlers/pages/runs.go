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
	const pictureSize = 240
	from, to, pager := v.page("runs", len(v.job.Runs), runsPerPage)
	hasT := func(run task.Run) bool { return run.T != nil }
	runs := templates.Runs{
		Title:     v.kind.runsTitle,
		Note:      v.kind.runsNote,
		Compact:   !v.hasBest(),
		Explained: v.hasBest() && slices.ContainsFunc(v.job.Runs, hasT),
		Pager:     pager,
	}
	// One of several rivals is shown at the top of the page, so only the other kinds' links lead back to the cards.
	anchor := ""
	if !v.hasBest() {
		anchor = "runs"
	}
	marksBest := v.job.Best != nil && len(v.job.Runs) > 1 && !hasSeveralCosts(v.job)
	for i := from; i < to; i++ {
		title := v.kind.runTitle(v.job, v.job.Runs[i])
		picture := fmt.Sprintf("barycenter.png?run=%d&bare=true", i)
		runs.Cards = append(runs.Cards, templates.Run{
			Link:    templates.Link{Text: title, URL: v.link("run", strconv.Itoa(i), anchor), Current: i == v.run},
			Best:    marksBest && i == *v.job.Best,
			Picture: v.picture(picture, "The barycenter: "+title, pictureSize),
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
		fact("Mean "+quantity.Symbol, quantity.WithUnit(objective(run.Objective))),
		fact("Proven gap", gap),
	}
	if !v.hasBest() {
		facts = append(facts, fact("Run", runMethod(run)))
	} else if guarantee := guaranteeOf(v.job, run); guarantee != "" {
		facts = append(facts, fact("Guarantee", guarantee))
	}
	if !run.OptimalPlans {
		facts = append(facts, fact("Plans", "not proven optimal"))
	}
	facts = append(facts, fact("Time", seconds(run.Seconds)), fact("Atoms", whole(run.Atoms)))
	if v.hasBest() && run.Candidates > 0 && run.Method != solver.Refine {
		facts = append(facts, fact("Candidates", whole(run.Candidates)))
	}
	if len(run.Draws) > 0 {
		facts = append(facts, fact("Best of", count(len(run.Draws), "draw")))
	}
	if run.Status != solver.Optimal {
		facts = append(facts, fact("Ended", endingWords(run)))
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
		isAsGood := other.Cost == run.Cost && run.Objective <= other.Objective
		if !holds(other) || !isAsGood {
			continue
		}
		if inherited == nil || other.Guarantee.Ratio < inherited.Ratio {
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
