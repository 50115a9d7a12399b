package pages

import (
	"fmt"
	"path"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/output"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// downloads lists the outputs that the job's kind offers, and then what every job has.
func (v jobView) downloads() []templates.Downloads {
	var all []templates.Downloads
	for _, offered := range output.Of(v.job.Kind) {
		for _, offer := range offered.Offers(v.job) {
			if offer.Title != "" {
				all = append(all, templates.Downloads{Title: offer.Title})
			}
			line := &all[len(all)-1]
			for _, format := range offer.Formats {
				line.Formats = append(line.Formats, v.download(offered, offer.Name, format))
			}
		}
	}
	// The first line is a run's, and so says which.
	if len(v.job.Runs) > 1 {
		all[0].Title += " (" + v.kind.runTitle(v.job, v.job.Runs[v.run]) + ")"
	}
	inputs := templates.Link{Text: "JSON", URL: jobPath(v.job) + "/inputs.json"}
	numbers := templates.Link{Text: "JSON", URL: "/api/v1/jobs/" + v.job.ID}
	numbers.FileName = export.FileName(v.job, "job.json")
	return append(all,
		templates.Downloads{Title: "The inputs as they were read", Formats: []templates.Link{inputs}},
		templates.Downloads{Title: "The job's numbers", Formats: []templates.Link{numbers}})
}

// download links to one format of an output, with the choices of this page: its run, its axes and its colours.
func (v jobView) download(offered *output.Output, name, format string) templates.Link {
	file := name + format
	if offered.OfRun && v.run != noRun {
		file = v.ofRun(file)
	}
	if offered.Takes(output.AxisNames, format) {
		file = v.withAxisNames(file)
	}
	if offered.Takes(output.FirstAxis, format) {
		axis := v.index("axis", v.dimension(), 0)
		file = withQuery(file, fmt.Sprint("axis=", axis))
	}
	text := strings.ToUpper(strings.TrimPrefix(format, "."))
	if format == export.NIfTIExtension {
		text = "NIfTI"
	}
	switch {
	case offered.Plot:
		return v.forPlots().pictureLink(text, file)
	case offered.IsPicture():
		return v.pictureLink(text, file)
	default:
		return v.fileLink(text, file)
	}
}

func (v jobView) fileLink(text, name string) templates.Link {
	return templates.Link{Text: text, URL: resource(v.job, name)}
}

// withAxisNames asks for a table under the user's own names of the columns.
func (v jobView) withAxisNames(table string) string {
	if len(v.job.Axes) == 0 {
		return table
	}
	return withQuery(table, "names=true")
}

// pictureLink links to a picture to download: as the page shows it, in light or dark, and large enough for a slide.
func (v jobView) pictureLink(text, name string) templates.Link {
	const usualWidth, vectorWidth, leastImageWidth = 1536, 640, 1024
	picture := v.picture(v.turned(name), "", usualWidth)
	file, _, _ := strings.Cut(name, "?")
	canvas := task.SharedCanvas(v.job.Inputs)
	switch {
	case path.Ext(file) == ".gif":
		picture.Width = leadSize
	case path.Ext(file) == ".svg":
		picture.Width = vectorWidth
	case canvas != nil && (file == "barycenter.png" || file == "average.png"):
		// A whole factor draws each of the image's pixels at the same size.
		side := max(canvas.Width, canvas.Height)
		factor := (leastImageWidth-1)/side + 1
		picture.Width = side * factor
	}
	link := templates.Link{Text: text, URL: picture.Source(string(render.Ink), 1)}
	if picture.Colormap == "" {
		link.DarkURL = picture.Source(string(render.Night), 1)
	}
	return link
}
