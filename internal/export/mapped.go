package export

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/task"
)

// Mapped is an input's rows where a plan carries them. Axes may name the coordinates.
type Mapped struct {
	task.Mapping
	Axes []string
}

// MappedCSV writes the rows in the order of the input's file. One that had no mass goes nowhere, and has empty cells.
func MappedCSV(w io.Writer, m Mapped) error {
	r := csvRows(w, headerOf(m.Axes, m.Dim))
	nowhere := slices.Repeat([]float64{math.NaN()}, m.Dim)
	// Without Rows, each atom is a row.
	rowCount := cmp.Or(len(m.Rows), len(m.Coords)/m.Dim)
	for row := range rowCount {
		atom := row
		if m.Rows != nil {
			atom = int(m.Rows[row])
		}
		point := nowhere
		if atom >= 0 {
			point = m.Coords[atom*m.Dim:][:m.Dim]
		}
		if err := r.write(0, point); err != nil {
			return err
		}
	}
	return r.out.Flush()
}
