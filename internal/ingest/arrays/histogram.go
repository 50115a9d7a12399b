package arrays

import (
	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

func floatsOf(vector array.Array) []float64 {
	values := make([]float64, vector.Shape[0])
	vector.Floats(values)
	return values
}

// readHistogramRows reads a vector, or a matrix with a histogram to a row.
func readHistogramRows(r *session.Session, file string, a array.Array, labels []string) ([]*session.Entry, error) {
	switch rank := len(a.Shape); {
	case rank == 1:
		a = a.WithAxis(0)
	case rank > 2:
		return nil, wrongShape(a, "histograms", "(n) or (k, n)")
	case a.Shape[1] == 1:
		a = a.Transposed(1, 0)
	}
	if a.Shape[1] > r.Limits.Atoms {
		return nil, r.Limits.TooManyAtoms()
	}
	return r.TakeEach(file, a.Shape[0], labels, func(i int, name string) (*session.Entry, error) {
		masses := floatsOf(a.Slice(i))
		return clouds.HistogramEntry(r, name, a.Source+", read as masses on the bins 0, 1, …", nil, masses)
	})
}

// ReadHistogramColumns takes the positions from the first column. Titles, if any, names the columns.
func ReadHistogramColumns(r *session.Session, file string, a array.Array, titles []string) ([]*session.Entry, error) {
	if len(a.Shape) != 2 || a.Shape[1] < 2 {
		return nil, wrongShape(a, "positions and masses", "(n, 1 + k)")
	}
	if a.Shape[0] > r.Limits.Atoms {
		return nil, r.Limits.TooManyAtoms()
	}
	columns := a.Transposed(1, 0)
	bins := floatsOf(columns.Slice(0))
	return r.TakeEach(file, a.Shape[1]-1, nil, func(i int, name string) (*session.Entry, error) {
		if len(titles) > 2 {
			name = decode.Part(file, titles[i+1])
		}
		masses := floatsOf(columns.Slice(i + 1))
		e, err := clouds.HistogramEntry(r, name, a.Source+", read as positions and a column of masses", bins, masses)
		if err == nil && titles != nil {
			e.Titles = titles[:1]
			e.Axes = []string{decode.FoldName(titles[0])}
		}
		return e, err
	})
}
