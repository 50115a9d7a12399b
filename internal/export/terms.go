package export

import (
	"cmp"

	"github.com/barycenter/barycenter/internal/jobs"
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

// CostOf returns the cost that a job asks for.
func CostOf(job *jobs.Job) measure.Cost { return cmp.Or(job.Options.Cost, measure.W2) }

// IsOpenSearch reports whether a run of the method exact ended too far from its bound to be called so.
func IsOpenSearch(run jobs.Run) bool {
	const widestGap = 1e-3
	return run.Method == solver.Exact && run.Gap > widestGap
}
