package ingest

import "github.com/barycenter/barycenter/internal/decode"

// readMassesAlone reads a histogram on the bins of a cost matrix.
func (r *reader) readMassesAlone(name string, masses []float64) (*entry, error) {
	switch bins := r.options.Bins; {
	case bins == 0:
		return nil, decode.Invalid("there are no points; give one for each mass, unless the cost is matrix")
	case len(masses) != bins:
		return nil, decode.Invalid("it has %d masses, but cost_matrix has %s; give a mass for each bin, or name the bins as points", len(masses), decode.Count(bins, "bin"))
	}
	c := cloud{dim: 1, coords: make([]float64, len(masses)), masses: masses}
	for bin := range c.coords {
		c.coords[bin] = float64(bin)
	}
	if err := r.reserve(len(masses), 1); err != nil {
		return nil, err
	}
	return r.cloudEntry(name, "JSON, with a mass for each bin", c)
}
