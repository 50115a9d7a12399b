package images

import (
	"cmp"
	"fmt"
	"math"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// relativeRounding allows for averages of fractional values, which differ in their last digits.
const relativeRounding = 1e-12

// massIs starts the sentence that says what became mass.
var massIs = map[model.ImageMode]string{model.Light: "mass is brightness above ", model.Dark: "mass is darkness below "}

// invert turns the page's own memory into its negative.
func (p page) invert() page {
	for i, value := range p.Pixels {
		p.Pixels[i] = picture.White - value
	}
	p.within = span{picture.White - p.within.high, picture.White - p.within.low}
	return p
}

// subtractBackground turns the page's own memory into masses. An empty mode is guessed.
func (p page) subtractBackground(mode model.ImageMode) (foreground, error) {
	border := p.Border()
	found := foreground{mode: cmp.Or(mode, p.guessMode(border)), masses: p.grey}
	// From here on, mass is high.
	if found.mode == model.Dark {
		p = p.invert()
	}
	if p.within.width() == 0 {
		return foreground{}, blankImage()
	}
	found.kind, found.crowded = p.classify(border)
	guessed := mode == ""
	if !p.noisy {
		return p.subtractFlat(found, border, guessed), nil
	}
	sheet := fitPaper(p.grey, p.codecNoise, p.level)
	// Under uneven light, faint ink does not reach the far end of the range, so the guess may have been wrong.
	if guessed && sheet.inkIsBelow() {
		p.invert()
		negative := fitPaper(p.grey, p.codecNoise, p.level)
		if negative.isSeen() {
			sheet = negative
			found.mode = opposite(found.mode)
		} else {
			p.invert()
		}
	}
	if sheet.isSeen() {
		return subtractPaper(found, sheet)
	}
	return p.subtractFlat(found, border, guessed), nil
}

// subtractPaper takes off a noisy background.
func subtractPaper(found foreground, sheet *paper) (foreground, error) {
	floor, lost, err := sheet.remove()
	found.how = massIs[found.mode] +
		fmt.Sprintf("the background, and what is under %.0f%% of the strongest is left out as noise", 100*floor)
	inked := share(sheet.Pixels, func(mass float64) bool { return mass > 0 })
	found.partial = float64(lost) > notableShare*inked*float64(len(sheet.Pixels))
	if inked < mostInk {
		found.kind, found.crowded = plainPicture, false
	}
	return found, err
}

// subtractFlat takes off a background of one value. If the mode was guessed, and shapes stand on both sides of a
// background that fills half the image, they all get mass.
func (p page) subtractFlat(found foreground, border []int, guessed bool) foreground {
	background := p.flatBackground(border)
	rounding := relativeRounding * math.Abs(background)
	visible := clearContrast * p.level
	var bare, lost, kept int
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
	bothSides := guessed && found.partial && 2*bare >= len(p.Pixels)
	for i, value := range p.Pixels {
		value -= background
		if bothSides {
			value = math.Abs(value)
		}
		p.Pixels[i] = 0
		if value > rounding {
			p.Pixels[i] = value
		}
	}
	if found.mode == model.Dark {
		background = picture.White - background
	}
	found.how = massIs[found.mode] + greyName(background)
	if bothSides {
		found.how = "mass is the difference from " + greyName(background) + ", up or down"
		found.partial = false
		found.kind = plainPicture
	}
	return found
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

// classify tells the kind of a page on which mass is high, by how its values fall into the quarters of their range.
func (p page) classify(border []int) (kind pictureKind, crowded bool) {
	if min(p.Size.X, p.Size.Y) < shortestPanel {
		return plainPicture, false // Too few pixels show nothing.
	}
	// A large image is sampled. An odd step does not keep to the same columns of a usual width.
	const sampleSize = 1 << 17
	step := 1 + 2*(len(p.Pixels)/sampleSize)
	all := p.quarters(p.Pixels, step)
	edge := p.quarters(decode.Pick(p.Pixels, border), 1)

	hasPlainBorder := edge[0] >= 0.9
	hasMiddleTones := all[1]+all[2] > 0.25
	switch {
	case hasPlainBorder:
		return plainPicture, all[3] > 2.0/3
	case hasMiddleTones:
		return shadedPicture, false
	case all[3] > mostInk && edge[3] > notableShare:
		return croppedDrawing, false
	}
	return plainPicture, false
}

// quarters returns the share of the values in each quarter of the page's range, from the lowest.
func (p page) quarters(values []float64, step int) (shares [4]float64) {
	count := float64((len(values) + step - 1) / step)
	low, width := p.within.low, p.within.width()
	for i := 0; i < len(values); i += step {
		quarter := min(3, int(4*(values[i]-low)/width))
		shares[quarter] += 1 / count
	}
	return shares
}

// flatBackground returns the value that half the border has, if mass lies above it. An image without one, such
// as a density, is measured from 0.
func (p page) flatBackground(border []int) float64 {
	edge := decode.Pick(p.Pixels, border)
	common := median(edge)
	isCommon := func(value float64) bool { return math.Abs(value-common) <= relativeRounding*math.Abs(common) }
	isFlat := share(edge, isCommon) >= 0.5 && len(edge) > 2
	isLow := common-p.within.low <= p.within.high-common
	if isFlat && isLow {
		return common
	}
	return min(0, p.within.low)
}

func greyName(value float64) string {
	switch value {
	case 0:
		return "black"
	case picture.White:
		return "white"
	}
	return fmt.Sprintf("a background of %.3g%% brightness", 100*value/picture.White)
}
