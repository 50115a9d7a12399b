package pages

import (
	"cmp"
	"slices"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

func init() {
	addKindView(kindView{
		kind:    task.KindDistances,
		place:   2,
		title:   "Distances",
		help:    "The cost between each pair.",
		summary: "Distances between",
		fill:    fillDistances,
		waiting: "The distances will appear here.",
		columns: nearestColumns,
		work:    func(inputs int) string { return count(pairsAmong(inputs), "transport") },
	})
}

func pairsAmong(n int) int { return n * (n - 1) / 2 }

// hasBoundedCosts reports whether the matrix holds upper limits, each with a lower bound, instead of exact costs.
func hasBoundedCosts(job *task.Job) bool { return job.Tables.Bounds.Rows > 0 }

func nearestColumns(job *task.Job) []column {
	nearest := job.Tables.Nearest
	if nearest == nil {
		return nil
	}
	name := column{"Nearest", func(i int) string { return job.Inputs[nearest[i].B].Name }}
	cost := func(i int) (float64, bool) { return nearest[i].Cost, true }
	quantities := export.Quantities(job, export.CostOf(job))
	if !hasBoundedCosts(job) {
		return append([]column{name}, costColumns(quantities, "", cost)...)
	}
	bound := column{quantities[0].Title() + " at least", func(i int) string {
		return rounded(boundOf(job, nearest[i]), distanceDigits, down)
	}}
	return append([]column{name, bound}, costColumns(quantities, " at most", cost)...)
}

// boundOf returns the proven lower bound of a pair's cost. If that cannot be read, 0 is one.
func boundOf(job *task.Job, p task.Pair) (bound float64) {
	_ = job.Tables.Bounds.Each(p.A, p.A+1, func(_ int, row []float64) error {
		bound = row[p.B]
		return nil
	})
	return bound
}

// widestGap returns the greatest gap between a cost and its bound. It is not known where they are too many to read.
func widestGap(job *task.Job) (widest float64, known bool) {
	const mostRows = 300
	if job.Tables.Bounds.Rows > mostRows {
		return 0, false
	}
	bounds, err := job.Tables.Bounds.Whole()
	if err != nil {
		return 0, false
	}
	err = job.Tables.Matrix.Each(0, len(bounds), func(a int, costs []float64) error {
		for b, cost := range costs {
			widest = max(widest, solver.Bounds{Objective: cost, LowerBound: bounds[a][b]}.Gap())
		}
		return nil
	})
	return widest, err == nil
}

func pairFacts(job *task.Job, title string, p task.Pair) []templates.Fact {
	facts := []templates.Fact{{Name: title, Value: job.Inputs[p.A].Name + " and " + job.Inputs[p.B].Name}}
	for _, quantity := range export.Quantities(job, export.CostOf(job)) {
		figures := number(quantity.Of(p.Cost), objectiveDigits)
		if hasBoundedCosts(job) {
			figures = lowerBound(quantity.Of(boundOf(job, p))) + " to " + objective(quantity.Of(p.Cost))
		}
		facts = append(facts, fact("Their "+quantity.Symbol, quantity.WithUnit(figures)))
	}
	return facts
}

func fillDistances(v jobView, page *templates.FinishedJob) {
	picture := v.picture("matrix.svg", "Heat map of the transport cost between each pair of inputs", leadSize)
	const heightPercent = 86
	picture.Height = leadSize * heightPercent / 100
	n := v.job.Tables.Matrix.Rows
	pairs := pairsAmong(n)
	symbol := export.TermsOf(v.cost()).Symbol
	lead := v.lead(picture)
	lead.Verdict = count(pairs, "exact value") + " of " + symbol
	lead.Sentence = "The matrix holds " + symbol + " for each pair of inputs."
	if hasBoundedCosts(v.job) {
		lead.Verdict = count(pairs, "bounded value") + " of " + symbol
		if gap, known := widestGap(v.job); known && gap > roundingGap {
			lead.Verdict = count(pairs, "value") + " of " + symbol + ", proven to " + gapPercent(gap)
		}
		lead.Remarks = []string{
			"The matrix holds the costs of feasible plans, which are not proven optimal. " +
				"Each true value lies between that and its lower bound, the job's matrix_bound.",
		}
	}
	switch {
	case n == 2:
		lead.Facts = pairFacts(v.job, "Between", v.job.Tables.Farthest)
	case n > 2:
		byCost := func(p, q task.Pair) int { return cmp.Compare(p.Cost, q.Cost) }
		lead.Facts = pairFacts(v.job, "Nearest", slices.MinFunc(v.job.Tables.Nearest, byCost))
		lead.Facts = append(lead.Facts, pairFacts(v.job, "Farthest", v.job.Tables.Farthest)...)
	}
	lead.Facts = append(lead.Facts, v.costFact(), v.timeFact())
	lead.Actions = []templates.Link{
		v.fileLink("Download the matrix", "matrix.csv"),
		v.pictureLink("Download the picture", "matrix.png"),
	}
	page.Lead = lead
	page.Section = templates.MatrixSection(v.matrix())
}
