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
		kind:      task.KindBarycenter,
		place:     0,
		title:     "Barycenter",
		help:      "One average of all the inputs.",
		summary:   "Barycenter of",
		runsTitle: "Runs",
		runsNote:  "A guarantee holds for any input, and a proven gap is about these. Choose a run to see it above.",
		runTitle:  barycenterRunTitle,
		fill:      fillBarycenter,
		columns:   weightColumns,
		printed:   []string{"objective", "lower_bound", "gap"},
	})
}

func barycenterRunTitle(job *task.Job, run task.Run) string {
	if hasSeveralCosts(job) {
		return runMethod(run) + ", under " + string(run.Cost)
	}
	return runMethod(run)
}

func weightColumns(job *task.Job) []column {
	return []column{{"Weight", func(i int) string { return number(job.Inputs[i].Weight, 3) }}}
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
		lead.Remarks = []string{
			"Objectives under different costs are in different units, so neither barycenter is the better one.",
		}
	}
	lead.Remarks = append(lead.Remarks, v.remarks(run)...)
	lead.Facts = append(v.boundFacts(v.bounds(run), run.Cost),
		fact("Run", runMethod(run)),
		fact("Atoms", whole(run.Atoms)),
		fact("Time of the run", seconds(run.Seconds)),
		v.timeFact())
	lead.Units = v.units(run.Cost)
	masses := v.fileLink("Download the atoms", v.withAxisNames(v.ofRun("barycenter.csv")))
	if v.job.HasDensity() {
		masses = v.fileLink("Download the array", v.ofRun("density.npy"))
	}
	lead.Actions = []templates.Link{v.pictureLink("Download the picture", v.ofRun("barycenter.png")), masses}

	page.Lead = lead
	page.Section = v.marginals()
	page.Charts = v.charts()
	if len(v.job.Runs) == 1 && run.T == nil {
		// Its card would repeat the picture.
		page.Runs.Cards = nil
	}
	if v.job.OffersPlotOfT() {
		page.Offer = &templates.Offer{
			Action: jobPath(v.job) + "/levels",
			Text:   "Run t = 1 and 2",
			Note: "This job has no run at t = 2. A new one runs t = 1 and 2 and plots them, on a smaller copy of " +
				"the inputs if they would take more than a few seconds.",
		}
	}
}

// oneRunPerCost returns the page's run, and the best run under each other cost.
func (v jobView) oneRunPerCost() []int {
	var chosen []int
	for i, run := range v.job.Runs {
		at := slices.IndexFunc(chosen, func(other int) bool { return v.job.Runs[other].Cost == run.Cost })
		if at < 0 {
			chosen = append(chosen, i)
			continue
		}
		rival := chosen[at]
		beatsRival := rival != v.run && run.Objective < v.job.Runs[rival].Objective
		if i == v.run || beatsRival {
			chosen[at] = i
		}
	}
	return chosen
}

// barycenterPlates shows a barycenter under each cost, and then the average of the inputs' pixels or voxels.
func (v jobView) barycenterPlates() []templates.Plate {
	var plates []templates.Plate
	shown := v.oneRunPerCost()
	alt := "The barycenter of " + describeInputs(v.job.Inputs)
	for _, i := range shown {
		title := "Barycenter"
		if len(shown) > 1 {
			title = "Under " + string(v.job.Runs[i].Cost)
		}
		plates = append(plates, v.plate("barycenter", fmt.Sprint("?run=", i), title, alt))
	}
	if cell := v.cell(); cell != "" {
		plates = append(plates, v.plate("average", "", capitalise(cell)+" average", "The inputs' "+cell+" average"))
	}
	return plates
}

// remarks says what limits a run's proof.
func (v jobView) remarks(run task.Run) []string {
	var remarks []string
	if !run.OptimalPlans {
		remarks = append(remarks, "Its transport plans are feasible, but not proven optimal. The objective is their "+
			"cost, so the barycenter's own may be lower, down to the bound.")
	}
	if !v.job.Stalled {
		return remarks
	}
	remarks = append(remarks, "More time would not help: the job did all that promised a gain.")
	if run.Method == solver.Grid && v.cell() != "" {
		remarks = append(remarks, "The grid's objective and bound lie about one squared "+v.cell()+" apart, so its "+
			"gap is wide for inputs that differ by only a few.")
	}
	if v.dimension() > 3 {
		remarks = append(remarks, "Above three dimensions the gap is mostly the limit of the proof. The barycenter "+
			"may be much nearer to the best.")
	}
	return remarks
}

// marginals is nil where the main picture shows every axis.
func (v jobView) marginals() templ.Component {
	if !output.HidesAxes(v.job) {
		return nil
	}
	from, to, pager := v.page("axis", v.dimension(), render.MarginalsPerFigure)
	picture := func(columns int) templates.Picture {
		const pixelsPerPoint = 1.3
		width, height := render.MarginalsShape(to-from, columns)
		name := fmt.Sprintf("%s&axis=%d&columns=%d", v.ofRun("marginals.svg"), from, columns)
		const alt = "The barycenter and the inputs along each axis"
		picture := v.forPlots().picture(name, alt, int(pixelsPerPoint*width))
		picture.Height = int(pixelsPerPoint * height)
		return picture
	}
	return templates.MarginalsSection(templates.Marginals{Wide: picture(4), Narrow: picture(1), Pager: pager})
}

const convergenceAlt = "Plot of the best objective and the proven lower bound against time"

func (v jobView) chart(name, alt string) templates.Picture {
	const width, height = 528, 396
	picture := v.forPlots().picture(name, alt, width)
	picture.Height = height
	return picture
}

func (v jobView) charts() []templates.Figure {
	var charts []templates.Figure
	if output.HasRunsToCompare(v.job) {
		charts = []templates.Figure{{
			Picture: v.chart("objective.svg",
				"Plot of each run's objective against t; the runs above give its numbers"),
			Caption: "Each run's objective. The optimum lies between the lowest mark and the lower bound.",
		}, {
			Picture: v.chart("gap.svg", "Plot of each run's proven gap against t; the runs above give its numbers"),
			Caption: "How far each run is proven to be from the optimum, at most, on a log scale. " +
				"A guarantee of r × optimum allows a gap of 1\u00a0−\u00a01/r.",
		}}
	}
	if v.job.Best != nil {
		charts = append(charts, templates.Figure{
			Picture: v.chart("convergence.svg", convergenceAlt),
			Caption: "The best objective so far and the proven lower bound, while the job ran.",
		})
	}
	return charts
}
