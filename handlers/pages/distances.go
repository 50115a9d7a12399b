package pages

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

var distancesView = kindView{
	kind: jobs.KindDistances, title: "Distances", help: "The cost between each pair.", summary: "Distances between", fill: fillDistances,
	waiting: "The distances will appear here.",
	work:    func(n int) string { return count(n*(n-1)/2, "transport") },
	columns: func(job *jobs.Job) []column {
		nearest := job.Tables.Nearest
		if nearest == nil {
			return nil
		}
		return []column{
			{"Nearest", func(i int) string { return job.Inputs[nearest[i].B].Name }},
			{"Distance", func(i int) string { return number(nearest[i].Cost, distanceDigits) }},
		}
	},
}

func fillDistances(v jobView, page *templates.FinishedJob) {
	picture := v.picture("matrix.svg", "Heat map of the transport cost between each pair of inputs", leadSize)
	picture.Height = leadSize * 86 / 100
	lead, n := v.lead(picture), v.job.Tables.Matrix.Rows
	lead.Verdict = count(n*(n-1)/2, "exact distance")
	lead.Sentence = "Each is the least cost of carrying one input's mass onto another's."
	if n > 1 {
		nearest := slices.MinFunc(v.job.Tables.Nearest, func(p, q jobs.Pair) int { return cmp.Compare(p.Cost, q.Cost) })
		describe := func(p jobs.Pair) string {
			return fmt.Sprintf("%s and %s: %s", v.job.Inputs[p.A].Name, v.job.Inputs[p.B].Name, number(p.Cost, objectiveDigits))
		}
		lead.Facts = []templates.Fact{{Name: "Nearest", Value: describe(nearest)}, {Name: "Farthest", Value: describe(v.job.Tables.Farthest)}}
	}
	lead.Facts = append(lead.Facts, v.costFact(), v.timeFact())
	lead.Actions = []templates.Link{
		{Text: "Download the matrix", URL: resource(v.job, "matrix.csv")},
		{Text: "Download the picture", URL: v.printable("matrix.png")},
	}
	page.Lead = lead
}
