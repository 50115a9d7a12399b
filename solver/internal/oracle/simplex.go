package oracle

import (
	"math/big"

	"github.com/barycenter/barycenter/solver/measure"
)

// tableau has a row for each atom and a last one for the costs. Its last column is the right-hand side.
type tableau struct {
	rows [][]*big.Rat
	// basis has each row's column, or −1.
	basis []int
}

// multiMarginal returns the least cost of a coupling of the measures, rounded to the nearest float64.
func multiMarginal(measures []measure.Measure, cost func(tuple [][]float64) *big.Rat) float64 {
	tuples := 1
	for _, m := range measures {
		tuples *= m.Len()
	}
	var t tableau
	points := make([][][]float64, tuples)
	step := 1
	for _, m := range measures {
		for j, mass := range shares(m.Masses) {
			row := make([]*big.Rat, tuples, tuples+1)
			for column := range row {
				row[column] = new(big.Rat)
				if column/step%m.Len() == j {
					row[column].SetInt64(1)
					points[column] = append(points[column], m.Point(j))
				}
			}
			t.rows = append(t.rows, append(row, mass))
			t.basis = append(t.basis, -1)
		}
		step *= m.Len()
	}
	var costs []*big.Rat
	for _, tuple := range points {
		costs = append(costs, cost(tuple))
	}
	t.rows = append(t.rows, append(costs, new(big.Rat)))
	t.findBasis()
	for t.improve() {
	}
	value, _ := t.rows[len(t.basis)][tuples].Float64()
	return -value
}

// findBasis is the simplex's first phase. A row without a column stands for an artificial variable.
func (t *tableau) findBasis() {
	last := len(t.rows[0]) - 1
	for column := 0; column < last; column++ {
		gain := new(big.Rat)
		for r, basic := range t.basis {
			if basic < 0 {
				gain.Add(gain, t.rows[r][column])
			}
		}
		if gain.Sign() > 0 {
			t.pivot(t.leaving(column), column)
			column = -1
		}
	}
	// The artificial variables that are left are 0, so any entry can drive them out.
	for r := range t.basis {
		for column := 0; column < last && t.basis[r] < 0; column++ {
			if t.rows[r][column].Sign() != 0 {
				t.pivot(r, column)
			}
		}
	}
}

// improve takes one pivot by Bland's rule, and reports whether there was one to take.
func (t *tableau) improve() bool {
	costs := t.rows[len(t.basis)]
	for column, cost := range costs[:len(costs)-1] {
		if cost.Sign() < 0 {
			t.pivot(t.leaving(column), column)
			return true
		}
	}
	return false
}

func (t *tableau) leaving(column int) int {
	best, shortest := -1, new(big.Rat)
	for r, row := range t.rows[:len(t.basis)] {
		if row[column].Sign() <= 0 {
			continue
		}
		step := new(big.Rat).Quo(row[len(row)-1], row[column])
		order := step.Cmp(shortest)
		if best < 0 || order < 0 || (order == 0 && t.basis[r] < t.basis[best]) {
			best, shortest = r, step
		}
	}
	return best
}

func (t *tableau) pivot(r, column int) {
	scale := new(big.Rat).Inv(t.rows[r][column])
	for _, entry := range t.rows[r] {
		entry.Mul(entry, scale)
	}
	for other, row := range t.rows {
		factor := new(big.Rat).Set(row[column])
		if other == r || factor.Sign() == 0 {
			continue
		}
		for c := range row {
			if t.rows[r][c].Sign() != 0 {
				row[c].Sub(row[c], product(factor, t.rows[r][c]))
			}
		}
	}
	t.basis[r] = column
}
