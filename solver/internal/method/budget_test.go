package method

import (
	"math"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/solver/internal/bound"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestGroupsOfPairsFitTheirWork(t *testing.T) {
	const inputs, atoms, dim = 48, 1000, 10
	input := measure.Measure{Dim: dim, Masses: make([]float64, atoms)}
	p := &Problem{Cost: ground.W2, Measures: slices.Repeat([]measure.Measure{input}, inputs)}
	pass := bound.PassWork(p.Cost, dim, atoms, atoms)
	for _, c := range []struct {
		name         string
		budget, most float64
		groups       int
	}{
		{"all transports fit", p.pairWork(), p.pairWork(), 1},
		{"half of them fit", 0.6 * p.pairWork(), p.pairWork(), 2},
		{"groups of eight leave their duals unfinished", pass, math.MaxFloat64, 6},
		{"a pass fits 12 groups of 6 pairs", pass, 73 * pass, 12},
		{"a pass fits 24 pairs", pass, 25 * pass, 24},
		{"no pass fits", pass, 23 * pass, inputs},
	} {
		if groups := p.pairGroups(c.budget, c.most); groups != c.groups {
			t.Errorf("%s: %d groups, want %d", c.name, groups, c.groups)
		}
	}
}
