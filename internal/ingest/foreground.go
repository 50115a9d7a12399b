package ingest

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
)

// foreground is the mass of each pixel of a grey image.
type foreground struct {
	mode   ImageMode
	masses grey
	how    string
}

func blankImage() error {
	return decode.Invalid("the image is blank: nothing stands out from its background; send one with something drawn on it")
}

// findForeground tells the background from the image's border, and gives each pixel its distance from that. Only an
// image that shows noise, or was compressed with loss, loses faint pixels.
func (r *reader) findForeground(d picture.Decoded, size image.Point, mode ImageMode) (foreground, error) {
	codecNoise, grainy := codecNoise(d.Picture, size), !d.Exact && isGrainy(d.Edges()...)
	if r.options.KeepNoise {
		codecNoise, grainy = 0, false
	}
	img := d.Brightness(size)
	values, border := img.Pixels, img.Border()
	if !d.Opaque && !d.Grey {
		opacity := d.Opacity(size).Pixels
		if share(decode.Pick(opacity, border), func(a float64) bool { return a == 0 }) >= 0.4 {
			return foregroundOnTransparency(img, opacity, mode, codecNoise > 0)
		}
		for i, a := range opacity {
			values[i] += picture.White - a
		}
	}
	if floats.Min(values) == floats.Max(values) {
		return foreground{}, blankImage()
	}
	if !isSet(mode) {
		mode = guessMode(values, border)
	}
	found := foreground{mode: mode, masses: img, how: "mass is brightness above "}
	if mode == Dark {
		found.how = "mass is darkness below "
		for i, value := range values {
			values[i] = picture.White - value
		}
	}
	if codecNoise > 0 || grainy {
		if paper, ok := fitBackground(img, values, codecNoise); ok {
			floor, err := paper.remove(values)
			found.how += fmt.Sprintf("the background, and what is under %.0f%% of the strongest is left out as noise", 100*floor)
			return found, err
		}
	}
	background := flatBackground(values, border)
	for i, value := range values {
		// Averages of fractional values differ in their last digits.
		if values[i] = value - background; values[i] <= 1e-12*math.Abs(background) {
			values[i] = 0
		}
	}
	if mode == Dark {
		background = picture.White - background
	}
	found.how += greyName(background)
	return found, nil
}

// guessMode takes the end of the image's range that is nearer to its border for the background.
func guessMode(values []float64, border []int) ImageMode {
	middle := (floats.Min(values) + floats.Max(values)) / 2
	isBright := func(value float64) bool { return value > middle }
	bright := share(decode.Pick(values, border), isBright)
	if bright == 0.5 {
		bright = share(values, isBright)
	}
	if bright > 0.5 {
		return Dark
	}
	return Light
}

// flatBackground returns the value that half the border has, if mass lies above it. An image without one, such
// as a density, is measured from 0.
func flatBackground(values []float64, border []int) float64 {
	edge := decode.Pick(values, border)
	lowest, highest, common := floats.Min(values), floats.Max(values), median(edge)
	flat := share(edge, func(value float64) bool { return math.Abs(value-common) <= 1e-12*math.Abs(common) })
	if flat >= 0.5 && len(edge) > 2 && common-lowest <= highest-common {
		return common
	}
	return min(0, lowest)
}

func greyName(value float64) string {
	return cmp.Or(map[float64]string{0: "black", picture.White: "white"}[value], fmt.Sprintf("a background of %.3g%% brightness", 100*value/picture.White))
}

// foregroundOnTransparency lays a drawing on black if its ink is light, and on white if it is dark.
func foregroundOnTransparency(img grey, opacity []float64, mode ImageMode, lossy bool) (foreground, error) {
	light, dark := img.Pixels, make([]float64, len(img.Pixels))
	for i, a := range opacity {
		dark[i] = max(0, a-light[i])
	}
	if !isSet(mode) {
		mode = Dark
		if floats.Sum(light) > floats.Sum(dark) {
			mode = Light
		}
	}
	found := foreground{mode, grey{Size: img.Size, Pixels: dark}, "mass is dark ink on transparency"}
	if mode == Light {
		found = foreground{mode, grey{Size: img.Size, Pixels: light}, "mass is light ink on transparency"}
	}
	faintest := 0.0
	if lossy {
		faintest = picture.UsualCodecNoise
	}
	if floats.Max(found.masses.Pixels) <= faintest {
		found = foreground{mode, grey{Size: img.Size, Pixels: opacity}, "mass is opacity"}
	}
	if !slices.ContainsFunc(found.masses.Pixels, func(mass float64) bool { return mass > 0 }) {
		return foreground{}, blankImage()
	}
	return found, nil
}

const (
	// noiseReach is how many standard deviations noise is taken to reach.
	noiseReach = 4.5
	// The floor under which a pixel is noise stays between these shares of the strongest ink.
	lowestFloor, highestFloor = 0.02, 0.4
	// shadowFloor is the lowest floor on unevenly lit paper, whose shadows no smooth surface follows exactly.
	shadowFloor = 0.1
	// A page is blank if its contrast is below faintestInk, or within its noise and below plainInk.
	faintestContrast, clearContrast = 4 * picture.Level, 32 * picture.Level
	// roughestPaper is the largest standard deviation of something that can be called a background.
	roughestBackground = 20 * picture.Level
)

// noisyBackground is a noisy background.
type noisyBackground struct {
	// shade is the value of the bare paper at each pixel.
	surface []float64
	// grain is the standard deviation about the shade, and codecNoise that which compression adds near ink.
	noise, codecNoise float64
}

// fitBackground fits a smooth background to values, in which ink is high. It fails if there is none to be seen.
func fitBackground(img grey, values []float64, codecNoise float64) (noisyBackground, bool) {
	border := img.Border()
	p := noisyBackground{surface: slices.Repeat([]float64{median(decode.Pick(values, border))}, len(values)), codecNoise: codecNoise}
	bare := p.inliers(values, border)
	// Pure white or black is no real surface, and has no lighting.
	if p.surface[0] > 2*picture.Level {
		const rounds = 4
		for range rounds {
			p.fitLighting(img, values, bare)
			bare = p.inliers(values, border)
		}
		for range rounds {
			bare = bare[:0]
			for i, value := range values {
				if math.Abs(value-p.surface[i]) <= 3*p.noise+picture.Level {
					bare = append(bare, i)
				}
			}
			p.fitLighting(img, values, bare)
			p.inliers(values, bare)
		}
	}
	excess := floats.SubTo(make([]float64, len(values)), values, p.surface)
	inkIsBelow := -floats.Min(excess) > max(2*floats.Max(excess), faintestContrast)
	// In a grey photo the subject does not stand clear of the background's own texture.
	isTexture := clearContrast <= floats.Max(excess) && floats.Max(excess) < 2*noiseReach*p.noise
	return p, p.noise <= roughestBackground && !inkIsBelow && !isTexture
}

// inliers estimates the grain from the given pixels, and returns those of them that lie within it.
func (p *noisyBackground) inliers(values []float64, indices []int) []int {
	if len(indices) == 0 {
		return nil
	}
	deviations := make([]float64, len(indices))
	for k, i := range indices {
		deviations[k] = math.Abs(values[i] - p.surface[i])
	}
	// The upper quartile of the deviations still sees noise of which white has clipped one half.
	const quartileOfNormal, medianOfNormal = 1.15, 0.6745
	slices.Sort(deviations)
	p.noise = deviations[len(deviations)/2] / medianOfNormal
	if quartile := deviations[len(deviations)*3/4]; quartile <= roughestBackground/2 {
		p.noise = max(p.noise, quartile/quartileOfNormal)
	}
	return slices.DeleteFunc(slices.Clone(indices), func(i int) bool { return math.Abs(values[i]-p.surface[i]) > 3*p.noise+picture.Level })
}

// fitLighting sets the shade to the quadratic that is nearest to the bare pixels, if they determine one.
func (p *noisyBackground) fitLighting(img grey, values []float64, bare []int) {
	const terms, leastPixels = 6, 48
	if len(bare) < leastPixels {
		return
	}
	basis := func(i int) [terms]float64 {
		x, y := float64(i%img.Size.X)/float64(img.Size.X)-0.5, float64(i/img.Size.X)/float64(img.Size.Y)-0.5
		return [terms]float64{1, x, y, x * x, x * y, y * y}
	}
	var normal [terms * terms]float64
	var moments [terms]float64
	for _, i := range bare {
		row := basis(i)
		for k, term := range row {
			floats.AddScaled(normal[k*terms:(k+1)*terms], term, row[:])
			moments[k] += term * values[i]
		}
	}
	const worstCondition = 1e6
	var factors mat.Cholesky
	var fitted mat.VecDense
	if !factors.Factorize(mat.NewSymDense(terms, normal[:])) || factors.Cond() > worstCondition ||
		factors.SolveVecTo(&fitted, mat.NewVecDense(terms, moments[:])) != nil {
		return
	}
	for i := range p.surface {
		row := basis(i)
		p.surface[i] = floats.Dot(row[:], fitted.RawVector().Data)
	}
}

// remove leaves in values only the ink that stands out from the paper's noise. It returns the floor as a share of
// the strongest ink.
func (p *noisyBackground) remove(values []float64) (float64, error) {
	floats.Sub(values, p.surface)
	strongest := floats.Max(values)
	if strongest < max(faintestContrast, min(clearContrast, 2*noiseReach*p.noise+1.5*p.codecNoise)) {
		return 0, blankImage()
	}
	lowest := lowestFloor
	if floats.Max(p.surface)-floats.Min(p.surface) > 8*picture.Level {
		lowest = shadowFloor
	}
	floor := max(min(noiseReach*math.Hypot(p.noise, p.codecNoise), highestFloor*strongest), noiseReach*p.noise, lowest*strongest)
	for i, value := range values {
		if value <= floor {
			values[i] = 0
		}
	}
	return floor / strongest, nil
}

// isGrainy reports whether lines of pixels often turn from a small rise to a small fall. Noise does; a flat
// background, a smooth density and the strokes of a drawing do not.
func isGrainy(lines ...[]float64) bool {
	const smallStep, leastTurns, leastShare = 24 * picture.Level, 8, 0.04
	var turns, length int
	for _, line := range lines {
		length += len(line)
		var previous float64
		for i := 1; i < len(line); i++ {
			switch step := line[i] - line[i-1]; {
			case math.Abs(step) > smallStep:
				previous = 0
			case step*previous < 0:
				turns++
				previous = step
			case step != 0:
				previous = step
			}
		}
	}
	return turns >= leastTurns && float64(turns) >= leastShare*float64(length)
}
