package pages

import (
	"fmt"
	"strconv"

	"github.com/barycenter/barycenter/internal/jobs"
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
	for i := from; i < to; i++ {
		title := v.kind.runTitle(v.job, v.job.Runs[i])
		runs.Cards = append(runs.Cards, templates.Run{
			Link:    templates.Link{Text: title, URL: v.link("run", strconv.Itoa(i), anchor), Current: i == v.run},
			Best:    v.job.Best != nil && *v.job.Best == i && len(v.job.Runs) > 1,
			Picture: v.picture(fmt.Sprintf("barycenter.png?run=%d&bare=true", i), "The barycenter: "+title, 240),
			Facts:   v.runFacts(v.job.Runs[i]),
		})
	}
	return runs
}

func (v jobView) runFacts(run jobs.Run) []templates.Fact {
	gap, guarantee := "none", guaranteeWords((*solver.Guarantee)(run.Guarantee))
	if bounds := v.bounds(run); bounds.Gap() < 1 {
		gap = gapPercent(bounds.Gap())
	}
	if run.Guarantee != nil && run.Status != solver.Optimal {
		guarantee = "only once solved"
	}
	facts := []templates.Fact{{Name: "Objective", Value: objective(run.Objective)}, {Name: "Proven gap", Value: gap}}
	if v.job.Kind.Traits().HasBest {
		facts = append(facts, templates.Fact{Name: "Guarantee", Value: guarantee})
	} else {
		facts = append(facts, templates.Fact{Name: "Run", Value: runMethod(run)})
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
