package pages

import (
	"strings"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

// The widths of a page's main picture and of the one folded away beside it, in CSS pixels.
const (
	leadSize   = 512
	foldedSize = 288
)

// lead starts the summary of a result, with its picture.
func (v jobView) lead(picture templates.Picture) *templates.Lead {
	picture.Eager = true
	lead := &templates.Lead{Picture: &picture}
	if canvas := jobs.SharedCanvas(v.job.Inputs); canvas != nil && canvas.ColorWeight > 0 && !strings.Contains(picture.URL, ".svg") {
		return lead
	}
	lead.Colormaps = []templates.Link{{Text: "page", URL: v.link("colormap", "", ""), Current: v.colormap == ""}}
	for _, name := range []string{"gray", "viridis", "magma", "inferno", "plasma"} {
		lead.Colormaps = append(lead.Colormaps, templates.Link{Text: name, URL: v.link("colormap", name, ""), Current: v.colormap == name})
	}
	return lead
}

func (v jobView) timeFact() templates.Fact {
	return templates.Fact{Name: "Time", Value: seconds(v.job.FinishedAt.Sub(v.job.StartedAt).Seconds())}
}

func (v jobView) costFact() templates.Fact {
	return templates.Fact{Name: "Cost", Value: costWords(jobCost(v.job))}
}

func boundFacts(bounds solver.Bounds) []templates.Fact {
	facts := []templates.Fact{{Name: "Objective", Value: objective(bounds.Objective)}}
	if bounds.LowerBound == 0 && bounds.Objective > 0 {
		return append(facts, templates.Fact{Name: "Lower bound", Value: "none proven"})
	}
	return append(facts,
		templates.Fact{Name: "Lower bound", Value: lowerBound(bounds.LowerBound)},
		templates.Fact{Name: "Proven gap", Value: gapPercent(bounds.Gap())})
}

// bounds returns a run's objective, and the best lower bound that the job proved for the run's own problem.
func (v jobView) bounds(run jobs.Run) solver.Bounds {
	bounds := solver.Bounds{Objective: run.Objective, LowerBound: run.LowerBound}
	if !v.job.Kind.Traits().HasBest {
		return bounds
	}
	for _, other := range v.job.Runs {
		if other.Cost == run.Cost {
			bounds.LowerBound = max(bounds.LowerBound, other.LowerBound)
		}
	}
	if run.Cost == jobCost(v.job) {
		bounds.LowerBound = v.job.LowerBound
	}
	return bounds
}
