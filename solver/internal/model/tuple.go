package model

import (
	"slices"

	"github.com/barycenter/barycenter/solver/internal/network"
)

// Tuple is one atom of each input, and the mass that they share.
type Tuple struct {
	// Source is the point that they were joined at.
	Source int32
	Atoms  []int32
	Mass   float64
}

// Points appends the atoms' coordinates to points.
func (in *Instance) Points(points [][]float64, atoms []int32) [][]float64 {
	for i, j := range atoms {
		points = append(points, in.Inputs[i].Point(int(j)))
	}
	return points
}

// TupleCost returns the weighted cost from a point to one atom of each input.
func (in *Instance) TupleCost(point []float64, atoms []int32) (cost float64) {
	for i, j := range atoms {
		cost += in.Weights[i] * in.Cost.Between(point, in.Inputs[i].Point(int(j)))
	}
	return cost
}

// Rows splits plans that are sorted by source. For each source in a range, it calls visit with its arcs into each
// input, which visit may change.
func Rows(plans [][]network.Arc, from, to int, visit func(source int32, rows [][]network.Arc)) {
	rest, rows := make([][]network.Arc, len(plans)), make([][]network.Arc, len(plans))
	for i, plan := range plans {
		first, _ := slices.BinarySearchFunc(plan, from, func(a network.Arc, from int) int { return int(a.From) - from })
		rest[i] = plan[first:]
	}
	for source := int32(from); source < int32(to); source++ {
		for i, plan := range rest {
			end := 0
			for end < len(plan) && plan[end].From == source {
				end++
			}
			rows[i] = append(rows[i][:0], plan[:end]...)
			rest[i] = plan[end:]
		}
		visit(source, rows)
	}
}

// RoundingResidue is the share of a tuple's mass below which what is left of an arc is only rounding, and makes no
// tuple of its own.
const RoundingResidue = 1e-13

// Gluer joins rows into tuples. It keeps its scratch memory.
type Gluer struct {
	rest  [][]network.Arc
	atoms []int32
}

// Glue joins one source's rows by the north-west corner rule, and passes each tuple to visit. It uses
// the rows up. The tuple's atoms are only valid during the call.
func (g *Gluer) Glue(rows [][]network.Arc, visit func(Tuple)) {
	if slices.ContainsFunc(rows, func(row []network.Arc) bool { return len(row) == 0 }) {
		return
	}
	g.rest = append(g.rest[:0], rows...)
	g.atoms = Resize(g.atoms, len(rows))
	rest := g.rest
	tuple := Tuple{Source: rows[0][0].From, Atoms: g.atoms}
	for {
		tuple.Mass = rest[0][0].Mass
		for i, row := range rest {
			tuple.Atoms[i] = row[0].To
			tuple.Mass = min(tuple.Mass, row[0].Mass)
		}
		if tuple.Mass > 0 {
			visit(tuple)
		}
		for i, row := range rest {
			row[0].Mass -= tuple.Mass
			if row[0].Mass > RoundingResidue*tuple.Mass {
				continue
			}
			rest[i] = row[1:]
			if len(row) == 1 {
				return
			}
		}
	}
}
