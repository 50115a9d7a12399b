package measure

import (
	"fmt"
	"math"
)

// MaxBins is the most rows, and columns, of a CostMatrix.
const MaxBins = 4096

// CostMatrix holds the costs of Matrix. They need not be symmetric, nor 0 from a bin to itself.
type CostMatrix struct {
	Bins int
	// Entries[a*Bins+b] is the cost from bin a of the barycenter, or of a transport's source, to bin b.
	Entries []float64
}

// Validate reports why m is not a square of at most MaxBins rows whose entries are finite and not negative.
func (m CostMatrix) Validate() error {
	switch {
	case m.Bins < 1:
		return fmt.Errorf("the cost %s needs its costs; give a square with a row and a column for each bin", Matrix)
	case m.Bins > MaxBins:
		return fmt.Errorf("it has %d bins, and the limit is %d; use fewer", m.Bins, MaxBins)
	case len(m.Entries) != m.Bins*m.Bins:
		return fmt.Errorf("it has %d entries, but %d bins need %d", len(m.Entries), m.Bins, m.Bins*m.Bins)
	}
	for at, entry := range m.Entries {
		if entry >= 0 && entry <= MaxCoordinate {
			continue
		}
		advice := fmt.Sprintf("costs must be from 0 to %g", MaxCoordinate)
		if math.IsInf(entry, 1) {
			advice = "give a move that should not happen a large finite cost"
		}
		return fmt.Errorf("entry [%d][%d] is %g; %s", at/m.Bins, at%m.Bins, entry, advice)
	}
	return nil
}
