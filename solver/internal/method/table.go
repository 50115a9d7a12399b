// Package method holds the solver's methods. The table in this file says what each takes, guarantees and costs. A
// method plans steps, and each step is one run in a Workspace.
package method

import (
	"fmt"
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
	// needsEqualWeights and needsSupport are what it asks of the weights and of Settings.Support.
	needsEqualWeights, needsSupport bool
	// anyAtoms says that it cannot keep to Settings.MaxAtoms.
	anyAtoms bool
	// orders is nil for a method without t.
	orders orders
	// sparse says that its ratio also holds under a limit on atoms.
	sparse bool
	// recipe gives an enumeration's candidates.
	recipe func([]measure.Measure, int) support.Recipe
	// sampler draws a sampling method's candidates. Such a method's ratio holds on average.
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
		{
			name: "multiset-sampling", fits: means,
			orders: multisets{}, sampler: &byWeight, plan: planOrders, needs: lp,
		},
		{
			name: multisetEnumeration, fits: means, sparse: true,
			orders: multisets{}, recipe: support.Multisets, plan: planOrders, needs: lp,
		},
		{
			name: "subset-sampling", fits: means, needsEqualWeights: true,
			orders: subsets{}, sampler: &distinct, plan: planOrders, needs: lp,
		},
		{
			name: subsetEnumeration, fits: means, needsEqualWeights: true,
			orders: subsets{}, recipe: support.Subsets, plan: planOrders, needs: lp,
		},
		{name: hybrid, fits: means, plan: planHybrid, needs: lp},
		{
			name: "subspace-sampling", fits: medians,
			orders: subspaces{}, sampler: &ofAxes, plan: planOrders, needs: lp,
		},
		{
			name: subspaceEnumeration, fits: medians,
			orders: subspaces{}, recipe: support.Subspaces, plan: planOrders, needs: lp,
		},
		{name: fixed, needsSupport: true, plan: planFixed, needs: lp},
		{name: Exact, anyAtoms: true, plan: planExact, needs: needs{exactBytes, exactWork}},
		{name: Grid, fits: gridCost, anyAtoms: true, plan: planGrid, needs: needs{gridBytes, gridWork}},
		{name: Refine, needs: needs{refineBytes, refineWork}},
	}
}

// named returns the row of that name, or an empty one.
func named(name string) method {
	for _, m := range table() {
		if m.name == name {
			return m
		}
	}
	return method{name: name}
}

func (m method) worksUnder(cost *ground.Cost) bool {
	return m.plan != nil && (m.fits == nil || m.fits(cost))
}

// check refuses a method that does not go with the cost, the weights or the other settings.
func (m method) check(p *Problem) error {
	asksForT := len(p.T) > 0 || p.Alpha > 0
	switch {
	case m.plan == nil:
		return refuse("method", "there is no method %q; use %s", m.name, namesUnder(p.Cost))
	case !m.worksUnder(p.Cost):
		return refuse("method", "%s does not work under the cost %s; use %s", m.name, p.Cost.Name, namesUnder(p.Cost))
	case m.needsEqualWeights && !p.equalWeights():
		return refuse("weights",
			"%s needs equal weights; use multiset-enumeration or multiset-sampling for unequal ones", m.name)
	case asksForT && !p.Cost.Separable:
		return refuse("t",
			"no method has a t under the cost %s; leave out t and alpha, and use %s", p.Cost.Name, namesUnder(p.Cost))
	case m.anyAtoms && p.MaxAtoms > 0:
		return refuse("max_atoms",
			"%s cannot limit the number of atoms; use auto or %s with max_atoms", m.name, p.enumeration().name)
	case len(p.T) > 0 && p.Alpha > 0:
		return refuse("alpha", "alpha chooses t; give one of them, not both")
	case asksForT && m.orders == nil && m.name != auto:
		return refuse("t", "%s has no t; leave out t and alpha, or use %s", m.name, p.enumeration().name)
	case m.needsSupport && len(p.Support) == 0:
		return refuse("support", "%s needs its candidate points; give them as support", m.name)
	case !m.needsSupport && len(p.Support) > 0:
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
