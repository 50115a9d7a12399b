package pages

import (
	"slices"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

var barycenterView = kindView{
	kind: jobs.KindBarycenter, title: "Barycenter", help: "One average of all the inputs.", summary: "Barycenter of", fill: fillBarycenter,
	runsTitle: "Runs", runsNote: "A guarantee holds for any input, and a proven gap is about these. Choose a run to see it above.",
	runTitle: func(job *jobs.Job, run jobs.Run) string {
		if slices.ContainsFunc(job.Runs, func(other jobs.Run) bool { return other.Cost != run.Cost }) {
			return runMethod(run) + ", under " + string(run.Cost)
		}
		return runMethod(run)
	},
	columns: func(job *jobs.Job) []column {
		return []column{{"Weight", func(i int) string { return number(job.Inputs[i].Weight, 3) }}}
	},
}

func fillBarycenter(v jobView, page *templates.FinishedJob) {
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
	page.Lead, page.Charts = lead, v.charts()
}

func (v jobView) charts() []templates.Figure {
	chart := func(name, alt, caption string) templates.Figure {
		picture := v.site.picture(resource(v.job, name), alt, 528)
		picture.Height = 396
		return templates.Figure{Picture: picture, Caption: caption}
	}
	return []templates.Figure{
		chart("objective.svg", "Plot of each run's objective against t; the runs above give its numbers",
			"Each run's objective. The optimum lies between the lowest mark and the lower bound."),
		chart("convergence.svg", "Plot of the best objective and the proven lower bound against time",
			"The best objective so far and the proven lower bound, while the job ran."),
	}
}
