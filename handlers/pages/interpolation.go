package pages

import (
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

var interpolationView = kindView{
	kind: jobs.KindInterpolation, title: "Interpolation", help: "Frames between 2 to 4 inputs.", summary: "Interpolation between", fill: fillInterpolation,
	runsTitle: "Frames", runsNote: "Each is named by its weights. Choose one to download it, or to see its transports.",
	outcome: func(brief jobs.Brief) string { return count(brief.Runs, "frame") },
	runTitle: func(_ *jobs.Job, run jobs.Run) string {
		weights := make([]string, len(run.Weights))
		for j, weight := range run.Weights {
			weights[j] = number(weight, 2)
		}
		return strings.Join(weights, " : ")
	},
}

func fillInterpolation(v jobView, page *templates.FinishedJob) {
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
	page.Lead = lead
}
