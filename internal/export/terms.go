package export

import (
	"cmp"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Terms name the transport costs under one ground cost.
type Terms struct {
	// Symbol stands for a transport cost. Root stands for its square root, where that is the distance.
	Symbol, Root string
	// Ground says what moving a unit of mass costs.
	Ground string
}

// TermsOf returns the terms of a cost, which is w2 if it is empty.
func TermsOf(cost measure.Cost) Terms {
	switch cost {
	case measure.W1:
		return Terms{Symbol: "W1", Ground: "the ℓ1 distance"}
	case measure.Euclidean:
		return Terms{Symbol: "W1", Ground: "the Euclidean distance"}
	case measure.Geographic:
		return Terms{Symbol: "W2²", Root: "W2", Ground: "the squared great-circle distance in km"}
	case measure.Matrix:
		return Terms{Symbol: "OT", Ground: "the matrix's entry"}
	default:
		return Terms{Symbol: "W2²", Root: "W2", Ground: "the squared distance"}
	}
}

// Quantity is a way to give a transport cost: as it is, or as its root.
type Quantity struct {
	Symbol string
	// Unit is empty where the inputs do not name one.
	Unit   string
	IsRoot bool
}

// Quantities returns a job's transport cost under a ground cost, and then its root where that is the distance.
func Quantities(job *task.Job, cost measure.Cost) []Quantity {
	terms := TermsOf(cost)
	length := LengthUnit(job, cost)
	if terms.Root == "" {
		return []Quantity{{Symbol: terms.Symbol, Unit: length}}
	}
	square := Quantity{Symbol: terms.Symbol}
	if length != "" {
		square.Unit = length + "²"
	}
	return []Quantity{square, {Symbol: terms.Root, Unit: length, IsRoot: true}}
}

// Of converts a transport cost.
func (q Quantity) Of(cost float64) float64 {
	if q.IsRoot {
		return math.Sqrt(cost)
	}
	return cost
}

// Title heads a column or an axis.
func (q Quantity) Title() string {
	if q.Unit == "" {
		return q.Symbol
	}
	return q.Symbol + " (" + q.Unit + ")"
}

// WithUnit puts the unit after a number.
func (q Quantity) WithUnit(number string) string {
	if q.Unit == "" {
		return number
	}
	return number + "\u00a0" + q.Unit
}

// LengthUnit returns the unit of a job's lengths under a cost, or nothing unless all its inputs name the same.
func LengthUnit(job *task.Job, cost measure.Cost) string {
	if cost == measure.Geographic {
		return "km"
	}
	if job.Options.Standardize || !AreVolumes(job.Inputs) {
		return ""
	}
	unit := job.Inputs[0].Volume.Unit
	if slices.ContainsFunc(job.Inputs, func(in task.Input) bool { return in.Volume.Unit != unit }) {
		return ""
	}
	return unit
}

// CostOf returns the cost that a job asks for.
func CostOf(job *task.Job) measure.Cost { return cmp.Or(job.Options.Cost, measure.W2) }

// IsOpenSearch reports whether a run of the method exact ended too far from its bound to be called so.
func IsOpenSearch(run task.Run) bool {
	const widestGap = 1e-3
	return run.Method == solver.Exact && run.Gap > widestGap
}
