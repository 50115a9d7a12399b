package pages

import (
	"fmt"
	"slices"

	"github.com/a-h/templ"

	"github.com/barycenter/barycenter/internal/output"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

func init() {
	addKindView(kindView{
		place: 0,
		kind:  task.KindBarycenter, title: "Barycenter", help: "One average of all the inputs.", summary: "Barycenter of", fill: fillBarycenter,
		runsTitle: "Runs", runsNote: "A guarantee holds for any input, and a proven gap is about these. Choose a run to see it above.",
		printed: []string{"objective", "lower_bound", "gap"},
		runTitle: func(job *task.Job, run task.Run) string {
			if hasSeveralCosts(job) {
				return runMethod(run) + ", under " + string(run.Cost)
			}
			return runMethod(run)
		},
		columns: func(job *task.Job) []column {
			return []column{{"Weight", func(i int) string { return number(job.Inputs[i].Weight, 3) }}}
		},
	})
}

func hasSeveralCosts(job *task.Job) bool {
	return slices.ContainsFunc(job.Runs, func(run task.Run) bool { return run.Cost != job.Runs[0].Cost })
}

func fillBarycenter(v jobView, page *templates.FinishedJob) {
	run := v.job.Runs[v.run]
	lead := v.leadOf(v.barycenterPlates()...)
	lead.Verdict, lead.Sentence = verdict(v.bounds(run), v.job.Options.MaxAtoms)
	if hasSeveralCosts(v.job) {
		lead.Verdict += ", under " + string(run.Cost)
		lead.Remarks = []string{"Objectives under different costs are in different units, so neither barycenter is the better one."}
	}
	lead.Remarks = append(lead.Remarks, v.remarks(run)...)
	lead.Facts = append(v.boundFacts(v.bounds(run), run.Cost),
		templates.Fact{Name: "Run", Value: runMethod(run)},
		templates.Fact{Name: "Atoms", Value: whole(run.Atoms)},
		templates.Fact{Name: "Time of the run", Value: seconds(run.Seconds)},
		v.timeFact())
	if len(v.job.Runs) == 1 && run.T == nil {
		// Its card would repeat the picture.
		page.Runs.Cards = nil
	}
	lead.Units = v.units(run.Cost)
	lead.Actions = []templates.Link{
		v.printable("Download the picture", v.ofRun("barycenter.png")),
		{Text: "Download the atoms", URL: resource(v.job, v.named(v.ofRun("barycenter.csv")))},
	}
	if v.job.HasDensity() {
		lead.Actions[1] = templates.Link{Text: "Download the array", URL: resource(v.job, v.ofRun("density.npy"))}
	}
	page.Lead, page.Section, page.Charts = lead, v.marginals(), v.charts()
	if v.job.OffersPlotOfT() {
		page.Offer = &templates.Offer{
			Action: jobPath(v.job) + "/levels", Text: "Run t = 1 and 2",
			Note: "This job has no run at t = 2. A new one runs t = 1 and 2 and plots them, on a smaller copy of the inputs if they would take more than a few seconds.",
		}
	}
}

// barycenterPlates shows the page's run, the best under each other cost, and the average of pixels or voxels.
func (v jobView) barycenterPlates() []templates.Plate {
	var shown []int
	for i, run := range v.job.Runs {
		switch rival := slices.IndexFunc(shown, func(other int) bool { return v.job.Runs[other].Cost == run.Cost }); {
		case rival < 0:
			shown = append(shown, i)
		case i == v.run || shown[rival] != v.run && run.Objective < v.job.Runs[shown[rival]].Objective:
			shown[rival] = i
		}
	}
	var plates []templates.Plate
	for _, i := range shown {
		title := "Barycenter"
		if len(shown) > 1 {
			title = "Under " + string(v.job.Runs[i].Cost)
		}
		plates = append(plates, v.plate("barycenter", fmt.Sprint("?run=", i), title, "The barycenter of "+describeInputs(v.job.Inputs)))
	}
	if cell := v.cell(); cell != "" {
		plates = append(plates, v.plate("average", "", capitalise(cell)+" average", "The inputs' "+cell+" average"))
	}
	return plates
}

func (v jobView) remarks(run task.Run) []string {
	var remarks []string
	if !run.OptimalPlans {
		remarks = append(remarks, "Its transport plans are feasible, but not proven optimal. The objective is their cost, so the barycenter's own may be lower, down to the bound.")
	}
	if v.job.Stalled {
		remarks = append(remarks, "More time would not help: the job did all that promised a gain.")
	}
	if v.job.Stalled && run.Method == solver.Grid && v.cell() != "" {
		remarks = append(remarks, "The grid's objective and bound lie about one squared "+v.cell()+" apart, so its gap is wide for inputs that differ by only a few.")
	}
	if v.job.Stalled && v.job.Inputs[0].Dimension > 3 {
		remarks = append(remarks, "Above three dimensions the gap is mostly the limit of the proof. The barycenter may be much nearer to the best.")
	}
	return remarks
}

// marginals is nil where the main picture shows every axis.
func (v jobView) marginals() templ.Component {
	if !output.HidesAxes(v.job) {
		return nil
	}
	from, to, pager := v.page("axis", v.job.Inputs[0].Dimension, render.MarginalsPerFigure)
	picture := func(columns int) templates.Picture {
		const pixelsPerPoint = 1.3
		width, height := render.MarginalsShape(to-from, columns)
		name := fmt.Sprintf("%s&axis=%d&columns=%d", v.ofRun("marginals.svg"), from, columns)
		picture := v.forPlots().picture(name, "The barycenter and the inputs along each axis", int(pixelsPerPoint*width))
		picture.Height = int(pixelsPerPoint * height)
		return picture
	}
	return templates.MarginalsSection(templates.Marginals{Wide: picture(4), Narrow: picture(1), Pager: pager})
}

const convergenceAlt = "Plot of the best objective and the proven lower bound against time"

func (v jobView) chart(name, alt string) templates.Picture {
	picture := v.forPlots().picture(name, alt, 528)
	picture.Height = 396
	return picture
}

func (v jobView) charts() []templates.Figure {
	var charts []templates.Figure
	if output.HasRunsToCompare(v.job) {
		charts = []templates.Figure{{
			Picture: v.chart("objective.svg", "Plot of each run's objective against t; the runs above give its numbers"),
			Caption: "Each run's objective. The optimum lies between the lowest mark and the lower bound.",
		}, {
			Picture: v.chart("gap.svg", "Plot of each run's proven gap against t; the runs above give its numbers"),
			Caption: "How far each run is proven to be from the optimum, at most, on a log scale. A guarantee of r × optimum allows a gap of 1\u00a0−\u00a01/r.",
		}}
	}
	if v.job.Best != nil {
		charts = append(charts, templates.Figure{
			Picture: v.chart("convergence.svg", convergenceAlt), Caption: "The best objective so far and the proven lower bound, while the job ran.",
		})
	}
	return charts
}
