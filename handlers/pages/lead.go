package pages

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/templates"
)

// The widths of a page's main picture and of the one folded away beside it, in CSS pixels.
const (
	leadSize   = 512
	foldedSize = 288
)

// lead starts the summary of a result, with a picture that speaks for itself.
func (v jobView) lead(picture templates.Picture) *templates.Lead {
	picture.Eager = true
	return &templates.Lead{Picture: &picture, Colormaps: v.colormaps(), Units: v.units(jobCost(v.job))}
}

// units says what the page's transport costs are, and what their lengths are measured in.
func (v jobView) units(cost measure.Cost) string {
	terms := export.TermsOf(cost)
	words := fmt.Sprintf("%s is the least mean cost of moving one measure onto another, by %s.", terms.Symbol, terms.Ground)
	if terms.Root != "" {
		words += " Its root " + terms.Root + " is the distance."
	}
	switch canvas := jobs.SharedCanvas(v.job.Inputs); {
	case len(v.job.Scales) > 0:
		return words + " Lengths are in each axis's standard deviations."
	case v.cell() == "voxel" && v.job.Inputs[0].Volume.NIfTI:
		return words + " Lengths are in " + cmp.Or(v.job.Inputs[0].Volume.Unit, "the units of the files' affines") + "."
	case v.cell() == "voxel":
		return fmt.Sprintf("%s A length of 1 is the volume's longest side, %s.", words, count(slices.Max(v.job.Inputs[0].Volume.Shape[:]), "voxel"))
	case canvas == nil:
		return words
	case canvas.ColorWeight > 0:
		return fmt.Sprintf("%s A length of 1 is the image's longer side, %s, and a colour channel's range is %s.",
			words, count(max(canvas.Width, canvas.Height), "pixel"), number(canvas.ColorWeight, 3))
	default:
		return fmt.Sprintf("%s A length of 1 is the image's longer side, %s.", words, count(max(canvas.Width, canvas.Height), "pixel"))
	}
}

// costFigures gives a transport cost by its symbol, with its root where that is the distance.
func costFigures(cost measure.Cost, value float64, isLimit bool) string {
	terms, sign := export.TermsOf(cost), "\u00a0=\u00a0"
	if isLimit {
		sign = "\u00a0≤\u00a0"
	}
	words := terms.Symbol + sign + costNumber(value, isLimit)
	if terms.Root != "" {
		words += ", " + terms.Root + sign + costNumber(math.Sqrt(value), isLimit)
	}
	return words
}

// costNumber rounds an upper limit up.
func costNumber(value float64, isLimit bool) string {
	if isLimit {
		value = round(value, distanceDigits, up)
	}
	return number(value, distanceDigits)
}

func (v jobView) timeFact() templates.Fact {
	return templates.Fact{Name: "Time", Value: seconds(v.job.FinishedAt.Sub(v.job.StartedAt).Seconds())}
}

func (v jobView) costFact() templates.Fact {
	return templates.Fact{Name: "Cost", Value: costWords(jobCost(v.job))}
}

func boundFacts(bounds solver.Bounds, cost measure.Cost) []templates.Fact {
	terms := export.TermsOf(cost)
	facts := []templates.Fact{{Name: "Objective, the mean " + terms.Symbol, Value: objective(bounds.Objective)}}
	if terms.Root != "" {
		facts = append(facts, templates.Fact{Name: "Its root, as " + terms.Root, Value: objective(math.Sqrt(bounds.Objective))})
	}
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
