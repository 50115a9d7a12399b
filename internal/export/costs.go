package export

import (
	"io"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// CostMatrixNPY writes a square array of float64.
func CostMatrixNPY(w io.Writer, matrix measure.CostMatrix) error {
	r := npyRows(w, matrix.Bins, matrix.Bins)
	for row := range slices.Chunk(matrix.Entries, matrix.Bins) {
		if err := r.write(0, row); err != nil {
			return err
		}
	}
	return r.out.Flush()
}
