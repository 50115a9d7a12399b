package task

import (
	"context"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/solver"
)

// Kind says what a job computes. Empty stands for the default.
type Kind string

// kinds has the default first.
var kinds = []kind{barycenterKind{}, distancesKind{}, classificationKind{}, interpolationKind{}, clusteringKind{}}

// kind is all that sets one Kind apart.
type kind interface {
	traits() Traits
	// forecast checks the task as solve will, and describes its runs.
	forecast(*Task, solver.Options) (*solver.Forecast, error)
	// solve adds the results to an outcome that has none.
	solve(context.Context, *solving, solver.Options, *Outcome) error
}

// Traits is what the rest of the program knows of a kind.
type Traits struct {
	Kind Kind
	// Fields names the fields of a request that this kind takes, among those that not every kind does.
	Fields []string
	// HasBarycenters tells that the job has runs, each with a barycenter.
	HasBarycenters bool
	// HasBest tells that the runs are rival answers to one problem. Otherwise each is a piece of the answer.
	HasBest bool
	// WeighsByClass tells that weights sum to 1 within each label, and not over all inputs.
	WeighsByClass bool
}

// solverFields are the Fields of every kind that solves barycenters by any method.
var solverFields = []string{
	"method", "t", "alpha", "max_atoms", "refine", "repeats", "seed", "neighbors", "support", "target_gap", "tolerance",
}

// Traits describes the kind. Of one that is not known, it has only the name.
func (k Kind) Traits() Traits {
	if found := k.find(); found != nil {
		return found.traits()
	}
	return Traits{Kind: k}
}

// find returns nil for a kind that is not known.
func (k Kind) find() kind {
	if k == "" {
		return kinds[0]
	}
	for _, known := range kinds {
		if known.traits().Kind == k {
			return known
		}
	}
	return nil
}

// Takes reports whether the kind has a use for a field of a request.
func (k Kind) Takes(field string) bool {
	takers := KindsTaking(field)
	return takers == nil || slices.Contains(takers, string(k.Traits().Kind))
}

// KindsTaking names the kinds that have a use for a field, or none if all do.
func KindsTaking(field string) []string {
	return kindNames(func(t Traits) bool { return slices.Contains(t.Fields, field) })
}

// kindNames names the kinds that pass a test. Without one, it names them all.
func kindNames(keep func(Traits) bool) (names []string) {
	for _, k := range kinds {
		if traits := k.traits(); keep == nil || keep(traits) {
			names = append(names, string(traits.Kind))
		}
	}
	return names
}

// TransformSchema lists the kinds in the OpenAPI document.
func (Kind) TransformSchema(_ huma.Registry, schema *huma.Schema) *huma.Schema {
	for _, name := range kindNames(nil) {
		schema.Enum = append(schema.Enum, name)
	}
	return schema
}

// Kinds names every kind, with the default first.
func Kinds() []string { return kindNames(nil) }
