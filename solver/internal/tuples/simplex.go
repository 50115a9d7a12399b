package tuples

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/solver/internal/model"
)

const (
	// smallestPivot is the least entry of a column that counts as positive.
	smallestPivot = 1e-8
	// tie is the difference of masses that rounding can make.
	tie = 1e-15
	// noise is the size, relative to its terms, below which a gain, a mass or an entry of the inverse is rounding.
	noise = 1e-13
	// noRow marks the atom of each input after the first whose constraint the others imply.
	noRow = -1
)

// column is a tuple at a candidate.
type column struct {
	point []float64
	atoms []int32
	cost  float64
}

// simplex is a revised simplex with an explicit inverse. Ties in the ratio test go by a second, random right-hand
// side, as if it were added with an infinitesimal factor, so it does not cycle.
type simplex struct {
	*model.Instance
	// row has each atom's constraint, and demands each constraint's mass.
	row     []int
	demands []float64
	basis   []column
	// inverse is the transposed inverse of the basis, so its row r is the solution for constraint r.
	inverse *mat.Dense
	// masses is the basic solution, and nudges that for the random right-hand side. duals has one for each constraint.
	masses, nudges, duals, scratch []float64
	// prices has the dual of every atom, weight included.
	prices []float64
}

// newSimplex starts from the north-west corner's staircase of tuples. Place gives a tuple its candidate.
func newSimplex(in *model.Instance, place func(atoms []int32) column) *simplex {
	s := &simplex{Instance: in, prices: make([]float64, in.Atoms())}
	for i, input := range in.Inputs {
		heaviest := floats.MaxIdx(input.Masses)
		for j, mass := range input.Masses {
			if i > 0 && j == heaviest {
				s.row = append(s.row, noRow)
				continue
			}
			s.row = append(s.row, len(s.demands))
			s.demands = append(s.demands, mass)
		}
	}
	n, k := len(s.demands), len(in.Inputs)
	// For each input, the staircase has taken so many atoms, has reached this mass, and stands at this atom.
	steps, reached, atoms := make([]int, k), make([]float64, k), make([]int32, k)
	advance := func(i int) {
		atoms[i] = in.Inputs[i].Order[steps[i]]
		reached[i] += in.Inputs[i].Masses[atoms[i]]
		steps[i]++
		if steps[i] == in.Inputs[i].Len() {
			reached[i] = math.Inf(1)
		}
	}
	for i := range k {
		advance(i)
	}
	s.basis = append(s.basis, place(slices.Clone(atoms)))
	for len(s.basis) < n {
		advance(floats.MinIdx(reached))
		s.basis = append(s.basis, place(slices.Clone(atoms)))
	}
	s.inverse = mat.NewDense(n, n, nil)
	s.masses, s.nudges = make([]float64, n), make([]float64, n)
	s.duals, s.scratch = make([]float64, n), make([]float64, n)
	return s
}

// eachRow visits the constraints that a column is in.
func (s *simplex) eachRow(c column, visit func(row int)) {
	for i, j := range c.atoms {
		if row := s.row[s.First[i]+j]; row != noRow {
			visit(row)
		}
	}
}

// refactor inverts the basis anew. It reports false if rounding has made the basis singular.
func (s *simplex) refactor() bool {
	n := len(s.basis)
	transposed := mat.NewDense(n, n, nil)
	for at, c := range s.basis {
		s.eachRow(c, func(row int) { transposed.Set(at, row, 1) })
	}
	if s.inverse.Inverse(transposed) != nil {
		return false
	}
	random := rand.New(rand.NewPCG(1, uint64(n)))
	for at := range s.nudges {
		s.nudges[at] = 1 + random.Float64()
	}
	s.refresh()
	return true
}

// refresh corrects the masses and the duals by their residuals.
func (s *simplex) refresh() {
	for range 2 {
		unmet := slices.Clone(s.demands)
		for at, c := range s.basis {
			s.scratch[at] = c.cost
			s.eachRow(c, func(row int) {
				unmet[row] -= s.masses[at]
				s.scratch[at] -= s.duals[row]
			})
		}
		for row := range s.duals {
			floats.AddScaled(s.masses, unmet[row], s.inverse.RawRowView(row))
			s.duals[row] += floats.Dot(s.scratch, s.inverse.RawRowView(row))
		}
	}
	for at, mass := range s.masses {
		s.masses[at] = max(mass, 0)
	}
	s.spreadDuals()
}

// spreadDuals copies each constraint's dual to its atom's price.
func (s *simplex) spreadDuals() {
	for atom, row := range s.row {
		if row != noRow {
			s.prices[atom] = s.duals[row]
		}
	}
}

// gain returns how much a unit of the column would save, or 0 if that is within rounding.
func (s *simplex) gain(c column) float64 {
	gain, size := -c.cost, c.cost
	for i, j := range c.atoms {
		price := s.prices[s.First[i]+j]
		gain += price
		size += math.Abs(price)
	}
	if gain <= noise*size {
		return 0
	}
	return gain
}

// pivot brings a column into the basis. It reports false if rounding leaves no column to go.
func (s *simplex) pivot(entering column, gain float64) bool {
	direction := s.scratch
	clear(direction)
	s.eachRow(entering, func(row int) { floats.Add(direction, s.inverse.RawRowView(row)) })
	leaving := s.ratioTest(direction)
	if leaving < 0 {
		return false
	}
	size := direction[leaving]
	direction[leaving]--
	eliminate := func(v []float64) { floats.AddScaled(v, -v[leaving]/size, direction) }
	eliminate(s.masses)
	eliminate(s.nudges)
	for at, mass := range s.masses {
		if mass < tie && direction[at] != 0 {
			s.masses[at] = 0
		}
	}
	for row := range s.duals {
		solution := s.inverse.RawRowView(row)
		if math.Abs(solution[leaving]) < noise {
			solution[leaving] = 0
			continue
		}
		eliminate(solution)
		s.duals[row] -= gain * solution[leaving]
	}
	s.basis[leaving] = entering
	s.spreadDuals()
	return true
}

// ratioTest returns the basic column that runs out first along a direction, or −1. The nudges break ties.
func (s *simplex) ratioTest(direction []float64) int {
	longest := math.Inf(1)
	for at, rate := range direction {
		if rate > smallestPivot {
			longest = min(longest, (s.masses[at]+tie)/rate)
		}
	}
	leaving, least := -1, math.Inf(1)
	for at, rate := range direction {
		if rate > smallestPivot && s.masses[at] <= longest*rate && s.nudges[at] < least*rate {
			leaving, least = at, s.nudges[at]/rate
		}
	}
	return leaving
}

func (s *simplex) objective() (total float64) {
	for at, c := range s.basis {
		total += s.masses[at] * c.cost
	}
	return total
}

// draft returns the basic solution, without the masses that are only rounding. A mass within rounding of one of its
// atoms' masses is that mass.
func (s *simplex) draft() model.Draft {
	drafter := s.NewDrafter(make([]float64, s.Dim))
	for at, c := range s.basis {
		mass, lightest := s.masses[at], 1.0
		for i, j := range c.atoms {
			whole := s.Inputs[i].Masses[j]
			lightest = min(lightest, whole)
			if math.Abs(s.masses[at]-whole) <= tie*min(1, 1e3*whole) {
				mass = whole
			}
		}
		if mass > min(noise, lightest/4) {
			drafter.Add(c.point, model.Tuple{Atoms: c.atoms, Mass: mass})
		}
	}
	return drafter.Draft()
}
