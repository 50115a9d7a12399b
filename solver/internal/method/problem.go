package method

import (
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/measure"
)

// Settings are the solver's options that bear on methods, within their ranges and with the defaults filled in,
// but for Neighbors.
type Settings struct {
	Method                                      string
	T                                           []int
	Alpha, Tolerance, TargetGap                 float64
	Seed                                        uint64
	Repeats, Neighbors, MaxAtoms, MaxCandidates int
	Support                                     [][]float64
	Refine                                      bool
}

// Problem is valid measures, and the settings to solve them with.
type Problem struct {
	Settings
	Cost *ground.Cost
	// Measures are the inputs of positive weight, and Weights sum to 1.
	Measures []measure.Measure
	Weights  []float64
	// ZeroWeight has the inputs of weight zero, which only get transports.
	ZeroWeight []measure.Measure
	// Places has the caller's index of each of Measures, and then of each of ZeroWeight.
	Places []int
	// images keeps the answer of ofImages, which surveys every input.
	images *bool
	// siblings counts the other problems whose barycenters are kept with this one's.
	siblings int
}

func (p *Problem) dim() int { return p.Measures[0].Dim }

// Atoms returns N, the number of atoms in all measures.
func (p *Problem) Atoms() (count int) {
	for _, m := range p.Measures {
		count += m.Len()
	}
	return count
}

func (p *Problem) largestInput() int {
	return slices.MaxFunc(p.Measures, func(a, b measure.Measure) int { return a.Len() - b.Len() }).Len()
}

// equalWeights allows for weights such as 0.1 + 0.2 and 0.3.
func (p *Problem) equalWeights() bool {
	return slices.Max(p.Weights) <= slices.Min(p.Weights)*(1+0x1p-50)
}
