package model

import (
	"cmp"
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/nearest"
)

// negligibleShare is the share of the mean mass below which an atom is negligible.
const negligibleShare = 0.05

// VertexAtoms returns N − k + 1. Over any candidates, some optimal barycenter has no more atoms than that.
func (in *Instance) VertexAtoms() int { return in.Atoms() - len(in.Inputs) + 1 }

// WithoutNegligibleAtoms prunes a draft. It moves the negligible atoms, and the lightest of those past VertexAtoms,
// onto the nearest of the others. It does so, from the cheapest move on, for as long as the plans' cost rises by less
// than half of the allowance, or by less than a tenth once the atoms are few enough. If the context ends, it moves
// none.
func (in *Instance) WithoutNegligibleAtoms(ctx context.Context, d Draft, allowance float64) Draft {
	light, heavy := in.byMass(d)
	if len(light) == 0 {
		return d
	}
	found, err := nearest.Closest(ctx, in.Pool, in.Cost, d.cloudOf(in, light), d.cloudOf(in, heavy))
	if err != nil {
		return d
	}
	// Moving atom j onto target[j] raises the cost by rise[j]. It ends up at group[j].
	group, target := make([]int32, d.Len()), make([]int32, d.Len())
	rise := make([]float64, d.Len())
	for j := range group {
		group[j], target[j] = int32(j), int32(j)
	}
	for at, j := range light {
		target[j] = heavy[found.Picks[at][0]]
	}
	for i, plan := range d.Plans {
		for _, a := range plan {
			if target[a.From] != a.From {
				x := in.Inputs[i].Point(int(a.To))
				before := in.Cost.Between(d.Point(int(a.From)), x)
				after := in.Cost.Between(d.Point(int(target[a.From])), x)
				rise[a.From] += in.Weights[i] * a.Mass * (after - before)
			}
		}
	}
	slices.SortFunc(light, func(a, b int32) int { return cmp.Compare(rise[a], rise[b]) })
	var spent float64
	for moved, j := range light {
		spent += rise[j]
		fewEnough := d.Len()-moved <= in.VertexAtoms()
		if spent > allowance/2 || (fewEnough && spent > allowance/10) {
			break
		}
		group[j] = target[j]
	}
	out := d.Regroup(in.Pool, group, d.Coords)
	out.Potentials = d.Potentials
	return out
}

// byMass parts a draft's atoms into those that WithoutNegligibleAtoms may move, and the others.
func (in *Instance) byMass(d Draft) (light, heavy []int32) {
	atoms := make([]int32, d.Len())
	var negligible int
	for j, mass := range d.Masses {
		atoms[j] = int32(j)
		if mass*float64(d.Len()) < negligibleShare {
			negligible++
		}
	}
	// Some of the lightest may be dear to move, so it offers more than must go.
	surplus := (d.Len() - in.VertexAtoms()) * 5 / 4
	count := min(max(negligible, surplus), d.Len()-1)
	if count <= 0 {
		return nil, nil
	}
	slices.SortFunc(atoms, func(a, b int32) int { return cmp.Compare(d.Masses[a], d.Masses[b]) })
	return atoms[:count], atoms[count:]
}

func (d Draft) cloudOf(in *Instance, atoms []int32) *nearest.Cloud {
	coords := make([]float64, 0, len(atoms)*d.Dim)
	for _, j := range atoms {
		coords = append(coords, d.Point(int(j))...)
	}
	return nearest.NewCloud(in.Pool, d.Dim, coords)
}
