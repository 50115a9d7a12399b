package pages

import (
	"fmt"
	"strconv"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// cell is "pixel" for images, "voxel" for volumes, and otherwise empty.
func (v jobView) cell() string { return export.CellOf(v.job.Inputs) }

func (v jobView) isInColor() bool {
	canvas := task.SharedCanvas(v.job.Inputs)
	return canvas != nil && canvas.ColorWeight > 0
}

// hasTones reports whether the measures are drawn as grey images.
func (v jobView) hasTones() bool { return v.cell() == "pixel" && !v.isInColor() }

// turns reports whether the measures are drawn in space, so that the user can turn their pictures.
func (v jobView) turns() bool { return v.dimension() == 3 }

// plate is one of the main pictures of a result, and shows a measure. A query starts with its question mark.
func (v jobView) plate(name, query, title, alt string) templates.Plate {
	file := name + ".png" + query
	fullSize := v.pictureLink("", file)
	plate := templates.Plate{
		Title:        title,
		Picture:      v.measurePicture(v.turned(file), alt, leadSize),
		FullSize:     fullSize.URL,
		DarkFullSize: fullSize.DarkURL,
	}
	plate.Picture.Eager = true
	if v.hasTones() {
		bar := v.picture(name+"-colorbar.svg"+query, "Its colour bar, from no mass to the most", render.BarWidth)
		bar.Height = render.BarHeight
		bar.Eager = true
		plate.ColorBar = &bar
	}
	if v.turns() {
		plate.Turn = new(v.turn())
	}
	return plate
}

// leadOf starts the summary of a result whose pictures are of measures.
func (v jobView) leadOf(plates ...templates.Plate) *templates.Lead {
	lead := &templates.Lead{Plates: plates, Units: v.units(v.cost())}
	if !v.isInColor() {
		lead.Colormaps = v.colormaps()
	}
	if v.hasTones() {
		lead.Legend = "Tone is linear in mass, from none to the densest pixel of each array. Nothing is sharpened " +
			"or clipped. Atoms between pixels are drawn more smoothly than the array has them."
		if v.tone == render.Crisp {
			lead.Legend = "These pictures are enhanced, all alike: smoothed, sharpened, and clipped at the densest " +
				"quarter of the mass. Read no values from them."
		}
		lead.Choices = append(lead.Choices, templates.Choices{Title: "Tone", Links: []templates.Link{
			{Text: "linear", URL: v.link("tone", "", ""), Current: v.tone == render.Linear},
			{Text: "crisp", URL: v.link("tone", string(render.Crisp), ""), Current: v.tone == render.Crisp},
		}})
	}
	if v.turns() {
		lead.Legend = "Drag the picture to turn it, or use the arrow keys on it."
		if v.cell() == "voxel" {
			lead.Legend = "Three slices through the mean, in linear tone, and a projection. Drag the picture to " +
				"turn the projection, or use the arrow keys on it."
		}
		lead.Choices = append(lead.Choices, v.turnings())
	}
	return lead
}

func (v jobView) colormaps() []templates.Link {
	links := []templates.Link{{Text: "page", URL: v.link("colormap", "", ""), Current: v.colormap == ""}}
	for _, name := range []string{"ink", "gray", "viridis", "magma", "inferno", "plasma"} {
		link := templates.Link{Text: name, URL: v.link("colormap", name, ""), Current: v.colormap == name}
		links = append(links, link)
	}
	return links
}

const fullTurn, rightAngle = 360, 90

// turn is the viewpoint that the query asks for.
func (v jobView) turn() templates.Turn {
	angle := func(name string, usual float64) int {
		if degrees, err := strconv.Atoi(v.query.Get(name)); err == nil {
			return degrees
		}
		return int(usual)
	}
	usual := render.DefaultViewpoint()
	azimuth := angle("azimuth", usual.Azimuth)
	elevation := angle("elevation", usual.Elevation)
	return templates.Turn{Azimuth: azimuth % fullTurn, Elevation: min(max(elevation, -rightAngle), rightAngle)}
}

// turned adds the page's viewpoint to the name of a picture, if one was chosen.
func (v jobView) turned(name string) string {
	isChosen := v.query.Has("azimuth") || v.query.Has("elevation")
	if !v.turns() || !isChosen {
		return name
	}
	return withQuery(name, fmt.Sprintf("azimuth=%d&elevation=%d", v.turn().Azimuth, v.turn().Elevation))
}

// turnings are the links that turn the pictures without a script.
func (v jobView) turnings() templates.Choices {
	const step = 15
	now := v.turn()
	return templates.Choices{Title: "Turn", Links: []templates.Link{
		{Text: "←", Label: "Turn left", URL: v.link("azimuth", strconv.Itoa(now.Azimuth+step), "")},
		{Text: "→", Label: "Turn right", URL: v.link("azimuth", strconv.Itoa(now.Azimuth-step), "")},
		{Text: "↑", Label: "Turn up", URL: v.link("elevation", strconv.Itoa(now.Elevation-step), "")},
		{Text: "↓", Label: "Turn down", URL: v.link("elevation", strconv.Itoa(now.Elevation+step), "")},
		{Text: "reset", URL: v.without("elevation").link("azimuth", "", "")},
	}}
}
