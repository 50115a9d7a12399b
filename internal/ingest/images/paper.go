package images

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/internal/decode"
)

const (
	// noiseReach is how many standard deviations noise is taken to reach.
	noiseReach = 4.5
	// The floor under which a pixel is noise stays between these shares of the strongest ink.
	lowestFloor, highestFloor = 0.02, 0.4
	// shadowFloor is the lowest floor on unevenly lit paper, whose shadows no smooth surface follows exactly.
	shadowFloor = 0.1
	// A level is one step of brightness. A page is blank if its contrast, in levels, is below faintestContrast, or
	// is within its noise and below clearContrast.
	faintestContrast, clearContrast = 4, 32
	// roughestBackground is the largest standard deviation, in levels, of something that can be called a background.
	roughestBackground = 20
	// The lighting is fitted to at most so many pixels a side.
	lightingSide = 256
)

// paper is a noisy background, on which ink is high.
type paper struct {
	grey
	// lighting has the coefficients of 1, x, y, x², xy and y² in the value of the bare paper.
	lighting [6]float64
	// noise is the standard deviation about that, and codecNoise that which compression adds near ink.
	noise, codecNoise float64
	level             float64
	// shade is the range of the bare paper's values, and excess that of the image's values above them.
	shade, excess span
}

// fitPaper fits a smooth background to an image: first to its border, and then to all the pixels that seem bare.
func fitPaper(img grey, codecNoise, level float64) *paper {
	border := img.Border()
	p := &paper{grey: img, codecNoise: codecNoise, level: level}
	p.lighting[0] = median(decode.Pick(img.Pixels, border))
	bare := p.inliers(border)
	// Pure white or black is no real surface, and has no lighting.
	if p.lighting[0] > 2*level {
		const rounds = 4
		for range rounds {
			p.fitLighting(bare)
			bare = p.inliers(border)
		}
		for range rounds {
			bare = p.appendBare(bare[:0])
			p.fitLighting(bare)
			p.inliers(bare)
		}
	}
	p.shade, p.excess = emptySpan, emptySpan
	p.eachRow(func(values, surface []float64) {
		p.shade = p.shade.with(spanOf(surface))
		p.excess = p.excess.with(spanOf(floats.SubTo(surface, values, surface)))
	})
	return p
}

// appendBare appends the indices of the bare pixels in a sample of the whole image.
func (p *paper) appendBare(bare []int) []int {
	step := 1 + (max(p.Size.X, p.Size.Y)-1)/lightingSide
	for y := 0; y < p.Size.Y; y += step {
		for i := y * p.Size.X; i < (y+1)*p.Size.X; i += step {
			if p.isBare(i) {
				bare = append(bare, i)
			}
		}
	}
	return bare
}

// inkIsBelow reports whether the image reaches much further below the paper than above it.
func (p *paper) inkIsBelow() bool {
	return -p.excess.low > max(2*p.excess.high, faintestContrast*p.level)
}

// isSeen reports whether the image has such a background. In a grey photo the subject does not stand clear of the
// background's own texture.
func (p *paper) isSeen() bool {
	isTexture := clearContrast*p.level <= p.excess.high && p.excess.high < 2*noiseReach*p.noise
	return p.noise <= roughestBackground*p.level && !p.inkIsBelow() && !isTexture
}

func (p *paper) basis(i int) [6]float64 {
	x, y := float64(i%p.Size.X)/float64(p.Size.X)-0.5, float64(i/p.Size.X)/float64(p.Size.Y)-0.5
	return [6]float64{1, x, y, x * x, x * y, y * y}
}

// eachRow gives the values of each row, and those of the bare paper there. Visit may change both.
func (p *paper) eachRow(visit func(values, surface []float64)) {
	surface := make([]float64, p.Size.X)
	c := p.lighting
	step := 1 / float64(p.Size.X)
	for row := range p.Size.Y {
		y := p.basis(row * p.Size.X)[2]
		constant, linear := c[0]+c[2]*y+c[5]*y*y, c[1]+c[4]*y
		for column := range surface {
			x := float64(column)*step - 0.5
			surface[column] = constant + (linear+c[3]*x)*x
		}
		visit(p.Row(row), surface)
	}
}

func (p *paper) deviation(i int) float64 {
	basis := p.basis(i)
	return math.Abs(p.Pixels[i] - floats.Dot(basis[:], p.lighting[:]))
}

func (p *paper) isBare(i int) bool { return p.deviation(i) <= 3*p.noise+p.level }

// inliers estimates the noise from the given pixels, and returns those of them that lie within it.
func (p *paper) inliers(indices []int) []int {
	if len(indices) == 0 {
		return nil
	}
	deviations := make([]float64, len(indices))
	for k, i := range indices {
		deviations[k] = p.deviation(i)
	}
	// The upper quartile of the deviations still sees noise of which white has clipped one half.
	const quartileOfNormal, medianOfNormal = 1.15, 0.6745
	p.noise = nthSmallest(deviations, len(deviations)/2) / medianOfNormal
	if quartile := nthSmallest(deviations, len(deviations)*3/4); quartile <= roughestBackground*p.level/2 {
		p.noise = max(p.noise, quartile/quartileOfNormal)
	}
	return slices.DeleteFunc(slices.Clone(indices), func(i int) bool { return !p.isBare(i) })
}

// fitLighting takes the quadratic that is nearest to the bare pixels, if they determine one.
func (p *paper) fitLighting(bare []int) {
	const terms, leastPixels = len(p.lighting), 48
	if len(bare) < leastPixels {
		return
	}
	var normal [terms * terms]float64
	var moments [terms]float64
	for _, i := range bare {
		row := p.basis(i)
		for k, term := range row {
			for l := k; l < terms; l++ {
				normal[k*terms+l] += term * row[l]
			}
			moments[k] += term * p.Pixels[i]
		}
	}
	const worstCondition = 1e6
	var factors mat.Cholesky
	var fitted mat.VecDense
	determined := factors.Factorize(mat.NewSymDense(terms, normal[:])) && factors.Cond() <= worstCondition
	if !determined {
		return
	}
	if err := factors.SolveVecTo(&fitted, mat.NewVecDense(terms, moments[:])); err == nil {
		p.lighting = [terms]float64(fitted.RawVector().Data)
	}
}

// remove leaves only the ink that stands out from the paper's noise. It returns the floor as a share of the strongest
// ink, and counts the pixels that stand out as clearly on the other side.
func (p *paper) remove() (share float64, lost int, err error) {
	strongest := p.excess.high
	strongestNoise := min(clearContrast*p.level, 2*noiseReach*p.noise+1.5*p.codecNoise)
	if strongest < max(faintestContrast*p.level, strongestNoise) {
		return 0, 0, blankImage()
	}
	lowest := lowestFloor
	if isUnevenlyLit := p.shade.width() > 8*p.level; isUnevenlyLit {
		lowest = shadowFloor
	}
	noiseNearInk := min(noiseReach*math.Hypot(p.noise, p.codecNoise), highestFloor*strongest)
	floor := max(noiseNearInk, noiseReach*p.noise, lowest*strongest)
	visible := -max(2*floor, clearContrast*p.level)
	p.eachRow(func(values, surface []float64) {
		for x, bare := range surface {
			values[x] -= bare
			if values[x] < visible {
				lost++
			}
			if values[x] <= floor {
				values[x] = 0
			}
		}
	})
	return floor / strongest, lost, nil
}

// isGrainy reports whether lines of pixels often turn from a small rise to a small fall. Noise does; a flat
// background, a smooth density and the strokes of a drawing do not.
func isGrainy(lines [][]float64, level float64) bool {
	const smallStep, leastTurns, leastShare = 24, 8, 0.04
	var turns, length int
	for _, line := range lines {
		length += len(line)
		var previous float64
		for i := 1; i < len(line); i++ {
			switch step := line[i] - line[i-1]; {
			case math.Abs(step) > smallStep*level:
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
