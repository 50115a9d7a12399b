package method

import (
	"runtime"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// The bytes in this file were measured on images, photos and clouds, and rounded up.

// Bytes forecasts the memory of one of the problem's steps.
func (p *Problem) Bytes(s Step) float64 {
	atOnce := min(runtime.GOMAXPROCS(0), len(p.Measures))
	return named(s.Method).bytes(p, s) + float64(network.TableBytes(p.Cost, p.dim(), p.mostAtoms(), p.largestInput(), atOnce))
}

func lpBytes(p *Problem, s Step) float64 {
	const base, perAtom, perRow, perPrice, perCoordinate = 8 << 20, 4000, 700, 24, 100
	k, dim, atoms := float64(len(p.Measures)+len(p.Bystanders)), float64(p.dim()), float64(p.Atoms())
	size := s.Size
	if size == 0 {
		size = float64(p.mostAtoms())
	}
	return base + atoms*(perAtom+dim*perCoordinate) + min(size, 2*atoms)*k*perRow + size*(k*perPrice+dim*perCoordinate)
}

// exactBytes counts a descent's boxes and its pool, which grows to several candidates for each input atom.
func exactBytes(p *Problem, s Step) float64 {
	if !s.searches {
		return lpBytes(p, s)
	}
	const candidatesPerAtom, perCandidate, perRow, fewBoxes, manyBoxes = 8, 3000, 450, 64 << 20, 480 << 20
	boxes := float64(fewBoxes)
	if p.dim() > free.SearchableDim {
		boxes = manyBoxes
	}
	// Auto seldom gets as far as a full pool, and must not be refused for one.
	if s.Optional {
		return max(lpBytes(p, s), boxes)
	}
	k := len(p.Measures)
	pool := min(candidatesPerAtom*p.Atoms(), free.MaxRows/k)
	return max(lpBytes(p, s), boxes+float64(pool)*float64(perCandidate+k*perRow))
}
