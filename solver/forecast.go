package solver

import (
	"math"
	"slices"
	"time"

	"github.com/barycenter/barycenter/solver/internal/method"
)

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

// optionalShare is about how much of the optional steps' work is done. Most calls prove their gap before the last.
const optionalShare = 0.25

// forecast describes the steps, with the memory of the largest.
func forecast(p *method.Problem, steps []method.Step) *Forecast {
	f := &Forecast{}
	onGrid := method.StartsOnGrid(steps)
	for _, s := range steps {
		f.Runs = append(f.Runs, PlannedRun{
			Method: Method(s.Method), T: s.T, Candidates: int(min(s.Size, math.MaxInt32)),
			Guarantee: guarantee(s), Optional: s.Optional,
		})
		if s.Warning != "" {
			f.Warnings = append(f.Warnings, s.Warning)
		}
		f.Bytes = max(f.Bytes, int64(p.Bytes(s)))
		// An exact step makes up for a rough one before it, and the grid for any after it.
		stillRough := f.Rough && s.Method != method.Exact
		f.Rough = stillRough || (p.Rough(s) && !onGrid)
		work := p.Work(s)
		switch {
		case s.Method == method.Grid:
			addWork(&f.Work, work)
			addWork(&f.GridWork, work)
		case s.Optional:
			addWork(&f.OptionalWork, optionalShare*work)
		case onGrid: // The grid has given the answer already.
			addWork(&f.OptionalWork, work)
		default:
			addWork(&f.Work, work)
		}
	}
	return f
}
