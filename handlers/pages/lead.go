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

// lead starts the summary at the top of a result's page, with a picture that speaks for itself.
func (v jobView) lead(picture templates.Picture) *templates.Lead {
	picture.Eager = true
	return &templates.Lead{Picture: &picture, Colormaps: v.colormaps(), Units: v.units(v.cost())}
}

// units says what the page's transport costs are, and what their lengths are measured in.
func (v jobView) units(cost measure.Cost) string {
	terms := export.TermsOf(cost)
	words := fmt.Sprintf("%s is the least mean cost of moving one measure onto another, by %s.",
		terms.Symbol, terms.Ground)
	if terms.Root != "" {
		words += " Its root " + terms.Root + " is the distance."
	}
	if lengths := v.lengthWords(cost); lengths != "" {
		words += " " + lengths
	}
	return words
}

// lengthWords is empty where lengths are in the inputs' own units.
func (v jobView) lengthWords(cost measure.Cost) string {
	if len(v.job.Scales) > 0 {
		return "Lengths are in each axis's standard deviations."
	}
	if v.cell() == "voxel" {
		volume := v.job.Inputs[0].Volume
		if volume.NIfTI {
			unit := cmp.Or(export.LengthUnit(v.job, cost), "the units of the files' affines")
			return "Lengths are in " + unit + "."
		}
		longestSide := slices.Max(volume.Shape[:])
		return "A length of 1 is the volume's longest side, " + count(longestSide, "voxel") + "."
	}
	canvas := task.SharedCanvas(v.job.Inputs)
	if canvas == nil {
		return ""
	}
	words := "A length of 1 is the image's longer side, " + count(max(canvas.Width, canvas.Height), "pixel")
	if canvas.ColorWeight > 0 {
		words += ", and a colour channel's range is " + number(canvas.ColorWeight, 3)
	}
	return words + "."
}

// costFigures gives a transport cost by its symbol, with its root where that is the distance.
func (v jobView) costFigures(cost measure.Cost, value float64, isLimit bool) string {
	sign := "\u00a0=\u00a0"
	if isLimit {
		sign = "\u00a0≤\u00a0"
	}
	var figures []string
	for _, quantity := range export.Quantities(v.job, cost) {
		digits := costNumber(quantity.Of(value), isLimit)
		figures = append(figures, quantity.Symbol+sign+quantity.WithUnit(digits))
	}
	return strings.Join(figures, ", ")
}

// quantity names the transport cost itself under a ground cost, as against its root.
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

func fact(name, value string) templates.Fact { return templates.Fact{Name: name, Value: value} }

func (v jobView) timeFact() templates.Fact {
	elapsed := v.job.FinishedAt.Sub(v.job.StartedAt)
	return fact("Time of the job", seconds(elapsed.Seconds()))
}

func (v jobView) costFact() templates.Fact {
	return fact("Cost", costWords(v.cost()))
}

func (v jobView) boundFacts(bounds solver.Bounds, cost measure.Cost) []templates.Fact {
	var facts []templates.Fact
	for _, quantity := range export.Quantities(v.job, cost) {
		name := "Objective, the mean "
		if quantity.IsRoot {
			name = "Its root, as "
		}
		value := quantity.WithUnit(objective(quantity.Of(bounds.Objective)))
		facts = append(facts, fact(name+quantity.Symbol, value))
	}
	if bounds.LowerBound == 0 && bounds.Objective > 0 {
		return append(facts, fact("Lower bound", "none proven"))
	}
	return append(facts,
		v.lowerBoundFact(bounds.LowerBound, cost),
		fact("Proven gap", gapPercent(bounds.Gap())))
}

func (v jobView) lowerBoundFact(bound float64, cost measure.Cost) templates.Fact {
	return fact("Lower bound", v.quantity(cost).WithUnit(lowerBound(bound)))
}

// bounds returns a run's objective, and the best lower bound that the job proved for the run's own problem.
func (v jobView) bounds(run task.Run) solver.Bounds {
	bounds := solver.Bounds{Objective: run.Objective, LowerBound: run.LowerBound}
	if !v.hasBest() {
		return bounds
	}
	for _, other := range v.job.Runs {
		if other.Cost == run.Cost {
			bounds.LowerBound = max(bounds.LowerBound, other.LowerBound)
		}
	}
	if run.Cost == v.cost() {
		bounds.LowerBound = v.job.LowerBound
	}
	return bounds
}
