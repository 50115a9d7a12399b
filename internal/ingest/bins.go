package ingest

import (
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

// Under a cost matrix, numbers without telling names are masses, and the number of bins says which way they run.

// readMassesAlone reads a measure of JSON that has no points.
func (r *reader) readMassesAlone(name string, masses []float64) (*entry, error) {
	if r.options.Bins == 0 {
		return nil, decode.Invalid("there are no points; give one for each mass, unless the cost is matrix")
	}
	if bin := slices.IndexFunc(masses, isNegative); bin >= 0 {
		return nil, decode.Invalid("bin %d has the mass %g; masses must not be negative", bin, masses[bin])
	}
	return r.histogramEntry(name, "JSON, with a mass for each bin", nil, masses)
}

// checkBins refuses so many masses without positions, unless there is one for each bin.
func (r *reader) checkBins(masses int) error {
	if bins := r.options.Bins; bins > 0 && masses != bins {
		return decode.Invalid("it has %d masses, but cost_matrix has %s; give a mass for each bin, or give the bins as points", masses, decode.Count(bins, "bin"))
	}
	return nil
}

// layOutBins returns the layout of numbers in so many rows and columns. Transposed has a histogram to a column, as POT does.
func (r *reader) layOutBins(file string, rows, columns int) ArrayLayout {
	switch bins := r.options.Bins; {
	case rows == bins && columns == bins && bins > 1:
		r.warnOf(file, "%s was read as a histogram to a row. If it has one to a column, set array_layout to transposed.").
			offer("A histogram to a column", "array_layout", string(LayoutTransposed))
	case rows == bins:
		return LayoutTransposed
	}
	return LayoutHistogram
}

// binnedArray returns an array as it is to be read, and its layout.
func (r *reader) binnedArray(file string, a array.Array, layout ArrayLayout) (array.Array, ArrayLayout) {
	switch rank := len(a.Shape); {
	case r.options.Bins == 0 || rank > 2:
		return a, layout
	case layout == "" && rank == 1:
		return a, LayoutHistogram
	case layout == "":
		layout = r.layOutBins(file, a.Shape[0], a.Shape[1])
	}
	if layout == LayoutTransposed && len(a.Shape) == 2 {
		return a.Transposed(1, 0), LayoutHistogram
	}
	return a, layout
}

// findBins gives a layout to a table whose columns are not named as bins and masses.
func (r *reader) findBins(s *schema, first sample) {
	if r.options.Bins == 0 || s.layout != "" || s.mass != absent || isSet(r.options.ArrayLayout) || isSet(r.options.MassColumn) {
		return
	}
	rows := 0
	for _, err := range s.body() {
		if err != nil {
			return // Reading the rows will report it.
		}
		rows++
	}
	switch name := s.plainName(s.axes[0]); {
	case len(s.axes) == 1 && (isAxisName(name) || isBinName(name) && !isAmountName(name)):
	case len(s.axes) > 1 && (isAxisName(name) || isBinName(name) || rows == r.options.Bins && first[0].Cell(s.axes[0]) == "0" && numbersRows(first, s.axes[0]) && rows > 2):
		s.layout = LayoutHistogramColumns
	default:
		s.layout = r.layOutBins(s.name, rows, len(s.axes))
	}
}
