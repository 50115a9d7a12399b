package ingest

import (
	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

func floatsOf(vector array.Array) []float64 {
	values := make([]float64, vector.Shape[0])
	vector.Floats(values)
	return values
}

// histogramEntry takes over masses. Nil bins are 0, 1, ….
func (r *reader) histogramEntry(name, how string, bins, masses []float64) (*entry, error) {
	if err := r.reserve(len(masses), 1); err != nil {
		return nil, err
	}
	if bins == nil {
		if err := r.checkBins(len(masses)); err != nil {
			return nil, err
		}
		bins = make([]float64, len(masses))
		for j := range bins {
			bins[j] = float64(j)
		}
	}
	if err := r.clipMasses(name, masses); err != nil {
		return nil, err
	}
	return r.cloudEntry(name, how, cloud{dim: 1, coords: bins, masses: masses})
}

func (r *reader) clipMasses(name string, masses []float64) error {
	var found tally
	found.clip(masses)
	return r.reportTally(found, name, bin)
}

// readHistogramRows reads a vector, or a matrix with a histogram to a row.
func (r *reader) readHistogramRows(file string, a array.Array, labels []string) ([]*entry, error) {
	switch rank := len(a.Shape); {
	case rank == 1:
		a = a.WithAxis(0)
	case rank > 2:
		return nil, wrongShape(a, "histograms", "(n) or (k, n)")
	case a.Shape[1] == 1:
		a = a.Transposed(1, 0)
	}
	if a.Shape[1] > r.limits.Atoms {
		return nil, r.limits.tooManyAtoms()
	}
	return r.takeEach(file, a.Shape[0], labels, func(i int, name string) (*entry, error) {
		return r.histogramEntry(name, a.Source+", read as masses on the bins 0, 1, …", nil, floatsOf(a.Slice(i)))
	})
}

// readHistogramColumns takes the positions from the first column. Titles, if any, names the columns.
func (r *reader) readHistogramColumns(file string, a array.Array, titles []string) ([]*entry, error) {
	if len(a.Shape) != 2 || a.Shape[1] < 2 {
		return nil, wrongShape(a, "positions and masses", "(n, 1 + k)")
	}
	if a.Shape[0] > r.limits.Atoms {
		return nil, r.limits.tooManyAtoms()
	}
	columns := a.Transposed(1, 0)
	bins := floatsOf(columns.Slice(0))
	return r.takeEach(file, a.Shape[1]-1, nil, func(i int, name string) (*entry, error) {
		if len(titles) > 2 {
			name = decode.Part(file, titles[i+1])
		}
		e, err := r.histogramEntry(name, a.Source+", read as positions and a column of masses", bins, floatsOf(columns.Slice(i+1)))
		if err == nil && titles != nil {
			e.titles, e.axes = titles[:1], []string{decode.FoldName(titles[0])}
		}
		return e, err
	})
}
