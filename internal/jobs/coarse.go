package jobs

import (
	"math"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// withCell returns the run's stored barycenter with the cell that its atoms stand for. Stored format 2 left the cell
// out, so for a grid that was stopped it is read from the spacing of the atoms.
func withCell(r task.Run, m measure.Measure) measure.Measure {
	// Fewer atoms may lie on a lattice by chance.
	const fewestAtoms = 16
	wasStopped := r.Status == solver.TimeLimit || r.Status == solver.Cancelled
	if m.Cell != nil || r.Method != solver.Grid || !wasStopped || m.Len() < fewestAtoms {
		return m
	}
	cell := make([]float64, m.Dim)
	for axis := range cell {
		step, isLattice := latticeStep(m, axis)
		if !isLattice {
			return m
		}
		cell[axis] = step
	}
	m.Cell = cell
	return m
}

// latticeStep returns the spacing, along an axis, of a lattice whose atoms are listed row by row. It is 0 if they
// all have the same coordinate.
func latticeStep(m measure.Measure, axis int) (step float64, isLattice bool) {
	const rounding = 1e-9
	distance := func(j int) float64 { return math.Abs(m.Point(j)[axis] - m.Point(j - 1)[axis]) }
	for j := 1; j < m.Len(); j++ {
		isShorter := 0 < distance(j) && distance(j) < step
		if step == 0 || isShorter {
			step = distance(j)
		}
	}
	for j := 1; j < m.Len(); j++ {
		if step > 0 && math.Abs(math.Remainder(distance(j), step)) > rounding*distance(j) {
			return 0, false
		}
	}
	return step, true
}
