package jobs

import (
	"math"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// encodeMeasure writes the dimension, the number of atoms, and a column for each axis and for the masses. The cell
// format adds a list of the cell's sides. The plain format has the dimension, and a list each of the coordinates and
// the masses.
func encodeMeasure(m measure.Measure) []byte {
	data := []byte{packedFormat}
	data = appendInt(data, m.Dim)
	data = appendInt(data, m.Len())
	axes := columnsOf(m.Dim)
	for axis := range axes {
		data = appendColumn(data, m.Coords[axis:], axes)
	}
	data = appendColumn(data, m.Masses, 1)
	if m.Cell != nil {
		data[0] = cellFormat
		data = appendFloats(data, m.Cell)
	}
	return data
}

// columnsOf returns the number of columns for the coordinates. Past a few dimensions all share one: such points lie on
// no lattice, and may be too few to pay for a column each.
func columnsOf(dim int) int {
	const mostColumns = 5
	if dim > mostColumns {
		return 1
	}
	return dim
}

func decodeMeasure(data []byte) (measure.Measure, error) {
	d := newDecoder(data)
	m := measure.Measure{Dim: d.count(math.MaxInt32)}
	if d.format == plainFormat {
		m.Coords = d.floats()
		m.Masses = d.floats()
	} else if atoms := d.count(math.MaxInt32 / max(m.Dim, 1)); atoms > 0 && m.Dim > 0 {
		m.Coords = make([]float64, m.Dim*atoms)
		for axis := range columnsOf(m.Dim) {
			d.column(m.Coords[axis:], columnsOf(m.Dim))
		}
		m.Masses = d.column(make([]float64, atoms), 1)
	}
	if d.format == cellFormat {
		m.Cell = d.floats()
	}
	hasWrongCell := m.Cell != nil && len(m.Cell) != m.Dim
	if m.Dim < 1 || len(m.Coords) != m.Dim*m.Len() || hasWrongCell {
		return m, errDamaged
	}
	return m, d.end()
}

// encodeListing writes the number of rows, their sequence, and the list of bins.
func encodeListing(listing task.Listing) []byte {
	data := appendInt([]byte{packedFormat}, len(listing.Rows))
	data = appendSequence(data, listing.Rows)
	return appendFloats(data, listing.Bins)
}

func decodeListing(data []byte) (listing task.Listing, err error) {
	d := newDecoder(data)
	if rows := d.count(math.MaxInt32); rows > 0 {
		listing.Rows = readSequence(d, make([]int32, rows), 1)
	}
	if bins := d.floats(); len(bins) > 0 {
		listing.Bins = bins
	}
	return listing, d.end()
}

// encodeHistory writes one list, with each point's nanoseconds, objective and lower bound.
func encodeHistory(history []solver.Bounds) []byte {
	numbers := make([]float64, 0, 3*len(history))
	for _, bounds := range history {
		numbers = append(numbers, float64(bounds.Elapsed), bounds.Objective, bounds.LowerBound)
	}
	return appendFloats([]byte{packedFormat}, numbers)
}

func decodeHistory(data []byte) ([]solver.Bounds, error) {
	d := newDecoder(data)
	numbers := d.floats()
	if len(numbers)%3 != 0 {
		return nil, errDamaged
	}
	var history []solver.Bounds
	for three := range slices.Chunk(numbers, 3) {
		history = append(history, solver.Bounds{
			Elapsed:    time.Duration(three[0]),
			Objective:  three[1],
			LowerBound: three[2],
		})
	}
	return history, d.end()
}

// encodeCostMatrix writes the list of entries. The job has the number of bins.
func encodeCostMatrix(matrix measure.CostMatrix) []byte {
	return appendFloats([]byte{plainFormat}, matrix.Entries)
}

func decodeCostMatrix(data []byte, bins int) (measure.CostMatrix, error) {
	d := newDecoder(data)
	matrix := measure.CostMatrix{Bins: bins, Entries: d.floats()}
	if len(matrix.Entries) != bins*bins {
		return matrix, errDamaged
	}
	return matrix, d.end()
}
