package method

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/bound"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// This file has the steps and bounds of the costs that are no sum over axes, for which the paper has no methods.

// ownAtoms is the family whose only set is the inputs' own atoms. Moving each atom of a barycenter to a random one of
// those that it serves at most doubles the cost, on average: under any metric, and under the squared distance on a
// sphere.
type ownAtoms struct{}

func (ownAtoms) span(_, _ int) (int, int, string) { return 1, 1, "" }
func (ownAtoms) ratio(_, _, _ int) float64        { return 2 }

func onOwnAtoms() method {
	recipe := func(measures []measure.Measure, _ int) support.Recipe { return support.Atoms(measures) }
	return method{name: fixed, orders: ownAtoms{}, sparse: true, recipe: recipe}
}

// chordBound is the Gaussian bound in space, where no two places are further apart than on the globe.
func (w *Workspace) chordBound(ctx context.Context) float64 {
	inSpace := make([]measure.Measure, len(w.Measures))
	for i, m := range w.Measures {
		inSpace[i] = measure.Measure{Dim: 3, Coords: ground.Embed(m.Coords, ground.EarthRadius), Masses: m.Masses}
	}
	return idealBound(bound.Gaussian(ctx, w.Pool, inSpace, w.Weights), 0x1p-48*ground.EarthRadius)
}

// pooled returns the atoms of all the measures, with their weighted masses.
func (p *Problem) pooled() (coords, masses []float64) {
	for i, m := range p.Measures {
		coords = append(coords, m.Coords...)
		for _, mass := range m.Masses {
			masses = append(masses, p.Weights[i]*mass)
		}
	}
	return coords, masses
}

// centreBound bounds the cost of any single atom, by that of the centre of all atoms less its proven excess.
func (w *Workspace) centreBound() float64 {
	coords, masses := w.pooled()
	points := slices.Collect(slices.Chunk(coords, w.dim()))
	centrer := ground.Centrer{Cost: w.Cost}
	centre := make([]float64, w.dim())
	centrer.Centre(centre, points, masses)
	var cost float64
	for j, point := range points {
		cost += masses[j] * w.Cost.Between(centre, point)
	}
	rounding := float64(len(points)+w.dim()+64) * 0x1p-50
	return math.Max(0, cost*(1-rounding)-centrer.Excess)
}
