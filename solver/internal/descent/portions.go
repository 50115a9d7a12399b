package descent

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// portions is an input cut into parts of equal mass, one for each slot. A portion is pure if it lies within one atom,
// and otherwise mixed.
type portions struct {
	measure.Measure
	// held has each slot's portion: its atom if it is pure, and ^m for mixed portion m.
	held []int32
	// Mixed portion m has the pieces from ends[m] to ends[m+1], and a place.
	pieces []piece
	ends   []int32
	places []float64
	// units has each atom's mass.
	units []int64
}

// pack makes a portion of each run of pieces that fills a slot.
func (p *portions) pack(input measure.Measure, pieces []piece, slots int, perSlot int64) {
	p.Measure = input
	p.held = make([]int32, slots)
	p.ends = []int32{0}
	for slot := range p.held {
		first := len(p.pieces)
		for left := perSlot; left > 0; {
			next := pieces[0]
			pieces = pieces[1:]
			left -= next.units
			// Where shares tie but for rounding, a cut leaves a piece that is tiny beside both the whole and its atom.
			negligible := next.units <= int64(slots)*perSlot>>50 && next.units <= p.units[next.atom]>>8
			if !negligible {
				p.pieces = append(p.pieces, next)
			}
		}
		kept := p.pieces[first:]
		if len(kept) == 1 {
			p.held[slot] = kept[0].atom
			p.pieces = p.pieces[:first]
			continue
		}
		p.held[slot] = ^int32(len(p.ends) - 1)
		p.ends = append(p.ends, int32(len(p.pieces)))
		p.places = append(p.places, make([]float64, p.Dim)...)
		p.findPlace(p.places[len(p.places)-p.Dim:], kept, perSlot)
	}
}

// findPlace says where a mixed portion counts as lying, which is at its mean as a rule. If its main atom is heavy
// enough to fill a slot, it is at that atom, as if the input's masses were rounded. Polish mends what that loses.
func (p *portions) findPlace(place []float64, pieces []piece, perSlot int64) {
	main := slices.MaxFunc(pieces, func(a, b piece) int { return cmp.Compare(a.units, b.units) })
	anchor := p.Point(int(main.atom))
	if p.units[main.atom] < perSlot {
		for _, part := range pieces {
			share := float64(part.units) / float64(perSlot)
			for axis, x := range p.Point(int(part.atom)) {
				place[axis] += share * (x - anchor[axis])
			}
		}
	}
	floats.Add(place, anchor)
}

// place returns where a portion counts as lying.
func (p *portions) place(portion int32) []float64 {
	if portion >= 0 {
		return p.Point(int(portion))
	}
	return p.places[int(^portion)*p.Dim:][:p.Dim]
}

// appendArcs adds the arcs from a slot to its portion.
func (p *portions) appendArcs(arcs []network.Arc, slot int, perSlot int64) []network.Arc {
	arc := func(atom int32, units int64) network.Arc {
		share := float64(units) / float64(p.units[atom])
		return network.Arc{From: int32(slot), To: atom, Mass: p.Masses[atom] * share}
	}
	portion := p.held[slot]
	if portion >= 0 {
		return append(arcs, arc(portion, perSlot))
	}
	for _, next := range p.pieces[p.ends[^portion]:p.ends[^portion+1]] {
		arcs = append(arcs, arc(next.atom, next.units))
	}
	return arcs
}
