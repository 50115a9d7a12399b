package pages

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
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
	switch canvas := task.SharedCanvas(v.job.Inputs); {
	case len(v.job.Scales) > 0:
		return words + " Lengths are in each axis's standard deviations."
	case v.cell() == "voxel" && v.job.Inputs[0].Volume.NIfTI:
		unit := cmp.Or(export.LengthUnit(v.job, cost), "the units of the files' affines")
		return words + " Lengths are in " + unit + "."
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
func (v jobView) costFigures(cost measure.Cost, value float64, isLimit bool) string {
	sign := "\u00a0=\u00a0"
	if isLimit {
		sign = "\u00a0≤\u00a0"
	}
	var figures []string
	for _, quantity := range export.Quantities(v.job, cost) {
		figures = append(figures, quantity.Symbol+sign+quantity.WithUnit(costNumber(quantity.Of(value), isLimit)))
	}
	return strings.Join(figures, ", ")
}

// quantity is the job's transport cost under a ground cost.
func (v jobView) quantity(cost measure.Cost) export.Quantity {
	return export.Quantities(v.job, cost)[0]
}

// costNumber rounds an upper limit up.
func costNumber(value float64, isLimit bool) string {
	if isLimit {
		value = round(value, distanceDigits, up)
	}
	return number(value, distanceDigits)
}

func (v jobView) timeFact() templates.Fact {
	return templates.Fact{Name: "Time of the job", Value: seconds(v.job.FinishedAt.Sub(v.job.StartedAt).Seconds())}
}

func (v jobView) costFact() templates.Fact {
	return templates.Fact{Name: "Cost", Value: costWords(jobCost(v.job))}
}

func (v jobView) boundFacts(bounds solver.Bounds, cost measure.Cost) []templates.Fact {
	var facts []templates.Fact
	for _, quantity := range export.Quantities(v.job, cost) {
		name := "Objective, the mean "
		if quantity.IsRoot {
			name = "Its root, as "
		}
		value := quantity.WithUnit(objective(quantity.Of(bounds.Objective)))
		facts = append(facts, templates.Fact{Name: name + quantity.Symbol, Value: value})
	}
	if bounds.LowerBound == 0 && bounds.Objective > 0 {
		return append(facts, templates.Fact{Name: "Lower bound", Value: "none proven"})
	}
	return append(facts,
		v.lowerBoundFact(bounds.LowerBound, cost),
		templates.Fact{Name: "Proven gap", Value: gapPercent(bounds.Gap())})
}

func (v jobView) lowerBoundFact(bound float64, cost measure.Cost) templates.Fact {
	return templates.Fact{Name: "Lower bound", Value: v.quantity(cost).WithUnit(lowerBound(bound))}
}

// bounds returns a run's objective, and the best lower bound that the job proved for the run's own problem.
func (v jobView) bounds(run task.Run) solver.Bounds {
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
