package pages

import (
	"fmt"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

var distancesView = kindView{
	kind: jobs.KindDistances, title: "Distances", help: "The cost between each pair.", summary: "Distances between", fill: fillDistances,
	waiting: "The distances will appear here.",
	work:    func(n int) string { return count(n*(n-1)/2, "transport") },
	columns: func(job *jobs.Job) []column {
		if len(job.Matrix) < 2 {
			return nil
		}
		nearest := func(i int) int { return nearestOther(job.Matrix[i], i) }
		return []column{
			{"Nearest", func(i int) string { return job.Inputs[nearest(i)].Name }},
			{"Distance", func(i int) string { return number(job.Matrix[i][nearest(i)], distanceDigits) }},
		}
	},
}

func fillDistances(v jobView, page *templates.FinishedJob) {
	picture := v.picture("matrix.svg", "Heat map of the transport cost between each pair of inputs", leadSize)
	picture.Height = leadSize * 86 / 100
	lead, n := v.lead(picture), len(v.job.Matrix)
	lead.Verdict = count(n*(n-1)/2, "exact distance")
	lead.Sentence = "Each is the least cost of carrying one input's mass onto another's."
	if n > 1 {
		nearest, farthest := extremePairs(v.job.Matrix)
		describe := func(p pair) string {
			return fmt.Sprintf("%s and %s: %s", v.job.Inputs[p.a].Name, v.job.Inputs[p.b].Name, number(p.cost, objectiveDigits))
		}
		lead.Facts = []templates.Fact{{Name: "Nearest", Value: describe(nearest)}, {Name: "Farthest", Value: describe(farthest)}}
	}
	lead.Facts = append(lead.Facts, v.costFact(), v.timeFact())
	lead.Actions = []templates.Link{
		{Text: "Download the matrix", URL: resource(v.job, "matrix.csv")},
		{Text: "Download the picture", URL: v.printable("matrix.png")},
	}
	page.Lead = lead
}

type pair struct {
	a, b int
	cost float64
}

func extremePairs(matrix [][]float64) (nearest, farthest pair) {
	nearest = pair{a: 0, b: 1, cost: matrix[0][1]}
	farthest = nearest
	for a, row := range matrix {
		for b := a + 1; b < len(row); b++ {
			if row[b] < nearest.cost {
				nearest = pair{a: a, b: b, cost: row[b]}
			}
			if row[b] > farthest.cost {
				farthest = pair{a: a, b: b, cost: row[b]}
			}
		}
	}
	return nearest, farthest
}

func nearestOther(distances []float64, self int) int {
	nearest := (self + 1) % len(distances)
	for i, distance := range distances {
		if i != self && distance < distances[nearest] {
			nearest = i
		}
	}
	return nearest
}
