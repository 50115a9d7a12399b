package solver

import "github.com/barycenter/barycenter/solver/internal/free"

// The bytes in this file were measured on images, photos and clouds, and rounded up.

// forecast describes the steps, with the memory of the largest.
func (t *task) forecast(steps []step) *Forecast {
	forecast := &Forecast{}
	for _, s := range steps {
		forecast.Runs = append(forecast.Runs, s.PlannedRun)
		forecast.Bytes = max(forecast.Bytes, int64(t.stepBytes(s)))
		if s.descends {
			forecast.Bytes = max(forecast.Bytes, int64(t.descentBytes(s)))
		}
	}
	return forecast
}

func (t *task) stepBytes(s step) float64 {
	const base, perAtom, perRow, perPrice, perCoordinate = 8 << 20, 1000, 700, 24, 100
	k, dim, atoms := float64(len(t.measures)+len(t.bystanders)), float64(t.dim()), float64(t.atoms())
	size := s.size
	if size == 0 {
		size = float64(t.mostAtoms())
	}
	return base + atoms*(perAtom+dim*perCoordinate) + min(size, 2*atoms)*k*perRow + size*(k*perPrice+dim*perCoordinate)
}

// descentBytes counts a descent's boxes and its pool, which grows to several candidates for each input atom.
func (t *task) descentBytes(s step) float64 {
	const candidatesPerAtom, perCandidate, perRow, fewBoxes, manyBoxes = 8, 3000, 450, 64 << 20, 480 << 20
	boxes := float64(fewBoxes)
	if t.dim() > free.SearchableDim {
		boxes = manyBoxes
	}
	// Auto seldom gets as far as a full pool, and must not be refused for one.
	if s.Optional {
		return boxes
	}
	k := len(t.measures)
	pool := min(candidatesPerAtom*t.atoms(), free.MaxRows/k)
	return boxes + float64(pool)*float64(perCandidate+k*perRow)
}
