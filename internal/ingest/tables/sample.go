package tables

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
)

// countsRows reports whether a column holds whole numbers that rise from row to row.
func countsRows(rows []table.Row, column int) bool {
	previous := -1
	for _, row := range rows {
		n, err := strconv.Atoi(row.Cell(column))
		if row.Comment {
			continue
		}
		if err != nil || n <= previous {
			return false
		}
		previous = n
	}
	return true
}

// sample is the first rows of a table's body.
type sample []table.Row

// cells returns those of a column that are not empty.
func (rows sample) cells(column int) []string {
	cells := make([]string, 0, len(rows))
	for _, row := range rows {
		if cell := row.Cell(column); cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// numbers returns those of a column. The decimal mark is not known yet, so it is the first that fits them all.
func (rows sample) numbers(column int) []float64 {
	var best []float64
	cells := rows.cells(column)
	for _, mark := range []table.DecimalMark{table.DecimalPoint, table.DecimalComma} {
		var numbers []float64
		for _, cell := range cells {
			if x, ok := table.ParseNumber(cell, mark); ok {
				numbers = append(numbers, x)
			}
		}
		if len(numbers) > len(best) {
			best = numbers
		}
		if len(best) == len(cells) {
			break
		}
	}
	return best
}

func (rows sample) isWhole(column int) bool {
	// The first row mostly settles it.
	if slices.ContainsFunc(rows[:1].numbers(column), clouds.HasFraction) {
		return false
	}
	return !slices.ContainsFunc(rows.numbers(column), clouds.HasFraction)
}

// isText reports whether fewer than half the cells that are not missing are meant as numbers.
func isText(cells []string) bool {
	var balance int
	for _, cell := range cells {
		switch {
		case table.IsNumber(cell), numberLike.MatchString(cell) && !dateLike.MatchString(cell):
			balance++
		case !table.IsMissing(cell):
			balance--
		}
	}
	allNone := naming.AllAre(cells, func(cell string) bool { return strings.EqualFold(cell, model.None) })
	return balance < 0 || allNone
}

// isMonotone reports whether values never fall, or never rise.
func isMonotone(values []float64) bool {
	return slices.IsSorted(values) || slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
}

func isPositive(cell string) bool {
	return !strings.HasPrefix(cell, "-") && strings.ContainsAny(cell, "123456789")
}

// numbersRows reports whether a column holds 0, 1, 2, … or 1, 2, 3, ….
func numbersRows(rows sample, column int) bool {
	first, last := rows[0].Cell(column), rows[len(rows)-1].Cell(column)
	fromZero := first == "0" && last == strconv.Itoa(len(rows)-1)
	fromOne := first == "1" && last == strconv.Itoa(len(rows))
	return (fromZero || fromOne) && countsRows(rows, column)
}
