package render

import (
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
			// A stroke of mass 1 has a height of 1/area, and a perimeter of twice its length.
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
	isFilled := atoms >= max(leastAtoms, leastFill*float64(columns.count*rows.count))
	if !isColumns || !isRows || !isFilled {
		return nil
	}
	// A border of empty cells lets the outermost atoms fade out.
	const border = 2
	return newMosaic(inputs, columns.bordered(border), rows.bordered(border))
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
	parts := fineness(s.side())
	ink := s.ink()
	d := newDensity(s.x.divided(parts), s.y.divided(parts))
	// A moiré needs room. Thin strokes have none, and need the finest detail; solid shapes can spare some.
	const narrowest, widest = 1, 1.4
	least := min(max(0.87+s.thickness()/29, narrowest), widest)
	var atom bell
	for i, weight := range weights {
		m := measures[i]
		for j, mass := range m.Masses {
			width := ink.width(weight*mass, least, 2, s.side())
			finerMass := weight * mass * float64(parts*parts) // A density is in mass for each of the inputs' cells.
			d.spread(&atom, m.Coords[2*j], m.Coords[2*j+1], width*float64(parts), finerMass)
		}
	}
	return d
}

// toned enhances a density in place, if the tone asks for that.
func (s *mosaic) toned(d density, tone Tone) density {
	// Unevenness below ripple is flattened. Sharpening gives edges back the contrast that the bells took.
	const ripple, sharpening = 0.25, 0.7
	if tone == Crisp {
		parts := s.x.step / d.x.step
		// The filter's window, in the inputs' cells, stays well within the thinnest stroke.
		reach := min(max(s.thickness()/6, 1.5), 3)
		d.flatten(int(reach*parts-0.5), ripple)
		d.sharpen(int(math.Round(parts)), sharpening)
	}
	return d
}
