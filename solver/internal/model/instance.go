// Package model holds what the solver's methods share: the problem, feasible barycenters with their exact
// cost, and the dual bound.
//
// Duals are kept without the weights. Atom j of input i has the potential g_ij, and candidate w has f_wi for
// each input, with Σ_i λ_i f_wi = 0. They are feasible where cost(w, x_ij) ≥ g_ij + f_wi.
package model

import (
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Instance is a barycenter problem whose weights are positive and sum to 1.
type Instance struct {
	Cost    *ground.Cost
	Dim     int
	Inputs  []network.Side
	Weights []float64
	// ZeroWeight has the inputs of weight zero, which only get transports.
	ZeroWeight []network.Side
	// First[i] is the place of input i's first atom in a list of all atoms. Its last entry is their number.
	First []int32
	Pool  *workpool.Pool
}

// New returns the instance of the given inputs.
func New(pool *workpool.Pool, cost *ground.Cost, inputs []network.Side, weights []float64) *Instance {
	in := &Instance{Cost: cost, Dim: inputs[0].Dim, Inputs: inputs, Weights: weights, Pool: pool, First: []int32{0}}
	for i, input := range inputs {
		in.First = append(in.First, in.First[i]+int32(input.Len()))
	}
	return in
}

// Atoms returns the number of atoms in all inputs.
func (in *Instance) Atoms() int { return int(in.First[len(in.Inputs)]) }

// Of returns input i's stretch of a list with a number for every atom.
func (in *Instance) Of(i int, perAtom []float64) []float64 { return perAtom[in.First[i]:in.First[i+1]] }

// Identical reports whether all the measures list the same atoms with the same masses, in the same order.
func Identical(measures []measure.Measure) bool {
	first := measures[0]
	for _, m := range measures[1:] {
		if !slices.Equal(m.Masses, first.Masses) || !slices.Equal(m.Coords, first.Coords) {
			return false
		}
	}
	return true
}

// Measures returns the inputs.
func (in *Instance) Measures() []measure.Measure {
	measures := make([]measure.Measure, len(in.Inputs))
	for i, input := range in.Inputs {
		measures[i] = input.Measure()
	}
	return measures
}
