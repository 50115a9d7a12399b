package solver

import (
	"cmp"
	"math"
	"time"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/measure"
)

// Method names a way to choose the candidates: the points at which the barycenter may have atoms.
type Method string

// The methods. Algorithm numbers are those of Wang and Xie, "Closing the Gap".
const (
	// Auto picks its runs from the input, and stops once Options.TargetGap is proven.
	Auto Method = "auto"
	// MultisetSampling draws t measures by weight, and averages one atom from each draw (Algorithm 1).
	MultisetSampling Method = "multiset-sampling"
	// MultisetEnumeration takes the averages of any t atoms (Algorithm 2).
	MultisetEnumeration Method = "multiset-enumeration"
	// SubsetSampling draws t distinct measures of equal weight, and averages an atom from each (Algorithm 3).
	SubsetSampling Method = "subset-sampling"
	// SubsetEnumeration takes the averages of atoms from any t distinct measures (Algorithm 4).
	SubsetEnumeration Method = "subset-enumeration"
	// Hybrid solves t = 1, then adds midpoints near that solution's atoms (section 5.3).
	Hybrid Method = "hybrid"
	// SubspaceSampling, for W1, keeps d−t drawn coordinates of an atom and mixes the rest (Algorithm 5).
	SubspaceSampling Method = "subspace-sampling"
	// SubspaceEnumeration, for W1, does so for every choice of coordinates (Algorithm 6).
	SubspaceEnumeration Method = "subspace-enumeration"
	// Fixed takes Options.Support.
	Fixed Method = "fixed"
	// Exact searches all of space.
	Exact Method = "exact"
	// Grid, for W2 in two or three dimensions, climbs the dual on a lattice. Its plans are not proven optimal.
	Grid Method = "grid"
	// Refine names the run that moves another run's atoms off its candidates. Ask for it with Options.Refine.
	Refine Method = "refine"
)

// The values that zero fields of Options stand for.
const (
	DefaultRepeats       = 10
	DefaultNeighbors     = method.DefaultNeighbors
	DefaultTolerance     = 1e-4
	DefaultTargetGap     = 0.01
	DefaultMaxCandidates = 2_000_000
)

// Options say how to solve a problem. The zero value is Auto, on every core, without a time limit.
type Options struct {
	Method Method
	// T gives one run for each value. Without T or Alpha, t is 1 and 2 where they fit.
	T []int
	// Alpha, if positive, chooses the smallest t whose guarantee is at most 1 + Alpha.
	Alpha float64
	// Seed fixes the draws of the sampling methods.
	Seed uint64
	// Repeats is the number of draws, of which the best is the run.
	Repeats int
	// Neighbors is the number of nearest atoms that Hybrid takes from each measure. If it is 0, Hybrid takes as many
	// as fit MaxCandidates, up to DefaultNeighbors.
	Neighbors int
	// Support lists the candidates of Fixed.
	Support [][]float64
	// CostMatrix gives the costs of measure.Matrix, and is empty under any other cost. The call does not change it.
	CostMatrix measure.CostMatrix
	// MaxAtoms, if positive, limits the number of the barycenter's atoms.
	MaxAtoms int
	// Refine adds a last run, after any method, that moves the atoms of the best one off its candidates.
	Refine bool
	// Tolerance is the relative gap between its own two bounds at which a run stops.
	Tolerance float64
	// TargetGap is the proven relative gap to the unrestricted optimum at which Auto stops. Under W2 Auto also
	// asks that much of the objective without the spread of the inputs' means. A gap below the default raises its
	// budgets of work.
	TargetGap float64
	// TimeLimit, if positive, ends the solve with the best barycenter so far.
	TimeLimit time.Duration
	// MaxCandidates refuses a run that could have more candidates.
	MaxCandidates int
	// Threads is the most cores to use. The answer does not depend on it.
	Threads int
	// Progress, if set, is called at the start and end of each run, and some times a second in between.
	// Calls never overlap, and the solve waits for each.
	Progress func(Progress)
	// Resume lists, in order, the runs that Progress.Finished reported in an interrupted call with the same
	// problem and options. They are kept, and not solved again.
	Resume []Run

	// table is CostMatrix, checked, for all the problems of one call.
	table *ground.Table
}

const (
	maxRepeats = 1000
	// minTolerance leaves room for the bounds' allowance for rounding.
	minTolerance = 1e-12
)

func (o Options) withDefaults() Options {
	o.Method = cmp.Or(o.Method, Auto)
	if o.Method == Auto && len(o.Support) > 0 {
		o.Method = Fixed
	}
	o.Repeats = cmp.Or(o.Repeats, DefaultRepeats)
	o.Tolerance = cmp.Or(o.Tolerance, DefaultTolerance)
	o.TargetGap = cmp.Or(o.TargetGap, DefaultTargetGap)
	o.MaxCandidates = cmp.Or(o.MaxCandidates, DefaultMaxCandidates)
	return o
}

func (o Options) checkRanges() error {
	ranges := []struct {
		field            string
		value, low, high float64
	}{
		{"alpha", o.Alpha, 0, math.MaxFloat64},
		{"repeats", float64(o.Repeats), 1, maxRepeats},
		{"neighbors", float64(o.Neighbors), 0, math.MaxFloat64},
		{"max_atoms", float64(o.MaxAtoms), 0, math.MaxFloat64},
		{"tolerance", o.Tolerance, minTolerance, 1},
		{"target_gap", o.TargetGap, 0, 1},
		{"time_limit", o.TimeLimit.Seconds(), 0, math.MaxFloat64},
	}
	for _, r := range ranges {
		switch {
		case r.value >= r.low && r.value <= r.high:
		case r.high == math.MaxFloat64:
			return refuse(r.field, "it is %g; it must be finite and positive", r.value)
		default:
			return refuse(r.field, "it is %g; it must be from %g to %g", r.value, r.low, r.high)
		}
	}
	return nil
}
