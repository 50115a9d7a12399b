package model

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

// Work is counted in steps of the first-order method on single arcs, which take about a nanosecond. Choices that
// go by counted work, not by time, are the same on every run and every machine.

// PricingWork returns about what it takes to price one candidate, for inputs with the given atoms in all.
func PricingWork(cost *ground.Cost, dim, inputs, atoms int) float64 {
	d := float64(dim)
	// The filter loses its grip as the dimension grows, until every atom is tried. Each input's search also copies the
	// candidate, and fills its lanes.
	const perInput = 24
	everyAtom := (20+d)*float64(atoms)/4 + perInput*d*float64(inputs)/4 + 30
	if dim > 6 {
		return everyAtom
	}
	filtered := 15 * d * d * float64(inputs)
	if cost.OnCoordinates {
		filtered += everyAtom / 10 // No filter parts atoms that tie.
	}
	return min(filtered, everyAtom)
}

// PricingWork returns about what it takes to price the given number of candidates.
func (in *Instance) PricingWork(candidates float64) float64 {
	return candidates * PricingWork(in.Cost, in.Dim, len(in.Inputs), in.Atoms())
}

// TransportWork returns about what an exact transport takes between measures with this many atoms together.
func TransportWork(atoms int) float64 { return 300 * float64(atoms) * math.Sqrt(float64(atoms)) }

// Pace tells when a search has stopped getting on: when it has taken its patience, and as much work again as it had
// taken in all, since its gap last shrank by a tenth. It also ends it at the limit, if that is positive.
type Pace struct {
	Patience, Limit float64
	gap, work       float64
}

// Stalled takes the gap that is left after the given work in all.
func (p *Pace) Stalled(gap, work float64) bool {
	if p.work == 0 || gap < 0.9*p.gap {
		p.gap, p.work = gap, work
	}
	return work-p.work > max(p.Patience, p.work) || (p.Limit > 0 && work > p.Limit)
}
