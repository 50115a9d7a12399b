package free

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
)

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
	drafter := in.NewDrafter(pointset.Tolerance(in.Measures(), len(in.Inputs)))
	eachCentre(in, d, drafter.Add)
	return drafter.Draft()
}

// slice cuts each atom, across the direction in which its rows spread, into pieces of equal mass. They stay where
// the atom was.
func slice(in *model.Instance, d model.Draft, pieces int) model.Draft {
	out := model.Draft{Measure: measure.Measure{Dim: d.Dim}, Plans: make([][]network.Arc, len(d.Plans))}
	eachAligned(in, d, func(source int32, rows [][]network.Arc) {
		first, share := out.Len(), d.Masses[source]/float64(pieces)
		for range pieces {
			out.Coords, out.Masses = append(out.Coords, d.Point(int(source))...), append(out.Masses, share)
		}
		for i, row := range rows {
			for piece, room := 0, share; piece < pieces && len(row) > 0; {
				mass := min(room, row[0].Mass)
				out.Plans[i] = append(out.Plans[i], network.Arc{From: int32(first + piece), To: row[0].To, Mass: mass})
				if row[0].Mass -= mass; row[0].Mass == 0 {
					row = row[1:]
				}
				if room -= mass; room == 0 {
					piece, room = piece+1, share
				}
			}
		}
	})
	return out
}

// eachCentre glues the plans at each atom into tuples, and visits each with its centre.
func eachCentre(in *model.Instance, d model.Draft, visit func(centre []float64, t model.Tuple)) {
	centrer, centre := model.Centrer{Cost: in.Cost}, make([]float64, in.Dim)
	var points [][]float64
	eachAligned(in, d, func(_ int32, rows [][]network.Arc) {
		model.Glue(rows, func(t model.Tuple) {
			points = in.Points(points[:0], t.Atoms)
			centrer.Centre(centre, points, in.Weights)
			visit(centre, t)
		})
	})
}

// eachAligned is model.Rows with each atom's rows sorted along the direction in which they spread. What splitting
// the atom gains is the spread of the pieces' centres.
func eachAligned(in *model.Instance, d model.Draft, visit func(source int32, rows [][]network.Arc)) {
	direction := make([]float64, in.Dim)
	model.Rows(d.Plans, d.Len(), func(source int32, rows [][]network.Arc) {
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
