package solver

import (
	"time"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Status says why a run ended.
type Status string

const (
	// Optimal means that the run's objective and its bound met within Options.Tolerance.
	Optimal Status = "optimal"
	// Converged means that the run stopped improving before its bounds met.
	Converged Status = "converged"
	// TimeLimit means that the run used up its time.
	TimeLimit Status = "time_limit"
	// Cancelled means that the context was cancelled.
	Cancelled Status = "cancelled"
)

// GuaranteeKind says in which sense a Guarantee holds.
type GuaranteeKind string

const (
	// WorstCase holds for every input.
	WorstCase GuaranteeKind = "worst-case"
	// Expected holds on average over the draws, and says nothing of one draw.
	Expected GuaranteeKind = "expected"
)

// Guarantee bounds the optimum over a run's candidates by Ratio times the unrestricted optimum.
type Guarantee struct {
	Ratio float64
	Kind  GuaranteeKind
}

// NoT is the T of a run whose method has no t.
const NoT = -1

// Run is a feasible barycenter, and what is known about it.
type Run struct {
	Method Method
	T      int
	Status Status
	// Candidates is the number of distinct points that the run could choose from.
	Candidates int
	Barycenter measure.Measure
	// Objective is the weighted sum of Distances: F(Barycenter), unless ApproximatePlans is set.
	Objective float64
	// Distances are the costs of Plans, which move Barycenter to each input.
	Distances []float64
	Plans     []transport.Plan
	// ApproximatePlans says that the plans are feasible, but not proven optimal. F(Barycenter) then lies between
	// LowerBound and Objective. It is never set for the methods of the paper.
	ApproximatePlans bool
	// RestrictedBound is proven to be at most the optimum over the run's candidates.
	RestrictedBound float64
	// LowerBound is the best bound on the unrestricted optimum that was proven when the run ended.
	LowerBound float64
	// Guarantee is nil where none holds.
	Guarantee *Guarantee
	// Sample is a sampling run's winning draw: indices of measures, or of the coordinates kept together.
	Sample []int
	// Draws holds the objective of each of a sampling run's draws.
	Draws   []float64
	Elapsed time.Duration
}

// elapsed adds up the time of runs.
func elapsed(runs []Run) (total time.Duration) {
	for _, run := range runs {
		total += run.Elapsed
	}
	return total
}

// Bounds enclose the optimum at one moment of a solve.
type Bounds struct {
	Elapsed time.Duration
	// Objective is that of the best barycenter so far.
	Objective float64
	// LowerBound is proven to be at most the unrestricted optimum or, with Options.MaxAtoms, at most the
	// cost of every barycenter of that many atoms.
	LowerBound float64
}

// Gap returns (Objective − LowerBound) / Objective, or 0 where the objective is 0.
func (b Bounds) Gap() float64 {
	if b.Objective == 0 {
		return 0
	}
	return max(0, b.Objective-b.LowerBound) / b.Objective
}

// Result is the answer to a Problem.
type Result struct {
	// Runs is never empty.
	Runs []Run
	// Best is the index of the run with the least objective.
	Best int
	// Bounds are the final ones.
	Bounds
	// History lists the bounds each time that one improved.
	History []Bounds
	// Interrupted is TimeLimit or Cancelled if the solve was cut short, and otherwise empty.
	Interrupted Status
	// Stalled says that Auto stopped above its target gap because neither bound still moved. More time would not help.
	Stalled bool
}

// Progress describes a solve that is under way.
type Progress struct {
	// Stage says in a few words what is being done.
	Stage string
	// Fraction is a rough share of the work that is done, from 0 to 1. It never falls.
	Fraction float64
	// Bounds are those of the problem in hand. They are zero while there is none, as in Distances.
	Bounds
	// Barycenter is set when it is better than every one reported before for the problem in hand.
	Barycenter *measure.Measure
	// Preview is a rough barycenter that is only good for a picture: it has no plans, and Bounds are not its own.
	Preview *measure.Measure
	// Finished is set when a run has ended by itself. Options.Resume takes these back.
	Finished *Run
	// EarlyBound is a lower bound that is proven while there is no barycenter yet, and so no Bounds.
	EarlyBound float64
}
