package task

import (
	"cmp"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
)

// Forecast checks the task under a server's limits, fits its images to them, and describes its runs. It refuses a task
// that needs more than a worker's memory, in bytes.
func (t *Task) Forecast(limits Limits, workerMemory int64) (*solver.Forecast, error) {
	t.Limits = limits
	if err := t.Options.Validate(limits); err != nil {
		return nil, err
	}
	forecast, err := t.fit()
	if err != nil {
		return nil, err
	}
	if forecast.Bytes > workerMemory {
		return nil, RefuseMemory(forecast.Bytes, workerMemory, t.waysToFit(workerMemory)...)
	}
	return forecast, nil
}

// Estimate describes a task by its forecast.
func (t *Task) Estimate(forecast *solver.Forecast) *Estimate {
	estimate := &Estimate{
		Name:        t.Name,
		Kind:        t.Kind,
		Warnings:    append(t.Warnings, forecast.Warnings...),
		Remedies:    t.Remedies,
		Inputs:      t.Inputs,
		Tests:       t.Tests,
		Runs:        []PlannedRun{},
		MemoryBytes: forecast.Bytes,
	}
	for _, run := range forecast.Runs {
		estimate.Runs = append(estimate.Runs, PlannedRun{
			Method:     run.Method,
			T:          optionalT(run.T),
			Candidates: run.Candidates,
			Guarantee:  (*Guarantee)(run.Guarantee),
			Optional:   run.Optional,
			Label:      run.Label,
		})
	}
	return estimate
}

// TimeLimit is how long the task may be solved.
func (t *Task) TimeLimit() time.Duration { return t.Options.timeLimit(t.Limits) }

// Estimate describes a job that has not been created.
type Estimate struct {
	Name        string          `json:"name"`
	Kind        Kind            `json:"kind"`
	Warnings    []string        `json:"warnings"`
	Remedies    []ingest.Remedy `json:"remedies,omitempty" doc:"Options that would read the files in the other way, or at the larger size, of which a warning speaks."`
	Inputs      []Input         `json:"inputs"`
	Tests       []Input         `json:"tests,omitempty"`
	Runs        []PlannedRun    `json:"runs"`
	MemoryBytes int64           `json:"memory_bytes" doc:"The estimated peak."`
}

// PlannedRun is a run that has not started.
type PlannedRun struct {
	Method     solver.Method `json:"method"`
	T          *int          `json:"t"`
	Candidates int           `json:"candidates" doc:"At most this many; 0 where they are found on demand."`
	Guarantee  *Guarantee    `json:"guarantee" doc:"Null where none holds."`
	Optional   bool          `json:"optional" doc:"auto skips the run once its target gap is proven."`
	Label      string        `json:"label,omitempty"`
}

// plan checks the task as the solver will, and completes its job.
func (t *Task) plan() (*solver.Forecast, error) {
	t.Kind = t.Options.Kind.Traits().Kind
	t.Runs = []Run{}
	t.CreatedAt = time.Now().UTC().Truncate(time.Microsecond)
	t.Name = cmp.Or(t.Options.Name, defaultName(t.Inputs))
	t.labelTestsByFolder()
	if len(t.TestMeasures) > 0 && !t.Kind.Takes("tests") {
		return nil, fault.New(fault.Invalid, "tests",
			"only a %s has tests; set kind to %[1]s, or leave them out", KindsTaking("tests")[0])
	}
	if n := len(t.Options.Weights); n > 0 && n != len(t.Measures) {
		return nil, fault.New(fault.Invalid, "weights",
			"there are %d weights for %d measures; give one for each measure or for each file, or none",
			n, len(t.Measures))
	}
	if err := t.checkCost(); err != nil {
		return nil, err
	}
	t.Bins = t.CostMatrix.Bins
	t.Scales = nil
	if t.Options.Standardize {
		t.Scales = pooledDeviations(t.Measures)
	}
	forecast, err := t.Kind.find().forecast(t.forSolver(), t.solverOptions())
	if err != nil {
		return nil, Explain(err)
	}
	if forecast.GridWork > 0 {
		// The grid method needs so little memory that the inputs count beside it: once as they were read, and once as
		// they are loaded. So do the buffers that save its result.
		const mostBuffers = 16 << 20
		inputs := int64(8 * t.atoms() * (t.Measures[0].Dim + 1))
		forecast.Bytes += 2*inputs + min(4*inputs, mostBuffers)
	}
	forecast.Bytes += summaryBytes(len(t.Inputs)+len(t.Tests)) + savingBytes(t.atoms())
	t.normaliseWeights()
	return forecast, nil
}

// warnOfPlan adds the forecast's warnings, and counts them in PlanWarnings.
func (t *Task) warnOfPlan(forecast *solver.Forecast) {
	t.Warnings = append(slices.Clip(t.Warnings), forecast.Warnings...)
	t.PlanWarnings += len(forecast.Warnings)
}
