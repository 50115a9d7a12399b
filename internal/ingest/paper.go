package ingest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// noiseReach is how many standard deviations noise is taken to reach.
	noiseReach = 4.5
	// The floor under which a pixel is noise stays between these shares of the strongest ink.
	lowestFloor, highestFloor = 0.02, 0.4
	// shadowFloor is the lowest floor on unevenly lit paper, whose shadows no smooth surface follows exactly.
	shadowFloor = 0.1
	// A page is blank if its contrast is below faintestInk, or within its noise and below plainInk.
	faintestInk, plainInk = 4 * level, 32 * level
	// roughestPaper is the largest standard deviation of something that can be called a background.
	roughestPaper = 20 * level
)

// paper is a noisy background.
type paper struct {
	// shade is the value of the bare paper at each pixel.
	shade []float64
	// grain is the standard deviation about the shade, and codecNoise that which compression adds near ink.
	grain, codecNoise float64
}

// findPaper fits a smooth background to values, in which ink is high. It fails if there is none to be seen.
func findPaper(img *raster, values []float64, codecNoise float64) (paper, bool) {
	border := img.border()
	p := paper{shade: slices.Repeat([]float64{median(pick(values, border))}, len(values)), codecNoise: codecNoise}
	bare := p.keepBare(values, border)
	// Pure white or black is no real surface, and has no lighting.
	if p.shade[0] > 2*level {
		const rounds = 4
		for range rounds {
			p.fitLighting(img, values, bare)
			bare = p.keepBare(values, border)
		}
		for range rounds {
			bare = bare[:0]
			for i, value := range values {
				if math.Abs(value-p.shade[i]) <= 3*p.grain+level {
					bare = append(bare, i)
				}
			}
			p.fitLighting(img, values, bare)
			p.keepBare(values, bare)
		}
	}
	excess := floats.SubTo(make([]float64, len(values)), values, p.shade)
	inkIsBelow := -floats.Min(excess) > max(2*floats.Max(excess), faintestInk)
	// In a grey photo the subject does not stand clear of the background's own texture.
	isTexture := plainInk <= floats.Max(excess) && floats.Max(excess) < 2*noiseReach*p.grain
	return p, p.grain <= roughestPaper && !inkIsBelow && !isTexture
}

// keepBare estimates the grain from the given pixels, and returns those of them that lie within it.
func (p *paper) keepBare(values []float64, indices []int) []int {
	if len(indices) == 0 {
		return nil
	}
	deviations := make([]float64, len(indices))
	for k, i := range indices {
		deviations[k] = math.Abs(values[i] - p.shade[i])
	}
	// The upper quartile of the deviations still sees noise of which white has clipped one half.
	const quartileOfNormal, medianOfNormal = 1.15, 0.6745
	slices.Sort(deviations)
	p.grain = deviations[len(deviations)/2] / medianOfNormal
	if quartile := deviations[len(deviations)*3/4]; quartile <= roughestPaper/2 {
		p.grain = max(p.grain, quartile/quartileOfNormal)
	}
	return slices.DeleteFunc(slices.Clone(indices), func(i int) bool { return math.Abs(values[i]-p.shade[i]) > 3*p.grain+level })
}

// fitLighting sets the shade to the quadratic that is nearest to the bare pixels, if they determine one.
func (p *paper) fitLighting(img *raster, values []float64, bare []int) {
	const terms, leastPixels = 6, 48
	if len(bare) < leastPixels {
		return
	}
	basis := func(i int) [terms]float64 {
		x, y := float64(i%img.size.X)/float64(img.size.X)-0.5, float64(i/img.size.X)/float64(img.size.Y)-0.5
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
	for i := range p.shade {
		row := basis(i)
		p.shade[i] = floats.Dot(row[:], fitted.RawVector().Data)
	}
}

// remove leaves in values only the ink that stands out from the paper's noise. It returns the floor as a share of
// the strongest ink.
func (p *paper) remove(values []float64) (float64, error) {
	floats.Sub(values, p.shade)
	strongest := floats.Max(values)
	if strongest < max(faintestInk, min(plainInk, 2*noiseReach*p.grain+1.5*p.codecNoise)) {
		return 0, blankImage()
	}
	lowest := lowestFloor
	if floats.Max(p.shade)-floats.Min(p.shade) > 8*level {
		lowest = shadowFloor
	}
	floor := max(min(noiseReach*math.Hypot(p.grain, p.codecNoise), highestFloor*strongest), noiseReach*p.grain, lowest*strongest)
	for i, value := range values {
		if value <= floor {
			values[i] = 0
		}
	}
	return floor / strongest, nil
}
