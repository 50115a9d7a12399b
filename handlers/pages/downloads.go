package pages

import (
	"cmp"
	"fmt"
	"path"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/templates"
)

func (v jobView) downloads() []templates.Downloads {
	var all []templates.Downloads
	offer := func(title string, names ...string) { all = append(all, v.formats(title, names)) }
	offerPlot := func(title string, names ...string) { all = append(all, v.forPlots().formats(title, names)) }
	if v.run != noRun {
		title := "Barycenter"
		if len(v.job.Runs) > 1 {
			title += " (" + v.kind.runTitle(v.job, v.job.Runs[v.run]) + ")"
		}
		formats := []string{v.ofRun("barycenter.png"), v.ofRun("barycenter.svg"), v.named(v.ofRun("barycenter.csv")), v.ofRun("barycenter.json"), v.ofRun("barycenter.npy")}
		if dim := v.job.Inputs[0].Dimension; dim == 2 || dim == 3 {
			formats = append(formats, v.ofRun("barycenter.ply"))
		}
		offer(title, formats...)
		if v.job.HasDensity() {
			offer("Its density on the inputs' "+cmp.Or(v.cell(), "bin")+"s", v.densities()...)
		}
		offer("Its transport plans", v.ofRun("plans.csv"), v.ofRun("plans.json"), v.ofRun("plans.npy"))
	}
	if v.job.HasPlan {
		offer("The transport plan", "plans.csv", "plans.json", "plans.npy")
	}
	if v.job.HasPlan && v.cell() == "" {
		for i, input := range v.job.Inputs {
			offer("The rows of "+input.Name+", carried to the other", v.named(fmt.Sprintf("mapped/%d.csv", i)))
		}
	}
	if v.job.Best != nil && v.marginals() != nil {
		first := fmt.Sprint("&axis=", v.index("axis", v.job.Inputs[0].Dimension, 0))
		offerPlot("Along each axis", v.ofRun("marginals.png")+first, v.ofRun("marginals.svg")+first)
	}
	if v.job.Best != nil && v.cell() != "" {
		offer(capitalise(v.cell())+" average", "average.png", "average.svg")
	}
	if v.job.Best != nil && v.hasRunsToCompare() {
		offerPlot("Objective against t", "objective.png", "objective.svg")
		offerPlot("Proven gap against t", "gap.png", "gap.svg")
	}
	if v.job.Best != nil {
		offerPlot("Bounds against time", "convergence.png", "convergence.svg")
	}
	if v.job.Tables.Matrix.Rows > 0 {
		offer("The matrix of "+export.TermsOf(jobCost(v.job)).Symbol, "matrix.csv", "matrix.png", "matrix.svg")
	}
	if v.job.Tables.Distances.Rows > 0 {
		offer("Predictions", "predictions.csv")
	}
	if v.job.Assignments != nil {
		offer("Assignments", "assignments.csv")
		offer("Objective by round", "rounds.png", "rounds.svg")
	}
	if v.job.Tables.Known > 0 {
		offer("Confusion matrix", "confusion.csv", "confusion.png", "confusion.svg")
	}
	if v.run != noRun && v.job.Runs[v.run].Frame != nil {
		offer("All frames", "interpolation.png", "interpolation.gif")
	}
	inputs := templates.Link{Text: "JSON", URL: jobPath(v.job) + "/inputs.json"}
	numbers := templates.Link{Text: "JSON", URL: "/api/v1/jobs/" + v.job.ID, FileName: export.FileName(v.job, "job.json")}
	return append(all,
		templates.Downloads{Title: "The inputs as they were read", Formats: []templates.Link{inputs}},
		templates.Downloads{Title: "The job's numbers", Formats: []templates.Link{numbers}})
}

func (v jobView) formats(title string, names []string) templates.Downloads {
	group := templates.Downloads{Title: title}
	for _, name := range names {
		group.Formats = append(group.Formats, v.download(name))
	}
	return group
}

func (v jobView) densities() []string {
	names := []string{v.ofRun("density.npy"), v.ofRun("density.csv")}
	if v.job.HasNIfTI() {
		return append(names, v.ofRun("density.nii.gz"))
	}
	return names
}

func (v jobView) download(name string) templates.Link {
	file, _, _ := strings.Cut(name, "?")
	_, extension, _ := strings.Cut(file, ".")
	link := templates.Link{Text: strings.ToUpper(extension), URL: resource(v.job, name)}
	switch extension {
	case "png", "svg", "gif":
		return v.printable(link.Text, name)
	case "nii.gz":
		link.Text = "NIfTI"
	}
	return link
}

// named asks for a table under the user's own names of the columns.
func (v jobView) named(table string) string {
	if len(v.job.Axes) == 0 {
		return table
	}
	return withQuery(table, "names=true")
}

// printable links to a picture to download: as the page shows it, in light or dark, and large enough for a slide.
// Each pixel of an image is a whole number of its pixels.
func (v jobView) printable(text, name string) templates.Link {
	const usual, vector, leastForImages = 1536, 640, 1024
	picture := v.picture(v.turned(name), "", usual)
	file, _, _ := strings.Cut(name, "?")
	switch canvas := jobs.SharedCanvas(v.job.Inputs); {
	case path.Ext(file) == ".gif":
		picture.Width = leadSize
	case path.Ext(file) == ".svg":
		picture.Width = vector
	case canvas != nil && (file == "barycenter.png" || file == "average.png"):
		side := max(canvas.Width, canvas.Height)
		picture.Width = side * ((leastForImages-1)/side + 1)
	}
	link := templates.Link{Text: text, URL: picture.Source(string(render.Ink), 1)}
	if picture.Colormap == "" {
		link.DarkURL = picture.Source(string(render.Night), 1)
	}
	return link
}
