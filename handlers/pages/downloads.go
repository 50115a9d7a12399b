package pages

import (
	"fmt"
	"path"
	"strings"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/templates"
)

func (v jobView) downloads() []templates.Downloads {
	var all []templates.Downloads
	offer := func(title string, names ...string) {
		group := templates.Downloads{Title: title}
		for _, name := range names {
			file, _, _ := strings.Cut(name, "?")
			format := strings.ToUpper(path.Ext(file)[1:])
			link := templates.Link{Text: format, URL: resource(v.job, name)}
			if format == "PNG" || format == "GIF" || format == "SVG" {
				link.URL = v.printable(name)
			}
			group.Formats = append(group.Formats, link)
		}
		all = append(all, group)
	}
	if v.run != noRun {
		title := "Barycenter"
		if len(v.job.Runs) > 1 {
			title += " (" + v.kind.runTitle(v.job, v.job.Runs[v.run]) + ")"
		}
		formats := []string{v.ofRun("barycenter.png"), v.ofRun("barycenter.svg"), v.ofRun("barycenter.csv"), v.ofRun("barycenter.json"), v.ofRun("barycenter.npy")}
		if dim := v.job.Inputs[0].Dimension; dim == 2 || dim == 3 {
			formats = append(formats, v.ofRun("barycenter.ply"))
		}
		offer(title, formats...)
		offer("Its transport plans", v.ofRun("plans.csv"), v.ofRun("plans.json"))
	}
	if v.job.Best != nil && v.marginals() != nil {
		first := fmt.Sprint("&axis=", v.index("axis", v.job.Inputs[0].Dimension, 0))
		offer("Along each axis", v.ofRun("marginals.png")+first, v.ofRun("marginals.svg")+first)
	}
	if v.job.Best != nil && v.cell() != "" {
		offer(capitalise(v.cell())+" average", "average.png", "average.svg")
	}
	if v.job.Best != nil && v.hasRunsToCompare() {
		offer("Objective against t", "objective.png", "objective.svg")
		offer("Proven gap against t", "gap.png", "gap.svg")
	}
	if v.job.Best != nil {
		offer("Bounds against time", "convergence.png", "convergence.svg")
	}
	if v.job.Tables.Matrix.Rows > 0 {
		offer("Distances", "matrix.csv", "matrix.png", "matrix.svg")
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
	return append(all,
		templates.Downloads{Title: "The inputs as they were read", Formats: []templates.Link{{Text: "JSON", URL: jobPath(v.job) + "/inputs.json"}}},
		templates.Downloads{Title: "The job's numbers", Formats: []templates.Link{{Text: "JSON", URL: "/api/v1/jobs/" + v.job.ID}}})
}

// printable returns the URL of a picture to download: as the page shows it, and large enough for a slide. Each
// pixel of an image is a whole number of its pixels.
func (v jobView) printable(name string) string {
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
	return picture.Source("ink", 1)
}
