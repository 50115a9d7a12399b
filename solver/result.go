package solver

import (
	"slices"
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

// Forecast describes the work that a call would do.
type Forecast struct {
	Runs []PlannedRun
	// Bytes estimates the peak memory.
	Bytes int64
	// Work estimates the processor time of what the call is sure to do, over all cores. It comes from the inputs' sizes
	// and no clock, and may be off by a factor of a few. It ignores the time limit.
	Work time.Duration
	// GridWork is the grid method's part of Work. It grows only in proportion to the atoms, and the rest faster.
	GridWork time.Duration
	// OptionalWork is what the call is likely to add once it has an answer: to narrow the gap, to refine, or to plot t.
	OptionalWork time.Duration
	// Rough says that the inputs are too large for Auto's exact transports, and that the grid method does not apply.
	// The proven gap may then stay wide.
	Rough bool
	// Warnings say where a default was changed to fit the limits. They are fit to show to a user.
	Warnings []string
}

// add takes in a part of the call that follows the others, and so may reuse their memory.
func (f *Forecast) add(part *Forecast) {
	f.Runs = append(f.Runs, part.Runs...)
	f.Bytes = max(f.Bytes, part.Bytes)
	f.Rough = f.Rough || part.Rough
	for _, warning := range part.Warnings {
		if !slices.Contains(f.Warnings, warning) {
			f.Warnings = append(f.Warnings, warning)
		}
	}
	addWork(&f.Work, float64(part.Work))
	addWork(&f.GridWork, float64(part.GridWork))
	addWork(&f.OptionalWork, float64(part.OptionalWork))
}

// addWork takes nanoseconds. The sum stops at a year, which leaves callers room to calculate with it.
func addWork(sum *time.Duration, work float64) {
	const year = 365 * 24 * time.Hour
	*sum = time.Duration(min(float64(*sum)+work, float64(year)))
}

// PlannedRun is a run that has not started.
type PlannedRun struct {
	Method Method
	T      int
	// Candidates is an upper bound on their number, or 0 where they are found on demand.
	Candidates int
	Guarantee  *Guarantee
	// Optional marks a run that Auto skips once its target gap is proven.
	Optional bool
	// Label is the run's class, in a classification.
	Label string
}
