// Package thin takes atoms out of a barycenter without raising its cost, by Carathéodory's theorem.
//
// An atom is a vector: the shares of its mass that go to each input atom. Where such vectors are linearly dependent,
// mass can shift among them, in the direction that costs no more, until one has none. The inputs receive what they did,
// and no atom moves. At most N − k + 1 vectors are independent. Most dependencies are among neighbours, so they are
// sought in blocks, which are cut anew and grow in each round.
package thin

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// A block reaches up to firstRows input atoms at first, and then growth times as many in each round. Its memory grows
// with their square.
const firstRows, growth, mostRows = 128, 2, 2048

// share is the part of an atom's mass that one input atom receives.
type share struct {
	// to is a place among all inputs' atoms.
	input, to int32
	part      float64
}

type atom struct {
	point  []float64
	shares []share
	// cost is for a unit of mass.
	mass, cost float64
	// along is where the point lies in the direction of a cut.
	along float64
}

// Draft returns d with no more than N − k + 1 atoms, or as few as the budget of work and the context allow. Its plans
// are as feasible as d's, but for rounding.
func Draft(ctx context.Context, in *model.Instance, d model.Draft, budget float64) model.Draft {
	all := atomsOf(in, d)
	left := make([]*atom, len(all))
	for j := range all {
		left[j] = &all[j]
	}
	random := rand.New(rand.NewPCG(1, 1))
	rows := max(firstRows, 4*len(in.Inputs))
	for len(left) > in.VertexAtoms() && rows <= mostRows && ctx.Err() == nil {
		before := len(left)
		blocks := cut(random, left, rows)
		works := make([]float64, len(blocks))
		in.Pool.Each(len(blocks), func(at int) { works[at] = eliminate(ctx, blocks[at]) })
		left = slices.DeleteFunc(left, func(a *atom) bool { return a.mass == 0 })
		work := floats.Sum(works)
		budget -= work
		nextTooDear := growth*growth*work > budget
		stuck := rows >= in.Atoms() && len(left) == before
		if nextTooDear || stuck {
			break
		}
		rows = min(growth*rows, in.Atoms())
	}
	few := draftOf(in, all)
	few.Potentials = d.Potentials
	return few
}

func atomsOf(in *model.Instance, d model.Draft) []atom {
	atoms := make([]atom, d.Len())
	for j, mass := range d.Masses {
		atoms[j] = atom{point: d.Point(j), mass: mass, shares: make([]share, 0, len(d.Plans))}
	}
	sent := make([]float64, d.Len())
	for i, plan := range d.Plans {
		// What a very light atom sends differs from its mass by rounding, which would grow with that mass.
		clear(sent)
		for _, arc := range plan {
			sent[arc.From] += arc.Mass
		}
		for _, arc := range plan {
			a := &atoms[arc.From]
			part := arc.Mass / sent[arc.From]
			a.shares = append(a.shares, share{int32(i), in.First[i] + arc.To, part})
			a.cost += in.Weights[i] * part * in.Cost.Between(a.point, in.Inputs[i].Point(int(arc.To)))
		}
	}
	return atoms
}

// draftOf returns the atoms that have mass, with their plans.
func draftOf(in *model.Instance, atoms []atom) model.Draft {
	d := model.Draft{Measure: measure.Measure{Dim: in.Dim}, Plans: make([][]network.Arc, len(in.Inputs))}
	for _, a := range atoms {
		if a.mass == 0 {
			continue
		}
		for _, s := range a.shares {
			arc := network.Arc{From: int32(d.Len()), To: s.to - in.First[s.input], Mass: s.part * a.mass}
			d.Plans[s.input] = append(d.Plans[s.input], arc)
		}
		d.Coords = append(d.Coords, a.point...)
		d.Masses = append(d.Masses, a.mass)
	}
	return d
}

// cut divides atoms along random directions, until each block reaches no more than the given number of input atoms. It
// leaves out those that end up alone.
func cut(random *rand.Rand, atoms []*atom, rows int) [][]*atom {
	if len(atoms) < 2 {
		return nil
	}
	if rowsOf(atoms, rows) != nil {
		return [][]*atom{atoms}
	}
	first := atoms[random.IntN(len(atoms))].point
	second := atoms[random.IntN(len(atoms))].point
	direction := floats.SubTo(make([]float64, len(first)), first, second)
	for _, a := range atoms {
		a.along = floats.Dot(direction, a.point)
	}
	slices.SortFunc(atoms, func(a, b *atom) int { return cmp.Compare(a.along, b.along) })
	// Cuts at the very middle would keep parting the same neighbours.
	split := max(1, len(atoms)/3+random.IntN(len(atoms)/3+1))
	lower := cut(random, atoms[:split], rows)
	upper := cut(random, atoms[split:], rows)
	return append(lower, upper...)
}

// rowsOf numbers the input atoms that some atoms reach. It returns nil if they are more than most.
func rowsOf(atoms []*atom, most int) map[int32]int {
	rows := map[int32]int{}
	for _, a := range atoms {
		for _, s := range a.shares {
			if _, known := rows[s.to]; !known {
				rows[s.to] = len(rows)
			}
		}
		if len(rows) > most {
			return nil
		}
	}
	return rows
}
