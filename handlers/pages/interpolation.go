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
		place: 1,
		kind:  task.KindInterpolation, title: "Interpolation", help: "Frames between 2 to 4 inputs.", summary: "Interpolation between", fill: fillInterpolation,
		outcome:   func(brief jobs.Brief) string { return count(brief.Runs, "frame") },
		runsTitle: "Frames", runsNote: "The sliders above choose the one that the downloads and the transports are of.",
		runTitle: func(_ *task.Job, run task.Run) string {
			weights := make([]string, len(run.Weights))
			for j, weight := range run.Weights {
				weights[j] = number(weight, 2)
			}
			return strings.Join(weights, " : ")
		},
		fields: []slot{{"steps", "Steps", alwaysShown}},
	})
}

func fillInterpolation(v jobView, page *templates.FinishedJob) {
	between := count(len(v.job.Runs), "frame") + " between " + describeInputs(v.job.Inputs)
	weights := "Weights " + v.kind.runTitle(v.job, v.job.Runs[v.run])
	lead := v.leadOf(v.plate("barycenter", v.ofRun(""), weights, "The chosen one of "+between))
	lead.Verdict, lead.Sliders = between, v.sliders(weights)
	lead.Sentence = "Each frame is a barycenter whose weights lean towards the inputs that it lies nearest to."
	lead.Remarks = v.remarks(v.job.Runs[v.run])
	gaps := make([]float64, len(v.job.Runs))
	for i, run := range v.job.Runs {
		gaps[i] = v.bounds(run).Gap()
	}
	lead.Facts = []templates.Fact{{Name: "Largest proven gap", Value: gapPercent(slices.Max(gaps))}, v.costFact(), v.timeFact()}
	if slices.Max(gaps) == 1 {
		lead.Facts[0].Value = "some frames have none"
	}
	lead.Actions = []templates.Link{
		v.printable("Download the picture", "interpolation.png"),
		v.printable("Download the GIF", "interpolation.gif"),
	}
	// A GIF cannot be paused, so it plays only on request.
	lead.Folded = &templates.Figure{Caption: "Play the animation", Picture: v.measurePicture("interpolation.gif", "The frames, one after another", foldedSize)}
	page.Lead, page.Runs.Sheet = lead, new(v.sheet("The "+between))
}

func (v jobView) sheet(alt string) templates.Picture {
	const stripWidth, gridWidth = 1024, 720
	if len(v.job.Inputs) > 2 {
		return v.measurePicture("interpolation.png", alt, gridWidth)
	}
	picture := v.measurePicture("interpolation.png", alt, max(stripWidth/len(v.job.Runs), 1))
	picture.Width, picture.Height = picture.Width*len(v.job.Runs), max(picture.Height, 1)
	return picture
}

// sliders move along the rows and columns of the frames. In a triangle, the rows differ in length.
func (v jobView) sliders(words string) *templates.Sliders {
	chosen := v.job.Runs[v.run].Frame
	across := templates.Slider{Name: "column", Label: "Across", Value: chosen.Column, Words: words}
	down := templates.Slider{Name: "row", Label: "Down", Value: chosen.Row, Words: words}
	for _, run := range v.job.Runs {
		if down.Most = max(down.Most, run.Frame.Row); run.Frame.Row == chosen.Row {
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
			sliders.Kept = append(sliders.Kept, templates.Fact{Name: name, Value: v.query.Get(name)})
		}
	}
	return sliders
}

// frameAtSliders returns the last run that lies at or before the query's row and column.
func (v jobView) frameAtSliders() int {
	row, column, found := v.index("row", math.MaxInt, 0), v.index("column", math.MaxInt, 0), 0
	for i, run := range v.job.Runs {
		if run.Frame != nil && run.Frame.Row <= row && run.Frame.Column <= column {
			found = i
		}
	}
	return found
}
