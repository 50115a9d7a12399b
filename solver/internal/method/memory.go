package method

import (
	"math"
	"runtime"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/descent"
	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/grid"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// The bytes in this file were measured on images, photos and clouds, with the collector's slack, and rounded up.

// Bytes forecasts the memory of one of the problem's steps.
func (p *Problem) Bytes(s Step) float64 {
	atOnce := min(runtime.GOMAXPROCS(0), len(p.Measures))
	tables := network.TableBytes(p.Cost, p.dim(), p.mostAtoms(), p.largestInput(), atOnce)
	return named(s.Method).needs.bytes(p, s) + float64(tables)
}

// heldBytes is for the inputs and their index, and for a barycenter of the given size with its plans.
func (p *Problem) heldBytes(atoms int) float64 {
	const base, perCoordinate, perAtom, perArc = 20 << 20, 40, 60, 80
	k := float64(len(p.Measures) + len(p.ZeroWeight))
	all := float64(p.Atoms() + atoms)
	// The barycenter's coordinates are copied twice as often.
	coordinates := (all + float64(atoms)) * float64(p.dim())
	arcs := all + k*float64(atoms)
	return base + all*perAtom + coordinates*perCoordinate + arcs*perArc
}

// transportBytes is for an exact transport on each core, from a barycenter of the given size.
func (p *Problem) transportBytes(atoms int) float64 {
	const perAtom = 1500
	return float64(min(runtime.GOMAXPROCS(0), len(p.Measures))*(atoms+p.largestInput())) * perAtom
}

// boxBytes is for a search of all space with the given work. Few dimensions need few boxes at a time.
func (p *Problem) boxBytes(work float64) float64 {
	const perCoordinate, few, many = 50, 16 << 20, 480 << 20
	bytes := perCoordinate * float64(p.dim()*free.BoxBudget(p.Cost, p.dim(), len(p.Measures), p.Atoms(), work))
	if p.dim() <= free.SearchableDim {
		return min(bytes, few*float64(p.dim()*p.dim()))
	}
	return min(bytes, many)
}

// forTies allows for the further arcs of an LP under W1, whose mass spreads over all the ways that cost the same.
func (p *Problem) forTies(bytes float64) float64 {
	if p.Cost.OnCoordinates {
		return 2 * bytes
	}
	return bytes
}

func lpBytes(p *Problem, s Step) float64 {
	const perAtom, perRow, perPrice, perCoordinate = 3000, 600, 24, 100
	k := float64(len(p.Measures) + len(p.ZeroWeight))
	dim, atoms := float64(p.dim()), float64(p.Atoms())
	boxBudget, _ := p.boundBudgets(p.lpWork(s.Size))
	ofInputs := atoms * (perAtom + dim*perCoordinate)
	ofRows := min(s.Size, 2*atoms) * k * perRow
	ofCandidates := s.Size * (k*perPrice + dim*perCoordinate)
	return p.heldBytes(0) + p.forTies(ofInputs+ofRows+ofCandidates) + p.boxBytes(boxBudget)/2
}

// firstAnswerBytes includes swap descent.
func (p *Problem) firstAnswerBytes() float64 {
	if p.sorts() {
		return p.heldBytes(p.atMost(p.lineAtoms()))
	}
	atoms := p.descentAtoms()
	return p.heldBytes(atoms) + descent.Bytes(slices.Concat(p.Measures, p.ZeroWeight), atoms, runtime.GOMAXPROCS(0))
}

func refineBytes(p *Problem, s Step) (bytes float64) {
	if s.asked && p.onlyMoves() {
		return p.heldBytes(p.atMost(p.largestInput()))
	}
	atoms := p.atMost(p.mostAtoms())
	if !s.asked {
		start := p.largestInput()
		if !p.imagesOnGrid() {
			start = p.descentAtoms()
			bytes = p.firstAnswerBytes()
		}
		left := p.refineBudget() - p.roundWork(start)
		if left < 0 {
			return bytes
		}
		atoms = max(start, p.splitAtoms(start, left))
	}
	// Splitting makes up to three times the atoms, before they are merged again.
	return max(bytes, p.heldBytes(3*atoms)+p.transportBytes(atoms))
}

// exactBytes counts a search's boxes and its pool, which grows to several candidates for each input atom.
func exactBytes(p *Problem, s Step) float64 {
	if s.bytes > 0 {
		return s.bytes
	}
	const perCandidate, perRow, perCoordinate = 3000, 450, 100
	k := len(p.Measures)
	perAtom := 8
	work := math.Inf(1)
	if p.Automatic() {
		// It stops early, and among few inputs the pool grows slowly.
		perAtom = min(perAtom, max(4, k/2))
		work = p.searchBudget()
	}
	pool := float64(min(perAtom*p.Atoms(), free.MaxRows/k))
	poolBytes := pool * float64(perCandidate+k*perRow+p.dim()*perCoordinate)
	return p.firstAnswerBytes() + p.boxBytes(work) + p.forTies(poolBytes)
}

// KeptBytes forecasts the memory of the problem's best run, which a call with several problems keeps to its end.
func (p *Problem) KeptBytes(first Step) float64 {
	const perAtom = 200
	if first.Method == Grid {
		return grid.Estimate(slices.Concat(p.Measures, p.ZeroWeight)).ResultBytes
	}
	return perAtom * float64(p.Atoms())
}
