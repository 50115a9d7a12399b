package free

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
)

// atomsAtOnce is the number of a draft's atoms in one task.
const atomsAtOnce = 128

// split breaks each atom into tuples, and puts each at its own centre. Where that would make more than the given
// number, it cuts each atom into a few slices instead.
func split(in *model.Instance, d model.Draft, most int) model.Draft {
	tuples := d.Len()
	for _, plan := range d.Plans {
		tuples += len(plan) - d.Len()
	}
	if tuples > most {
		return Recentre(in, slice(in, d, most/d.Len()))
	}
	parts := glue(in, d, true)
	points := pointset.New(pointset.Tolerance(in.Measures(), len(in.Inputs)))
	out := model.Draft{Plans: make([][]network.Arc, len(d.Plans))}
	sources := make([]int32, 0, tuples)
	for _, part := range parts {
		for at, mass := range part.Masses {
			source := points.Add(part.Point(at))
			if source == len(out.Masses) {
				out.Masses = append(out.Masses, 0)
			}
			out.Masses[source] += mass
			sources = append(sources, int32(source))
		}
	}
	out.Dim, out.Coords = d.Dim, points.Coords
	in.Pool.Each(len(out.Plans), func(i int) {
		plan := make([]network.Arc, 0, len(sources))
		for _, part := range parts {
			for at, mass := range part.Masses {
				to := part.atoms[at*len(out.Plans)+i]
				plan = append(plan, network.Arc{From: sources[len(plan)], To: to, Mass: mass})
			}
		}
		out.Plans[i] = plan
	})
	return out
}

// slice cuts each atom, across the direction in which its rows spread, into pieces of equal mass. They stay where
// the atom was.
func slice(in *model.Instance, d model.Draft, pieces int) model.Draft {
	out := model.Draft{Measure: measure.Measure{Dim: d.Dim}, Plans: make([][]network.Arc, len(d.Plans))}
	for source, mass := range d.Masses {
		for range pieces {
			out.Coords = append(out.Coords, d.Point(source)...)
			out.Masses = append(out.Masses, mass/float64(pieces))
		}
	}
	// parts[i] has input i's plan, range by range.
	parts := make([][][]network.Arc, len(d.Plans))
	for i := range parts {
		parts[i] = make([][]network.Arc, (d.Len()+atomsAtOnce-1)/atomsAtOnce)
	}
	in.Pool.Ranges(d.Len(), atomsAtOnce, func(from, to int) {
		plans := make([][]network.Arc, len(d.Plans))
		eachAligned(in, d, from, to, func(source int32, rows [][]network.Arc) {
			for i, row := range rows {
				plans[i] = deal(plans[i], row, int(source)*pieces, pieces, d.Masses[source]/float64(pieces))
			}
		})
		for i, plan := range plans {
			parts[i][from/atomsAtOnce] = plan
		}
	})
	in.Pool.Each(len(parts), func(i int) { out.Plans[i] = slices.Concat(parts[i]...) })
	return out
}

// deal appends a row's arcs to the plan, as they fill the pieces from first on with a share each.
func deal(plan, row []network.Arc, first, pieces int, share float64) []network.Arc {
	piece := 0
	room := share
	for piece < pieces && len(row) > 0 {
		mass := min(room, row[0].Mass)
		plan = append(plan, network.Arc{From: int32(first + piece), To: row[0].To, Mass: mass})
		row[0].Mass -= mass
		if row[0].Mass == 0 {
			row = row[1:]
		}
		room -= mass
		if room == 0 {
			piece++
			room = share
		}
	}
	return plan
}

// glued lists tuples by their centres and masses, and perhaps their atoms, one tuple after another.
type glued struct {
	measure.Measure
	atoms []int32
}

// glue joins the plans at each atom into tuples. It returns them in parts.
func glue(in *model.Instance, d model.Draft, withAtoms bool) []glued {
	parts := make([]glued, (d.Len()+atomsAtOnce-1)/atomsAtOnce)
	in.Pool.Ranges(d.Len(), atomsAtOnce, func(from, to int) {
		part := glued{Measure: measure.Measure{Dim: in.Dim}}
		centrer := ground.Centrer{Cost: in.Cost}
		centre := make([]float64, in.Dim)
		var points [][]float64
		var gluer model.Gluer
		eachAligned(in, d, from, to, func(_ int32, rows [][]network.Arc) {
			gluer.Glue(rows, func(t model.Tuple) {
				points = in.Points(points[:0], t.Atoms)
				centrer.Centre(centre, points, in.Weights)
				part.Coords = append(part.Coords, centre...)
				part.Masses = append(part.Masses, t.Mass)
				if withAtoms {
					part.atoms = append(part.atoms, t.Atoms...)
				}
			})
		})
		parts[from/atomsAtOnce] = part
	})
	return parts
}

// eachAligned is model.Rows with each atom's rows sorted along the direction in which they spread. What splitting
// the atom gains is the spread of the pieces' centres.
func eachAligned(in *model.Instance, d model.Draft, from, to int, visit func(source int32, rows [][]network.Arc)) {
	direction := make([]float64, in.Dim)
	model.Rows(d.Plans, from, to, func(source int32, rows [][]network.Arc) {
		spreadDirection(direction, in, rows)
		for i, row := range rows {
			if len(row) == 1 {
				continue
			}
			along := func(a network.Arc) float64 { return floats.Dot(direction, in.Inputs[i].Point(int(a.To))) }
			slices.SortFunc(row, func(a, b network.Arc) int { return cmp.Compare(along(a), along(b)) })
		}
		visit(source, rows)
	})
}

// spreadDirection adds up the steps between the atoms of each row, each turned to agree with the sum so far.
func spreadDirection(direction []float64, in *model.Instance, rows [][]network.Arc) {
	clear(direction)
	for i, row := range rows {
		for at := 1; at < len(row); at++ {
			a, b := in.Inputs[i].Point(int(row[at-1].To)), in.Inputs[i].Point(int(row[at].To))
			weight := in.Weights[i] * min(row[at-1].Mass, row[at].Mass)
			var agreement float64
			for axis := range direction {
				agreement += direction[axis] * (b[axis] - a[axis])
			}
			if agreement < 0 {
				weight = -weight
			}
			for axis := range direction {
				direction[axis] += weight * (b[axis] - a[axis])
			}
		}
	}
}
