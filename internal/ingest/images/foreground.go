package images

import (
	"cmp"
	"fmt"
	"image"
	"math"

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
	// crowded says that most of the image, or a panel in it, became mass against a plain border. Partial says that a
	// visible part got none, and hidden that this differs from the background in colour alone.
	crowded, partial, hidden bool
}

func blankImage() error {
	return decode.Invalid("the image is blank: nothing stands out from its background in brightness; send one with something drawn on it, or set image_mode to color")
}

func opposite(mode model.ImageMode) model.ImageMode {
	if mode == model.Light {
		return model.Dark
	}
	return model.Light
}

func offerMode(w *model.Warning, mode model.ImageMode) {
	labels := map[model.ImageMode]string{model.Light: "Bright is mass", model.Dark: "Ink is mass", model.Density: "Values are masses", model.Color: "Read in colour"}
	w.Offer(labels[mode], "image_mode", string(mode))
}

func doubtForeground(r *session.Session, name string, found foreground) {
	other := opposite(found.mode)
	switch {
	case found.kind == croppedDrawing:
		w := r.WarnOf(name, "In %s, the border does not tell the shape from its background, and what is %s became mass. If that is the background, set image_mode to %s.", found.mode, other)
		offerMode(w, other)
	case found.kind == shadedPicture && found.mode == model.Dark:
		w := r.WarnOf(name, "In %s, no plain background was found, and what is dark became mass. For a photo that gives its negative; to let what is bright be mass, set image_mode to light.")
		offerMode(w, model.Light)
	case found.crowded:
		w := r.WarnOf(name, "Much of %s became mass: all that is %s inside a plain border. If that is the background, set image_mode to %s.", found.mode, other)
		offerMode(w, other)
	case found.partial:
		w := r.WarnOf(name, "In %s, only what is %s became mass, and a visible part got none. For that part set image_mode to %s, and for both to color.", found.mode, other)
		offerMode(w, other)
	case found.hidden:
		w := r.WarnOf(name, "In %s, a part that is as bright as the background got no mass. To keep it, set image_mode to color.")
		offerMode(w, model.Color)
	}
}

// page is a grey image on its way to masses.
type page struct {
	grey
	within span
	// level is one step of eight bits, or less where a deeper image uses little of its range.
	level float64
	// noisy says that the image shows noise or was compressed with loss. Only then does it lose faint pixels.
	noisy      bool
	codecNoise float64
}

// findForeground tells the background from the image's border, and gives each pixel its distance from that. An empty
// mode is guessed.
func findForeground(r *session.Session, d picture.Decoded, size image.Point, mode model.ImageMode, seen survey) (foreground, error) {
	p := page{grey: d.Brightness(size), level: picture.Level, codecNoise: codecNoise(d.Picture, size)}
	if r.Options.KeepNoise {
		p.codecNoise = 0
	}
	if !d.Opaque && !d.Grey {
		opacity := d.Opacity(size)
		if seen.colorMap == nil && standsOnTransparency(p.grey, opacity) {
			return foregroundOnTransparency(p.grey, opacity, mode, p.codecNoise > 0)
		}
		for i, a := range opacity.Pixels {
			p.Pixels[i] += picture.White - a
		}
	}
	if p.within = spanOf(p.Pixels); d.Deep {
		const headroom = 4
		p.level = min(picture.Level, headroom*p.within.width()/0xff)
	}
	p.noisy = p.codecNoise > 0 || !r.Options.KeepNoise && !d.Exact && isGrainy(d.Edges(), p.level)

	// A panel with something on it is read where its surroundings would otherwise be mass, or are a mere frame.
	inner, hasPanel := findPanel(p.grey, p.within)
	hasPanel = hasPanel && (inner.ink > 0 || seen.onPanel)
	onPanel := hasPanel && (seen.onPanel || mode == inner.mode || mode == "" && inner.framed)
	var plot string
	if seen.colorMap != nil {
		p.grey, mode, plot = seen.colorMap.undo(d).Brightness(size), model.Light, "its colours are those of "+seen.colorMap.name+", and "
	}
	if onPanel {
		p.grey = p.Crop(inner.box)
	}
	if onPanel || seen.colorMap != nil {
		p.within = spanOf(p.Pixels)
	}
	found, err := p.subtractBackground(mode)
	found.how, found.hidden = plot+found.how, seen.hasHidden
	switch {
	case err != nil:
	case onPanel:
		found.masses, found.how = paste(found.masses, inner.box.Min, size), found.how+", within a frame or margin that gets none"
	case hasPanel:
		found.crowded = true
	}
	return found, err
}

func (p page) invert() page {
	for i, value := range p.Pixels {
		p.Pixels[i] = picture.White - value
	}
	p.within = span{picture.White - p.within.high, picture.White - p.within.low}
	return p
}

// subtractBackground takes over the page's memory.
func (p page) subtractBackground(mode model.ImageMode) (foreground, error) {
	border := p.Border()
	found := foreground{mode: cmp.Or(mode, p.guessMode(border)), masses: p.grey}
	if found.mode == model.Dark {
		p = p.invert()
	}
	if p.within.width() == 0 {
		return foreground{}, blankImage()
	}
	found.kind, found.crowded = p.classify(border)
	verbs := map[model.ImageMode]string{model.Light: "mass is brightness above ", model.Dark: "mass is darkness below "}
	if p.noisy {
		sheet := fitPaper(p.grey, p.codecNoise, p.level)
		// Under uneven light, faint ink does not reach the far end of the range.
		if mode == "" && sheet.inkIsBelow() {
			if turned := fitPaper(p.invert().grey, p.codecNoise, p.level); turned.isSeen() {
				sheet, found.mode = turned, opposite(found.mode)
			} else {
				p.invert()
			}
		}
		if sheet.isSeen() {
			floor, lost, err := sheet.remove()
			found.how = verbs[found.mode] + fmt.Sprintf("the background, and what is under %.0f%% of the strongest is left out as noise", 100*floor)
			inked := share(p.Pixels, func(mass float64) bool { return mass > 0 })
			if found.partial = float64(lost) > notableShare*inked*float64(len(p.Pixels)); inked < mostInk {
				found.kind, found.crowded = plainPicture, false
			}
			return found, err
		}
	}
	background := p.flatBackground(border)
	var bare, lost, kept int
	// Averages of fractional values differ in their last digits.
	rounding, visible := 1e-12*math.Abs(background), clearContrast*p.level
	if background-p.within.low > visible {
		for _, value := range p.Pixels {
			switch excess := value - background; {
			case excess > rounding:
				kept++
			case excess >= -rounding:
				bare++
			case excess < -visible:
				lost++
			}
		}
	}
	found.partial = float64(lost) > notableShare*float64(kept)
	bothSides := mode == "" && found.partial && 2*bare >= len(p.Pixels)
	for i, value := range p.Pixels {
		if value -= background; bothSides {
			value = math.Abs(value)
		}
		if p.Pixels[i] = 0; value > rounding {
			p.Pixels[i] = value
		}
	}
	if found.mode == model.Dark {
		background = picture.White - background
	}
	if found.how = verbs[found.mode] + greyName(background); bothSides {
		found.how, found.partial, found.kind = "mass is the difference from "+greyName(background)+", up or down", false, plainPicture
	}
	return found, nil
}

// guessMode takes the end of the image's range that is nearer to its border for the background.
func (p page) guessMode(border []int) model.ImageMode {
	middle := (p.within.low + p.within.high) / 2
	isBright := func(value float64) bool { return value > middle }
	bright := share(decode.Pick(p.Pixels, border), isBright)
	if bright == 0.5 {
		bright = share(p.Pixels, isBright)
	}
	if bright > 0.5 {
		return model.Dark
	}
	return model.Light
}

// classify takes mass to be high. Too few pixels show nothing.
func (p page) classify(border []int) (kind pictureKind, crowded bool) {
	if min(p.Size.X, p.Size.Y) < shortestPanel {
		return plainPicture, false
	}
	quarters := func(values []float64, step int) (shares [4]float64) {
		count := float64((len(values) + step - 1) / step)
		for i := 0; i < len(values); i += step {
			shares[min(3, int(4*(values[i]-p.within.low)/p.within.width()))] += 1 / count
		}
		return shares
	}
	// An odd step does not keep to the same columns of a usual width.
	edge, all := quarters(decode.Pick(p.Pixels, border), 1), quarters(p.Pixels, 1+len(p.Pixels)>>17<<1)
	switch isShaded := all[1]+all[2] > 0.25; {
	case edge[0] >= 0.9:
		return plainPicture, all[3] > 2.0/3
	case isShaded:
		return shadedPicture, false
	case all[3] > mostInk && edge[3] > notableShare:
		return croppedDrawing, false
	}
	return plainPicture, false
}

// flatBackground returns the value that half the border has, if mass lies above it. An image without one, such
// as a density, is measured from 0.
func (p page) flatBackground(border []int) float64 {
	edge := decode.Pick(p.Pixels, border)
	common := median(edge)
	flat := share(edge, func(value float64) bool { return math.Abs(value-common) <= 1e-12*math.Abs(common) })
	if flat >= 0.5 && len(edge) > 2 && common-p.within.low <= p.within.high-common {
		return common
	}
	return min(0, p.within.low)
}

func greyName(value float64) string {
	return cmp.Or(map[float64]string{0: "black", picture.White: "white"}[value], fmt.Sprintf("a background of %.3g%% brightness", 100*value/picture.White))
}
