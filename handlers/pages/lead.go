package pages

import (
	"fmt"
	"slices"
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
	if v.job.Kind != jobs.KindBarycenter {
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

func (v jobView) barycenterLead() *templates.Lead {
	run := v.job.Runs[v.run]
	lead := v.lead(v.measurePicture(v.ofRun("barycenter.png"), "The barycenter of "+describeInputs(v.job.Inputs), leadSize))
	lead.Verdict, lead.Sentence = verdict(v.bounds(run), v.job.Options.MaxAtoms)
	lead.Facts = append(boundFacts(v.bounds(run)),
		templates.Fact{Name: "Run", Value: runMethod(run)},
		templates.Fact{Name: "Atoms", Value: whole(run.Atoms)},
		templates.Fact{Name: "Cost", Value: costWords(run.Cost)},
		v.timeFact())
	lead.Actions = []templates.Link{
		{Text: "Download the picture", URL: v.printable(v.ofRun("barycenter.png"))},
		{Text: "Download the atoms", URL: resource(v.job, v.ofRun("barycenter.csv"))},
	}
	if jobs.SharedCanvas(v.job.Inputs) != nil {
		lead.Folded = &templates.Figure{Caption: "Compare with the pixel average", Picture: v.measurePicture("average.png", "The inputs' pixel average", foldedSize)}
	}
	return lead
}

func (v jobView) distancesLead() *templates.Lead {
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
	return lead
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

func (v jobView) classificationLead() *templates.Lead {
	lead := &templates.Lead{Verdict: count(len(v.job.Predictions), "test") + " classified"}
	if len(v.job.Confusion) > 0 {
		lead = v.lead(v.picture("confusion.svg", "The confusion matrix; the predictions below give its entries", leadSize))
		lead.Verdict = scoreWords(v.job)
		lead.Facts = []templates.Fact{{Name: "Accuracy", Value: percent(*v.job.Accuracy, 3, down)}}
	}
	lead.Sentence = "Each test was given the class whose barycenter is nearest to it."
	lead.Facts = append(lead.Facts, templates.Fact{Name: "Classes", Value: whole(len(v.job.Runs))}, v.costFact(), v.timeFact())
	if len(v.job.Predictions) > 0 {
		lead.Actions = []templates.Link{{Text: "Download the predictions", URL: resource(v.job, "predictions.csv")}}
	}
	return lead
}

func scoreWords(job *jobs.Job) string {
	right, known := 0, 0
	for _, prediction := range job.Predictions {
		if prediction.Truth != "" {
			known++
		}
		if prediction.Truth == prediction.Label {
			right++
		}
	}
	return fmt.Sprintf("%s of %s classified correctly", whole(right), count(known, "test"))
}

func (v jobView) interpolationLead() *templates.Lead {
	const stripWidth = 1024
	between := count(len(v.job.Runs), "frame") + " between " + describeInputs(v.job.Inputs)
	picture := v.measurePicture("interpolation.png", "The "+between, leadSize)
	isStrip := len(v.job.Inputs) == 2
	if isStrip {
		picture = v.measurePicture("interpolation.png", picture.Alt, max(stripWidth/len(v.job.Runs), 1))
		picture.Width, picture.Height = picture.Width*len(v.job.Runs), max(picture.Height, 1)
	}
	lead := v.lead(picture)
	lead.Wide, lead.Verdict = isStrip, between
	lead.Sentence = "Each frame is a barycenter whose weights lean towards the inputs that it lies nearest to."
	gaps := make([]float64, len(v.job.Runs))
	for i, run := range v.job.Runs {
		gaps[i] = v.bounds(run).Gap()
	}
	lead.Facts = []templates.Fact{{Name: "Largest proven gap", Value: gapPercent(slices.Max(gaps))}, v.costFact(), v.timeFact()}
	if slices.Max(gaps) == 1 {
		lead.Facts[0].Value = "some frames have none"
	}
	lead.Actions = []templates.Link{
		{Text: "Download the picture", URL: v.printable("interpolation.png")},
		{Text: "Download the GIF", URL: v.printable("interpolation.gif")},
	}
	// A GIF cannot be paused, so it plays only on request.
	lead.Folded = &templates.Figure{Caption: "Play the animation", Picture: v.measurePicture("interpolation.gif", "The frames, one after another", foldedSize)}
	return lead
}

func (v jobView) emptyLead() *templates.Lead {
	if v.job.Status == jobs.Cancelled {
		return &templates.Lead{Verdict: "No result", Sentence: "The job was stopped before it had one. Its inputs are kept, so you can run it again."}
	}
	return nil
}
