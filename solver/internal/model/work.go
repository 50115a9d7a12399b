package model

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

// A unit of work is one step of the first-order method on a single arc, which takes about a nanosecond. Choices that
// go by units of work, not by time, are the same on every run and every machine.

// PricingWork returns about what it takes to price one candidate, for inputs with the given atoms in all.
func PricingWork(cost *ground.Cost, dim, inputs, atoms int) float64 {
	d := float64(dim)
	// A search filters out distant atoms, but less and less well as the dimension grows, until every atom is tried.
	// Each input's search also copies the candidate into its vector registers.
	const perInput, mostFilteredDim = 24, 6
	everyAtom := (20+d)*float64(atoms)/4 + perInput*d*float64(inputs)/4 + 30
	if dim > mostFilteredDim {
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

// TransportWork is the work that a running search charges itself for an exact transport between measures with this
// many atoms together. It is cruder than network.Work, by which steps are planned. The searches' own thresholds are
// set against it, so it decides when they evaluate and when they stop.
func TransportWork(atoms int) float64 { return 300 * float64(atoms) * math.Sqrt(float64(atoms)) }

// Pace tells when a search has stalled. The search makes progress whenever its gap shrinks by a tenth. It has stalled
// when the work since then is more than Patience, and more than all the work before. A positive Limit on the work in
// all ends it too.
type Pace struct {
	Patience, Limit float64
	// gap and work are those at the last progress.
	gap, work float64
}

// Stalled takes the gap that is left after the given work in all.
func (p *Pace) Stalled(gap, work float64) bool {
	if p.work == 0 || gap < 0.9*p.gap {
		p.gap, p.work = gap, work
	}
	outOfPatience := work-p.work > max(p.Patience, p.work)
	return outOfPatience || (p.Limit > 0 && work > p.Limit)
}
