// Package method holds the solver's methods. The table in this file says what each takes, guarantees and costs. A
// method plans steps, and each step is one run in a Workspace.
package method

import (
	"fmt"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// The names that methods know each other by.
const (
	auto                = "auto"
	multisetEnumeration = "multiset-enumeration"
	subsetEnumeration   = "subset-enumeration"
	subspaceEnumeration = "subspace-enumeration"
	hybrid              = "hybrid"
	fixed               = "fixed"
	Exact               = "exact"
	Refine              = "refine"
	Grid                = "grid"
)

// method is a row of the table.
type method struct {
	name string
	// fits, unless nil, says which costs it works under.
	fits func(*ground.Cost) bool
	// It needs equal weights; it needs Settings.Support; it cannot keep to Settings.MaxAtoms.
	equalWeights, support, anyAtoms bool
	// levels is nil for a method without t. Sparse says that its ratio also holds under a limit on atoms.
	levels levels
	sparse bool
	// An enumeration has a recipe for its candidates. A sampling method has a way to draw, and its ratio holds on average.
	recipe  func([]measure.Measure, int) support.Recipe
	sampler *sampler
	// plan lists its steps, or refuses the problem. It is nil for a method that cannot be asked for by name.
	plan  func(*Problem, method) ([]Step, error)
	needs needs
}

// needs forecasts the memory and the work of one of a method's steps.
type needs struct{ bytes, work func(*Problem, Step) float64 }

// table is a function because auto, a row of it, looks up the others.
func table() []method {
	means := func(c *ground.Cost) bool { return c.Quadratic }
	medians := func(c *ground.Cost) bool { return c.OnCoordinates }
	lp := needs{lpBytes, candidatesWork}
	return []method{
		{name: auto, plan: planAuto},
		{name: "multiset-sampling", fits: means, levels: multisets{}, sampler: &byWeight, plan: planLevels, needs: lp},
		{name: multisetEnumeration, fits: means, levels: multisets{}, sparse: true, recipe: support.Multisets, plan: planLevels, needs: lp},
		{name: "subset-sampling", fits: means, equalWeights: true, levels: subsets{}, sampler: &distinct, plan: planLevels, needs: lp},
		{name: subsetEnumeration, fits: means, equalWeights: true, levels: subsets{}, recipe: support.Subsets, plan: planLevels, needs: lp},
		{name: hybrid, fits: means, plan: planHybrid, needs: lp},
		{name: "subspace-sampling", fits: medians, levels: subspaces{}, sampler: &ofAxes, plan: planLevels, needs: lp},
		{name: subspaceEnumeration, fits: medians, levels: subspaces{}, recipe: support.Subspaces, plan: planLevels, needs: lp},
		{name: fixed, support: true, plan: planFixed, needs: lp},
		{name: Exact, anyAtoms: true, plan: planExact, needs: needs{exactBytes, exactWork}},
		{name: Grid, fits: gridCost, anyAtoms: true, plan: planGrid, needs: needs{gridBytes, gridWork}},
		{name: Refine, needs: needs{refineBytes, refineWork}},
	}
}

// named returns the row of that name, or an empty one.
func named(name string) method {
	rows := append(table(), method{name: name})
	return rows[slices.IndexFunc(rows, func(m method) bool { return m.name == name })]
}

func (m method) worksUnder(cost *ground.Cost) bool {
	return m.plan != nil && (m.fits == nil || m.fits(cost))
}

// check refuses a method that does not go with the cost, the weights or the other settings.
func (m method) check(p *Problem) error {
	switch {
	case m.plan == nil:
		return refuse("method", "there is no method %q; use %s", m.name, namesUnder(p.Cost))
	case !m.worksUnder(p.Cost):
		return refuse("method", "%s does not work under the cost %s; use %s", m.name, p.Cost.Name, namesUnder(p.Cost))
	case m.equalWeights && !p.equalWeights():
		return refuse("weights", "%s needs equal weights; use multiset-enumeration or multiset-sampling for unequal ones", m.name)
	case (len(p.T) > 0 || p.Alpha > 0) && !p.Cost.Separable:
		return refuse("t", "no method has a t under the cost %s; leave out t and alpha, and use %s", p.Cost.Name, namesUnder(p.Cost))
	case m.anyAtoms && p.MaxAtoms > 0:
		return refuse("max_atoms", "%s cannot limit the number of atoms; use auto or %s with max_atoms", m.name, p.enumeration().name)
	case len(p.T) > 0 && p.Alpha > 0:
		return refuse("alpha", "alpha chooses t; give one of them, not both")
	case (len(p.T) > 0 || p.Alpha > 0) && m.levels == nil && m.name != auto:
		return refuse("t", "%s has no t; leave out t and alpha, or use %s", m.name, p.enumeration().name)
	case m.support && len(p.Support) == 0:
		return refuse("support", "%s needs its candidate points; give them as support", m.name)
	case !m.support && len(p.Support) > 0:
		return refuse("support", "%s builds its own candidates; leave out support, or use the method fixed", m.name)
	}
	return nil
}

func namesUnder(cost *ground.Cost) string {
	var names []string
	for _, m := range table() {
		if m.worksUnder(cost) {
			names = append(names, m.name)
		}
	}
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

// InputError names a setting that is wrong or too large, and says why.
type InputError struct{ Field, Reason string }

func (e *InputError) Error() string { return e.Field + ": " + e.Reason }

func refuse(field, format string, values ...any) error {
	return &InputError{field, fmt.Sprintf(format, values...)}
}
