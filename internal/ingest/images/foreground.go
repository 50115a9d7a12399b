package images

import (
	"image"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// pictureKind says how far an image's border tells its background.
type pictureKind int

const (
	// plainPicture is something on a background.
	plainPicture pictureKind = iota
	// shadedPicture has no background to speak of, as a grey photo has none.
	shadedPicture
	// croppedDrawing has two tones, which both take up much of it and of its border.
	croppedDrawing
)

// notableShare is the part of what is visible whose loss deserves a warning.
const notableShare = 0.1

// foreground is the mass of each pixel of a grey image.
type foreground struct {
	mode   model.ImageMode
	masses grey
	// how says what became mass.
	how  string
	kind pictureKind
	// crowded says that most of the image, or a panel in it, became mass against a plain border.
	crowded bool
	// partial says that a visible part got no mass.
	partial bool
	// hidden says that a part got none because it differs from the background in colour alone.
	hidden bool
}

func blankImage() error {
	return decode.Invalid("the image is blank: nothing stands out from its background in brightness; " +
		"send one with something drawn on it, or set image_mode to color")
}

func opposite(mode model.ImageMode) model.ImageMode {
	if mode == model.Light {
		return model.Dark
	}
	return model.Light
}

func offerMode(w *model.Warning, mode model.ImageMode) {
	labels := map[model.ImageMode]string{
		model.Light: "Bright is mass", model.Dark: "Ink is mass", model.Density: "Values are masses",
		model.Color: "Read in colour",
	}
	w.Offer(labels[mode], "image_mode", string(mode))
}

func doubtForeground(r *session.Session, name string, found foreground) {
	other := opposite(found.mode)
	switch {
	case found.kind == croppedDrawing:
		w := r.WarnOf(name, "In %s, the border does not tell the shape from its background, "+
			"and what is %s became mass. If that is the background, set image_mode to %s.", found.mode, other)
		offerMode(w, other)
	case found.kind == shadedPicture && found.mode == model.Dark:
		w := r.WarnOf(name, "In %s, no plain background was found, and what is dark became mass. "+
			"For a photo that gives its negative; to let what is bright be mass, set image_mode to light.")
		offerMode(w, model.Light)
	case found.crowded:
		w := r.WarnOf(name, "Much of %s became mass: all that is %s inside a plain border. "+
			"If that is the background, set image_mode to %s.", found.mode, other)
		offerMode(w, other)
	case found.partial:
		w := r.WarnOf(name, "In %s, only what is %s became mass, and a visible part got none. "+
			"For that part set image_mode to %s, and for both to color.", found.mode, other)
		offerMode(w, other)
	case found.hidden:
		w := r.WarnOf(name, "In %s, a part that is as bright as the background got no mass. "+
			"To keep it, set image_mode to color.")
		offerMode(w, model.Color)
	}
}

// page is a grey image on its way to masses.
type page struct {
	grey
	// within is the range of the values.
	within span
	// level is one step of eight bits, or less where a deeper image uses little of its range.
	level float64
	// noisy says that the image shows noise or was compressed with loss. Only then does it lose faint pixels.
	noisy      bool
	codecNoise float64
}

// findForeground tells the background from the image's border, and gives each pixel its distance from that. An empty
// mode is guessed.
func findForeground(
	r *session.Session, d picture.Decoded, size image.Point, mode model.ImageMode, small thumbnail,
) (foreground, error) {
	p := page{grey: d.Brightness(size), level: picture.Level, codecNoise: codecNoise(d.Picture, size)}
	if r.Options.KeepNoise {
		p.codecNoise = 0
	}
	if !d.Opaque && !d.Grey {
		opacity := d.Opacity(size)
		if small.colorMap == nil && standsOnTransparency(p.grey, opacity) {
			return foregroundOnTransparency(p.grey, opacity, mode, p.codecNoise > 0)
		}
		for i, a := range opacity.Pixels {
			p.Pixels[i] += picture.White - a
		}
	}
	p.within = spanOf(p.Pixels)
	if d.Deep {
		const headroom = 4
		p.level = min(picture.Level, headroom*p.within.width()/0xff)
	}
	p.noisy = p.codecNoise > 0 || !r.Options.KeepNoise && !d.Exact && isGrainy(d.Edges(), p.level)

	// A panel with something on it is read where its surroundings would otherwise be mass, or are a mere frame.
	inner, hasPanel := findPanel(p.grey, p.within)
	hasPanel = hasPanel && (inner.ink > 0 || small.onPanel)
	onPanel := hasPanel && (small.onPanel || mode == inner.mode || mode == "" && inner.framed)
	var plot string
	if small.colorMap != nil {
		p.grey = small.colorMap.undo(d).Brightness(size)
		mode = model.Light
		plot = "its colours are those of " + small.colorMap.name + ", and "
	}
	if onPanel {
		p.grey = p.Crop(inner.box)
	}
	if onPanel || small.colorMap != nil {
		p.within = spanOf(p.Pixels)
	}
	found, err := p.subtractBackground(mode)
	found.how = plot + found.how
	found.hidden = small.hasHidden
	switch {
	case err != nil:
	case onPanel:
		found.masses = paste(found.masses, inner.box.Min, size)
		found.how += ", within a frame or margin that gets none"
	case hasPanel:
		found.crowded = true
	}
	return found, err
}
