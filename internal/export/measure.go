// Package export turns results into the files and pictures that the handlers and the command line both give.
package export

import (
	"encoding/json"
	"io"
	"strconv"

	"codeberg.org/sbinet/npyio/npy"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/solver/measure"
)

// MeasureFormats holds the writers of a measure, by a file's extension.
var MeasureFormats = map[string]func(io.Writer, measure.Measure) error{".json": MeasureJSON, ".csv": MeasureCSV, ".npy": MeasureNPY, ".ply": MeasurePLY}

// MeasureJSON writes {"points": [[…]], "masses": […]}.
func MeasureJSON(w io.Writer, m measure.Measure) error {
	return json.NewEncoder(w).Encode(struct {
		Points [][]float64 `json:"points"`
		Masses []float64   `json:"masses"`
	}{m.Points(), m.Masses})
}

// MeasureCSV writes an atom to a row, under the header x, y, z, mass; past three dimensions, x0, x1, …, mass.
func MeasureCSV(w io.Writer, m measure.Measure) error {
	t := newTable(w, append(axisNames(m.Dim), "mass"))
	for j, mass := range m.Masses {
		t.row(append(numbers(m.Point(j)), number(mass)))
	}
	return t.close()
}

// MeasureNPY writes a float64 array with an atom to a row, and its mass last.
func MeasureNPY(w io.Writer, m measure.Measure) error {
	rows := mat.NewDense(m.Len(), m.Dim+1, nil)
	for j, mass := range m.Masses {
		rows.SetRow(j, append(m.Point(j), mass))
	}
	return npy.Write(w, rows)
}

func axisNames(dim int) []string {
	if dim <= 3 {
		return []string{"x", "y", "z"}[:dim]
	}
	names := make([]string, dim)
	for axis := range names {
		names[axis] = "x" + strconv.Itoa(axis)
	}
	return names
}
