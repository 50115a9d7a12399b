package clouds

import (
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// HistogramEntry makes a measure of masses on a line, and takes over their memory. Nil bins are 0, 1, ….
func HistogramEntry(r *session.Session, name, how string, bins, masses []float64) (*session.Entry, error) {
	if err := r.Reserve(len(masses), 1); err != nil {
		return nil, err
	}
	if bins == nil {
		if wanted := r.Options.Bins; wanted > 0 && len(masses) != wanted {
			return nil, decode.Invalid("it has %d masses, but cost_matrix has %s; "+
				"give a mass for each bin, or give the bins as points", len(masses), decode.Count(wanted, "bin"))
		}
		bins = make([]float64, len(masses))
		for j := range bins {
			bins[j] = float64(j)
		}
	}
	if err := ClipMasses(r, name, masses); err != nil {
		return nil, err
	}
	return Entry(r, name, how, Cloud{Dim: 1, Coords: bins, Masses: masses})
}

// ClipMasses gives 0 to the bins that are negative or NaN, and warns of them.
func ClipMasses(r *session.Session, name string, masses []float64) error {
	var found Tally
	found.Clip(masses)
	return ReportTally(r, found, name, Bin)
}

// readMassesAlone reads a measure of JSON that has no points, which a cost matrix allows.
func readMassesAlone(r *session.Session, name string, masses []float64) (*session.Entry, error) {
	if r.Options.Bins == 0 {
		return nil, decode.Invalid("there are no points; give one for each mass, unless the cost is matrix")
	}
	if bin := slices.IndexFunc(masses, isNegative); bin >= 0 {
		return nil, decode.Invalid("bin %d has the mass %g; masses must not be negative", bin, masses[bin])
	}
	return HistogramEntry(r, name, "JSON, with a mass for each bin", nil, masses)
}
