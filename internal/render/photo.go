package render

import (
	"cmp"
	"image"
	"image/color"
	"math"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// photo shows measures that were read from colour images.
type photo struct {
	inputs []measure.Measure
	canvas Canvas
	// padded tells that some input leaves part of the canvas empty.
	padded bool
}

func newPhoto(inputs []measure.Measure, canvas Canvas) photo {
	canvas.ColorWeight = cmp.Or(canvas.ColorWeight, 1)
	p := photo{inputs: inputs, canvas: canvas}
	for _, m := range inputs {
		p.padded = p.padded || m.Len() < canvas.Width*canvas.Height
	}
	return p
}

// colorSums holds, for each cell, the mass-weighted sums of red, green and blue, and the mass.
type colorSums [4]field

const massChannel = 3

func newColorSums(size image.Point) colorSums {
	return colorSums{newField(size), newField(size), newField(size), newField(size)}
}

// amounts returns what atom j adds to each channel of a colorSums.
func (p photo) amounts(m measure.Measure, j int) [4]float64 {
	point := m.Point(j)
	scale := m.Masses[j] / p.canvas.ColorWeight
	return [4]float64{point[2] * scale, point[3] * scale, point[4] * scale, m.Masses[j]}
}

func (p photo) input(i int, style Style) Figure {
	return p.mixture(p.inputs[i:i+1], []float64{1}, style)
}

func (p photo) average(weights []float64, style Style) Figure {
	return p.mixture(p.inputs, weights, style)
}

func (p photo) mixture(measures []measure.Measure, weights []float64, style Style) Figure {
	return p.canvas.figure(style, func(size image.Point) *image.RGBA {
		sums := newColorSums(image.Pt(p.canvas.Width, p.canvas.Height))
		for i, weight := range weights {
			m := measures[i]
			for j := range m.Len() {
				cell := sums[0].index(m.Point(j)[0]*p.canvas.side(), m.Point(j)[1]*p.canvas.side())
				for c, amount := range p.amounts(m, j) {
					sums[c].cells[cell] += weight * amount
				}
			}
		}
		picture := sums.paint(image.Rectangle{Max: sums[0].size()}, style.Colormap.theme().paper)
		return resizeBlocks(picture, image.Rectangle{Max: size})
	})
}

func (p photo) barycenter(m measure.Measure, style Style) Figure {
	return p.canvas.figure(style, func(size image.Point) *image.RGBA { return p.blend(m, size, style) })
}

// blend gives each place the mean colour of the atoms near it. Dividing by their mass cancels the unevenness
// of their positions.
func (p photo) blend(m measure.Measure, size image.Point, style Style) *image.RGBA {
	parts := fineness(int(p.canvas.side()))
	grid := image.Pt(p.canvas.Width, p.canvas.Height).Mul(parts)
	sums := newColorSums(grid)
	scale := float64(parts) * p.canvas.side()
	// Where atoms are fewer than pixels, each stands for several.
	pixelsPerAtom := float64(p.canvas.Width*p.canvas.Height) / float64(m.Len())
	width := math.Sqrt(max(pixelsPerAtom, 1)) * float64(parts)
	var atom bell
	var covered image.Rectangle
	for j := range m.Len() {
		x, y := m.Point(j)[0]*scale, m.Point(j)[1]*scale
		atom.place(sums[0], x, y, width)
		for c, amount := range p.amounts(m, j) {
			sums[c].add(&atom, amount)
		}
		covered = covered.Union(squareAround(x, y, width/2))
	}
	sums.fillHoles(1 / float64(grid.X*grid.Y))
	if !p.padded {
		covered = image.Rectangle{Max: grid}
	}
	return resizeSmoothly(sums.paint(covered, style.Colormap.theme().paper), image.Rectangle{Max: size})
}

func squareAround(x, y, reach float64) image.Rectangle {
	const far = math.MaxInt32 / 2
	nearest := func(v float64) int { return clampToInt(v+0.5, far) }
	return image.Rect(nearest(x-reach), nearest(y-reach), nearest(x+reach), nearest(y+reach))
}

func (p photo) frame(m measure.Measure, style Style) Figure { return p.barycenter(m, style) }

// fillHoles lets cells that hold almost none of their even share of the mass take the colour of ever wider
// surroundings.
func (s colorSums) fillHoles(evenShare float64) {
	// Each wider mean is added with far less trust than the last, so it shows only where all before it found nothing.
	const firstTrust, decay = 0.3, 0.03
	mass := s[massChannel]
	wider := s
	trust := firstTrust
	for radius := 2; radius < 2*max(mass.width, mass.height); radius *= 3 {
		if !hasCellBelow(mass, trust*evenShare) {
			return
		}
		for c := range s {
			wider[c] = wider[c].boxMean(radius)
			for i, value := range wider[c].cells {
				s[c].cells[i] += trust * max(value, 0)
			}
		}
		trust *= decay
	}
}

func hasCellBelow(f field, limit float64) bool {
	for _, value := range f.cells {
		if value < limit {
			return true
		}
	}
	return false
}

func (s colorSums) paint(covered image.Rectangle, paper color.RGBA) *image.RGBA {
	picture := image.NewRGBA(image.Rectangle{Max: s[0].size()})
	for i, mass := range s[massChannel].cells {
		at := image.Pt(i%s[0].width, i/s[0].width)
		shade := paper
		if mass > 0 && at.In(covered) {
			shade = color.RGBA{
				R: channel(s[0].cells[i] / mass),
				G: channel(s[1].cells[i] / mass),
				B: channel(s[2].cells[i] / mass),
				A: 0xff,
			}
		}
		picture.SetRGBA(at.X, at.Y, shade)
	}
	return picture
}

func (p photo) transport(from measure.Measure, i int, plan transport.Plan, style Style) Figure {
	return p.canvas.withArrows(from, p.inputs[i], plan, style, func(size image.Point) *image.RGBA {
		const fading = 0.45 // Arrows must be read over the picture.
		ground := p.blend(from, size, style)
		paper := style.Colormap.theme().paper
		for y := range size.Y {
			for x := range size.X {
				ground.SetRGBA(x, y, mix(ground.RGBAAt(x, y), paper, fading))
			}
		}
		return ground
	})
}
