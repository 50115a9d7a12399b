package arrays

import (
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// LayoutOfBins returns the layout of a matrix under a cost matrix, where numbers without telling names are masses. The
// number of bins says which way they run. LayoutTransposed then means a histogram to a column, as POT has it.
func LayoutOfBins(r *session.Session, file string, rows, columns int) model.ArrayLayout {
	switch bins := r.Options.Bins; {
	case rows == bins && columns == bins && bins > 1:
		r.WarnOf(file, "%s was read as a histogram to a row. "+
			"If it has one to a column, set array_layout to transposed.").
			Offer("A histogram to a column", "array_layout", string(model.LayoutTransposed))
	case rows == bins:
		return model.LayoutTransposed
	}
	return model.LayoutHistogram
}

// LayOutForBins returns an array as it is to be read under a cost matrix, and its layout. Under other costs it changes
// nothing.
func LayOutForBins(
	r *session.Session, file string, a array.Array, layout model.ArrayLayout,
) (array.Array, model.ArrayLayout) {
	switch rank := len(a.Shape); {
	case r.Options.Bins == 0 || rank > 2:
		return a, layout
	case layout == "" && rank == 1:
		return a, model.LayoutHistogram
	case layout == "":
		layout = LayoutOfBins(r, file, a.Shape[0], a.Shape[1])
	}
	if layout == model.LayoutTransposed && len(a.Shape) == 2 {
		return a.Transposed(1, 0), model.LayoutHistogram
	}
	return a, layout
}
