package render

import (
	"image"
	"math"
	"sync"

	"github.com/barycenter/barycenter/internal/raster"
	"github.com/barycenter/barycenter/solver/measure"
)

// mosaic turns measures into densities, where the inputs fill cells in the plane: the pixels of images, or
// the bins of histograms.
type mosaic struct {
	inputs []measure.Measure
	x, y   lattice
	ink    func() ink
	// thickness is that of the thinnest input's strokes, in cells.
	thickness func() float64
}

func newMosaic(inputs []measure.Measure, x, y lattice) *mosaic {
	s := &mosaic{inputs: inputs, x: x, y: y, ink: sync.OnceValue(func() ink { return inkOf(inputs) })}
	s.thickness = sync.OnceValue(func() float64 {
		thickness := math.Inf(1)
		for i := range inputs {
			thickness = min(thickness, 2/s.input(i, Linear).variation())
		}
		return thickness
	})
	return s
}

// findMosaic returns the bins of inputs that are histograms in the plane, or nil. As dots, their barycenters
// would be a moiré.
func findMosaic(inputs []measure.Measure) *mosaic {
	const mostCells, leastAtoms, leastFill = 4096, 40, 0.02
	columns, isColumns := findLattice(inputs, 0, mostCells)
	rows, isRows := findLattice(inputs, 1, mostCells)
	atoms := 0.0
	for _, m := range inputs {
		atoms += float64(m.Len()) / float64(len(inputs))
	}
	if !isColumns || !isRows || atoms < max(leastAtoms, leastFill*float64(columns.count*rows.count)) {
		return nil
	}
	// A border of empty cells lets the outermost atoms fade out.
	const border = 2
	for _, l := range []*lattice{&columns, &rows} {
		l.first, l.count = l.first-border*l.step, l.count+2*border
	}
	return newMosaic(inputs, columns, rows)
}

func (s *mosaic) side() int { return max(s.x.count, s.y.count) }

func (s *mosaic) input(i int, tone Tone) density {
	return s.mixture(s.inputs[i:i+1], []float64{1}, tone)
}

// mixture lays measures that lie on the inputs' cells over one another.
func (s *mosaic) mixture(measures []measure.Measure, weights []float64, tone Tone) density {
	if s.spreadsAll(tone) {
		return s.toned(s.spread(measures, weights), tone)
	}
	d := newDensity(s.x, s.y)
	d.blocks = true
	for i, weight := range weights {
		tallyPlane(d, measures[i], weight)
	}
	return s.toned(d, tone)
}

func (s *mosaic) barycenter(m measure.Measure, tone Tone) density {
	fillsCells := m.Cell != nil || s.ink().isRaster(m, s.x.step, s.y.step) && !s.spreadsAll(tone)
	if fillsCells {
		return s.toned(s.array(m), tone)
	}
	d := s.toned(s.spread([]measure.Measure{m}, []float64{1}), tone)
	if tone != Crisp {
		d.arrayPeak = s.array(m).peak()
	}
	return d
}

// array returns m on the inputs' cells, as the download of its density has it.
func (s *mosaic) array(m measure.Measure) density {
	d := newDensity(s.x, s.y)
	d.blocks = true
	grid := raster.Image(s.x.count, s.y.count, s.x.indexing(), s.y.indexing())
	unfilled := d.cells
	_ = grid.EachRow(m, [3]int{0, 1, 2}, func(row []float64) error { // It has no errors but this function's.
		unfilled = unfilled[copy(unfilled, row):]
		return nil
	})
	return d
}

// spreadsAll tells that even the inputs' own cells are drawn smoothly, as Crisp draws those that are large.
func (s *mosaic) spreadsAll(tone Tone) bool { return tone == Crisp && fineness(s.side()) > 1 }

func tallyPlane(d density, m measure.Measure, weight float64) {
	for j, mass := range m.Masses {
		d.tally(m.Coords[2*j], m.Coords[2*j+1], weight*mass)
	}
}

// spread gives each atom a bell about a cell wide. Binning atoms that lie between cells would show a grid.
func (s *mosaic) spread(measures []measure.Measure, weights []float64) density {
	parts, ink := fineness(s.side()), s.ink()
	d := newDensity(s.x.divided(parts), s.y.divided(parts))
	// A moiré needs room. Thin strokes have none, and need the finest detail; solid shapes can spare some.
	least := min(max(0.87+s.thickness()/29, 1), 1.4)
	var atom bell
	for i, weight := range weights {
		m := measures[i]
		for j, mass := range m.Masses {
			width := ink.width(weight*mass, least, 2, s.side())
			d.spread(&atom, m.Coords[2*j], m.Coords[2*j+1], width*float64(parts), weight*mass*float64(parts*parts))
		}
	}
	return d
}

func (s *mosaic) toned(d density, tone Tone) density {
	// Unevenness below ripple is flattened. Sharpening gives edges back the contrast that the bells took.
	const ripple, sharpening = 0.25, 0.7
	if tone == Crisp {
		parts, reach := s.x.step/d.x.step, min(max(s.thickness()/6, 1.5), 3)
		d.flatten(int(reach*parts-0.5), ripple)
		d.sharpen(int(math.Round(parts)), sharpening)
	}
	return d
}

// paint draws a part of the density, as resample takes it. A thumbnail has no colour bar to agree with, and
// is shaded by what it shows, so that thin lines do not fade away as it shrinks.
func (d density) paint(size image.Point, across, down span, style Style) *image.RGBA {
	shown := d.resample(size, across, down)
	if style.Bare {
		return newShading(style, shown).paint(shown)
	}
	return d.shading(style).paint(shown)
}
