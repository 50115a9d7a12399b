package pages

import (
	"math"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

func init() {
	addKindView(kindView{
		kind:      task.KindInterpolation,
		place:     1,
		title:     "Interpolation",
		help:      "Frames between 2 to 4 inputs.",
		summary:   "Interpolation between",
		runsTitle: "Frames",
		runsNote:  "The sliders above choose the one that the downloads and the transports are of.",
		runTitle:  frameTitle,
		fill:      fillInterpolation,
		fields:    []slot{{"steps", "Steps", alwaysShown}},
		outcome:   func(brief jobs.Brief) string { return count(brief.Runs, "frame") },
	})
}

// frameTitle names a frame by its weights.
func frameTitle(_ *task.Job, run task.Run) string {
	weights := make([]string, len(run.Weights))
	for j, weight := range run.Weights {
		weights[j] = number(weight, 2)
	}
	return strings.Join(weights, " : ")
}

func fillInterpolation(v jobView, page *templates.FinishedJob) {
	between := count(len(v.job.Runs), "frame") + " between " + describeInputs(v.job.Inputs)
	weights := "Weights " + frameTitle(v.job, v.job.Runs[v.run])
	lead := v.leadOf(v.plate("barycenter", v.ofRun(""), weights, "The chosen one of "+between))
	lead.Verdict = between
	lead.Sliders = v.sliders(weights)
	lead.Sentence = "Each frame is a barycenter whose weights lean towards the inputs that it lies nearest to."
	lead.Remarks = v.remarks(v.job.Runs[v.run])
	gaps := make([]float64, len(v.job.Runs))
	for i, run := range v.job.Runs {
		gaps[i] = v.bounds(run).Gap()
	}
	largestGap := gapPercent(slices.Max(gaps))
	if slices.Max(gaps) == 1 {
		largestGap = "some frames have none"
	}
	lead.Facts = []templates.Fact{fact("Largest proven gap", largestGap), v.costFact(), v.timeFact()}
	lead.Actions = []templates.Link{
		v.pictureLink("Download the picture", "interpolation.png"),
		v.pictureLink("Download the GIF", "interpolation.gif"),
	}
	// A GIF cannot be paused, so it plays only on request.
	lead.Folded = &templates.Figure{
		Caption: "Play the animation",
		Picture: v.measurePicture("interpolation.gif", "The frames, one after another", foldedSize),
	}
	page.Lead = lead
	page.Runs.Sheet = new(v.sheet("The " + between))
}

// sheet is the picture of all frames: a strip between two inputs, and otherwise a grid.
func (v jobView) sheet(alt string) templates.Picture {
	const stripWidth, gridWidth = 1024, 720
	if len(v.job.Inputs) > 2 {
		return v.measurePicture("interpolation.png", alt, gridWidth)
	}
	frameWidth := max(stripWidth/len(v.job.Runs), 1)
	picture := v.measurePicture("interpolation.png", alt, frameWidth)
	picture.Width *= len(v.job.Runs)
	picture.Height = max(picture.Height, 1)
	return picture
}

// sliders move along the rows and columns of the frames. In a triangle, the rows differ in length.
func (v jobView) sliders(words string) *templates.Sliders {
	chosen := v.job.Runs[v.run].Frame
	across := templates.Slider{Name: "column", Label: "Across", Value: chosen.Column, Words: words}
	down := templates.Slider{Name: "row", Label: "Down", Value: chosen.Row, Words: words}
	for _, run := range v.job.Runs {
		down.Most = max(down.Most, run.Frame.Row)
		if run.Frame.Row == chosen.Row {
			across.Most = max(across.Most, run.Frame.Column)
		}
	}
	sliders := &templates.Sliders{Action: jobPath(v.job), Axes: []templates.Slider{across, down}}
	if len(v.job.Inputs) == 2 {
		across.Label = "From " + v.job.Inputs[0].Name + " to " + v.job.Inputs[1].Name
		sliders.Axes = []templates.Slider{across}
	}
	for _, name := range []string{"colormap", "tone", "to", "azimuth", "elevation"} {
		if v.query.Has(name) {
			sliders.Kept = append(sliders.Kept, fact(name, v.query.Get(name)))
		}
	}
	return sliders
}

// frameAtSliders returns the last run that lies at or before the query's row and column.
func (v jobView) frameAtSliders() int {
	row := v.index("row", math.MaxInt, 0)
	column := v.index("column", math.MaxInt, 0)
	found := 0
	for i, run := range v.job.Runs {
		if run.Frame != nil && run.Frame.Row <= row && run.Frame.Column <= column {
			found = i
		}
	}
	return found
}
