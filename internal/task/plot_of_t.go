package task

import (
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// A plot of t shows how the objective falls from the order t = 1 to t = 2. A job that has no such runs offers a second
// job that makes them.

// OffersPlotOfT reports whether the job has ended without the runs at t = 1 and 2 that ForPlotOfT would give.
func (j *Job) OffersPlotOfT() bool {
	o := j.Options
	askedForNoT := (o.leavesMethodOpen() || o.Method == solver.Grid) && o.MaxAtoms == 0
	reachedTwo := slices.ContainsFunc(j.Runs, func(run Run) bool { return run.T != nil && *run.T >= 2 })
	solved := j.Best != nil && j.Ended()
	return solved && o.cost() == measure.W2 && askedForNoT && !reachedTwo && j.checkPlotOfT() == nil
}

// checkPlotOfT says why the job's inputs have no t = 1 and 2, at any size.
func (j *Job) checkPlotOfT() error {
	weighted := slices.DeleteFunc(slices.Clone(j.Inputs), func(in Input) bool { return in.Weight == 0 })
	switch cost := j.Options.cost(); {
	case cost != measure.W2 && cost != measure.W1:
		return fault.New(fault.Invalid, "", "this job's cost is %s, and only w2 and w1 have methods with a t", cost)
	case cost == measure.W1 && j.Inputs[0].Dimension < 2:
		return fault.New(fault.Invalid, "", "under the cost w1, t is at most the dimension, and this job's is 1")
	case cost == measure.W2 && len(weighted) < 2:
		return fault.New(fault.Invalid, "",
			"t = 2 averages two inputs, and only one of this job's has a positive weight")
	}
	return nil
}

// forPlotOfT returns the options of a barycenter at t = 1 and 2. They lose only what chooses other runs.
func (o Options) forPlotOfT(name string) Options {
	const roomForSuffix = 20
	o.Name = truncate(name, maxNameLength-roomForSuffix) + ", t = 1 and 2"
	o.Kind = ""
	for _, option := range AllOptions() {
		if !KindBarycenter.Takes(option.Name) {
			option.in(&o).SetZero()
		}
	}
	o.T = []int{1, 2}
	o.Alpha = 0
	o.Compare = nil
	methodsWithoutT := []solver.Method{solver.Exact, solver.Grid, solver.Hybrid, solver.Fixed}
	if slices.Contains(methodsWithoutT, o.Method) {
		o.Method = ""
	}
	o.Support = nil
	o.Neighbors = 0
	return o
}

// forecaster checks a task under a server's limits.
type forecaster func(*Task) (*solver.Forecast, error)

// ForPlotOfT returns the task that runs t = 1 and 2 on this one's inputs, or on a copy that takes only seconds.
func (t *Task) ForPlotOfT(forecastOf forecaster) (*Task, error) {
	if err := t.checkPlotOfT(); err != nil {
		return nil, err
	}
	whole := *t
	whole.Demo = ""
	whole.Tests, whole.TestMeasures = nil, nil
	whole.Options = t.Options.forPlotOfT(t.Name)
	quick, err := whole.quickCopy(forecastOf)
	if err != nil && whole.Options.cost() == measure.W2 {
		// Hundreds of inputs have too many pairs to enumerate, however small each is.
		whole.Options.Method = solver.MultisetSampling
		return whole.quickCopy(forecastOf)
	}
	return quick, err
}

// quickCopy returns the largest copy of the task that takes seconds, or else the smallest, unless that is refused.
func (t *Task) quickCopy(forecastOf forecaster) (*Task, error) {
	const (
		// Counting the candidates of more atoms would take seconds itself.
		mostAtoms = 40_000
		mostWork  = 5 * time.Second
	)
	copied := new(*t)
	for side := ingest.DefaultMaxSide; side >= 2; side = side * 3 / 4 {
		if copied.atoms() <= mostAtoms {
			forecast, err := forecastOf(copied)
			if err == nil && forecast.Work <= mostWork {
				return copied, nil
			}
		}
		copied = t.smaller(side)
	}
	_, err := forecastOf(copied)
	return copied, err
}
