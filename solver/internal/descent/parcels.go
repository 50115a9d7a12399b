package descent

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// parcels is an input cut into parts of equal mass, one for each slot. A parcel is pure, and all of one atom, or mixed.
type parcels struct {
	measure.Measure
	// held has each slot's parcel: its atom if it is pure, and ^m for mixed parcel m.
	held []int32
	// Mixed parcel m has the pieces from ends[m] to ends[m+1], and a place.
	pieces []piece
	ends   []int32
	places []float64
	// units has each atom's mass.
	units []int64
}

// pack makes a parcel of each run of pieces that fills a slot.
func (p *parcels) pack(input measure.Measure, pieces []piece, slots int, perSlot int64) {
	p.Measure, p.held, p.ends = input, make([]int32, slots), []int32{0}
	for slot := range p.held {
		first := len(p.pieces)
		for left := perSlot; left > 0; left, pieces = left-pieces[0].units, pieces[1:] {
			// Where shares tie but for rounding, a cut leaves a crumb of an atom.
			if next := pieces[0]; next.units > int64(slots)*perSlot>>50 || next.units > p.units[next.atom]>>8 {
				p.pieces = append(p.pieces, next)
			}
		}
		kept := p.pieces[first:]
		if len(kept) == 1 {
			p.held[slot], p.pieces = kept[0].atom, p.pieces[:first]
			continue
		}
		p.held[slot], p.ends = ^int32(len(p.ends)-1), append(p.ends, int32(len(p.pieces)))
		p.places = append(p.places, make([]float64, p.Dim)...)
		p.findPlace(p.places[len(p.places)-p.Dim:], kept, perSlot)
	}
}

// findPlace says where a mixed parcel counts as lying. If its main atom fills other slots too, that is at this atom, as
// if the input's masses were rounded: Polish finds better ways for what rounding leaves. Otherwise it is at its mean.
func (p *parcels) findPlace(place []float64, pieces []piece, perSlot int64) {
	main := slices.MaxFunc(pieces, func(a, b piece) int { return cmp.Compare(a.units, b.units) })
	anchor := p.Point(int(main.atom))
	for at := 0; p.units[main.atom] < perSlot && at < len(pieces); at++ {
		share := float64(pieces[at].units) / float64(perSlot)
		for axis, x := range p.Point(int(pieces[at].atom)) {
			place[axis] += share * (x - anchor[axis])
		}
	}
	floats.Add(place, anchor)
}

// place returns where a parcel counts as lying.
func (p *parcels) place(parcel int32) []float64 {
	if parcel >= 0 {
		return p.Point(int(parcel))
	}
	return p.places[int(^parcel)*p.Dim:][:p.Dim]
}

// appendArcs adds the arcs from a slot to its parcel.
func (p *parcels) appendArcs(arcs []network.Arc, slot int, perSlot int64) []network.Arc {
	arc := func(atom int32, units int64) network.Arc {
		return network.Arc{From: int32(slot), To: atom, Mass: p.Masses[atom] * (float64(units) / float64(p.units[atom]))}
	}
	parcel := p.held[slot]
	if parcel >= 0 {
		return append(arcs, arc(parcel, perSlot))
	}
	for _, next := range p.pieces[p.ends[^parcel]:p.ends[^parcel+1]] {
		arcs = append(arcs, arc(next.atom, next.units))
	}
	return arcs
}
