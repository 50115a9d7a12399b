package jobs

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// OffersLevels reports whether the job has ended without the runs at t = 1 and 2 that Service.Levels would give.
func (j *Job) OffersLevels() bool {
	o := j.Options
	askedForNoLevel := (o.leavesMethodOpen() || o.Method == solver.Grid) && o.MaxAtoms == 0
	reachedTwo := slices.ContainsFunc(j.Runs, func(run Run) bool { return run.T != nil && *run.T >= 2 })
	solved := j.Best != nil && j.Ended()
	return solved && o.cost() == measure.W2 && askedForNoLevel && !reachedTwo && j.checkLevels() == nil
}

// checkLevels says why the job's inputs have no t = 1 and 2, at any size.
func (j *Job) checkLevels() error {
	weighty := slices.DeleteFunc(slices.Clone(j.Inputs), func(in Input) bool { return in.Weight == 0 })
	switch cost := j.Options.cost(); {
	case cost != measure.W2 && cost != measure.W1:
		return fault.New(fault.Invalid, "", "this job's cost is %s, and only w2 and w1 have methods with a t", cost)
	case cost == measure.W1 && j.Inputs[0].Dimension < 2:
		return fault.New(fault.Invalid, "", "under the cost w1, t is at most the dimension, and this job's is 1")
	case cost == measure.W2 && len(weighty) < 2:
		return fault.New(fault.Invalid, "", "t = 2 averages two inputs, and only one of this job's has a positive weight")
	}
	return nil
}

// forLevels returns the options of a barycenter at t = 1 and 2. They lose only what chooses other runs.
func (o Options) forLevels(name string) Options {
	o.Name = truncate(name, maxNameLength-20) + ", t = 1 and 2"
	o.Kind, o.Steps, o.Clusters = "", 0, 0
	o.T, o.Alpha, o.Compare = []int{1, 2}, 0, nil
	if slices.Contains([]solver.Method{solver.Exact, solver.Grid, solver.Hybrid, solver.Fixed}, o.Method) {
		o.Method = ""
	}
	o.Support, o.Neighbors = nil, 0
	return o
}

// Levels queues a job that runs t = 1 and 2 on another's inputs, or on a copy that is small enough to take seconds.
func (s *Service) Levels(ctx context.Context, id string) (*Job, error) {
	whole, err := s.Task(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := whole.checkLevels(); err != nil {
		return nil, err
	}
	whole.Tests, whole.TestMeasures, whole.Options = nil, nil, whole.Options.forLevels(whole.Name)
	whole.Demo = ""
	t, err := s.quickCopy(whole)
	if err != nil && whole.Options.cost() == measure.W2 {
		// Hundreds of inputs have too many pairs to enumerate, however small each is.
		whole.Options.Method = solver.MultisetSampling
		t, err = s.quickCopy(whole)
	}
	if err != nil {
		return nil, err
	}
	return s.SubmitTask(ctx, t, "")
}

// quickCopy returns the largest copy of a task that takes seconds, or else the smallest, unless that is refused.
func (s *Service) quickCopy(whole *Task) (*Task, error) {
	// Counting the candidates of more atoms would take seconds itself.
	const mostAtoms, mostWork = 40_000, 5 * time.Second
	t := new(*whole)
	for side := ingest.DefaultMaxSide; side >= 2; side = side * 3 / 4 {
		if t.atoms() <= mostAtoms {
			forecast, err := s.Forecast(t)
			if err == nil && forecast.Work <= mostWork {
				return t, nil
			}
		}
		t = whole.smaller(side)
	}
	_, err := s.Forecast(t)
	return t, err
}

func (t *Task) atoms() (atoms int) {
	for _, m := range slices.Concat(t.Measures, t.TestMeasures) {
		atoms += m.Len()
	}
	return atoms
}

// smaller returns a copy whose images have so many pixels a side. Other inputs in up to three dimensions are pooled
// in cells, which keeps the candidates few. Beyond that, they keep a sample of their atoms.
func (t *Task) smaller(side int) *Task {
	small := *t
	if canvas, images := t.canvas(); images == len(t.Inputs) {
		if side < canvas.Side() {
			small.Options.MaxSide = side
			small.shrink(side)
		}
		return &small
	}
	reduce, how := func(m measure.Measure) measure.Measure { return sampled(m, 4*side) }, fmt.Sprintf("at most %d of its atoms, drawn by their mass", 4*side)
	if t.Measures[0].Dim <= 3 {
		reduce, how = pooling(t.Measures, side), fmt.Sprintf("its mass pooled in %d cells along each axis", side)
	}
	small.Inputs, small.Measures, small.Listings = slices.Clone(t.Inputs), slices.Clone(t.Measures), make([]Listing, len(t.Inputs))
	inParallel(len(t.Inputs), func(i int) {
		m, in := reduce(t.Measures[i]), t.Inputs[i]
		small.Measures[i], small.Inputs[i] = m, Input{
			Name: in.Name + " (smaller copy)", Label: in.Label, Atoms: m.Len(), Dimension: m.Dim, Reading: "A copy with " + how + ".",
		}
	})
	small.Remedies, small.Warnings = nil, []string{"This job solves a smaller copy of each input, with " + how + ". Its objective and bounds are the copy's."}
	return &small
}

// pooling returns a function that moves each atom to the middle of its cell, in the box that holds all the measures.
func pooling(measures []measure.Measure, side int) func(measure.Measure) measure.Measure {
	dim := measures[0].Dim
	low, high := slices.Clone(measures[0].Point(0)), slices.Clone(measures[0].Point(0))
	for _, m := range measures {
		for point := range slices.Chunk(m.Coords, dim) {
			for a, x := range point {
				low[a], high[a] = min(low[a], x), max(high[a], x)
			}
		}
	}
	return func(m measure.Measure) measure.Measure {
		coords := slices.Clone(m.Coords)
		for point := range slices.Chunk(coords, dim) {
			for a, x := range point {
				if width := (high[a] - low[a]) / float64(side); width > 0 {
					point[a] = low[a] + (min(math.Floor((x-low[a])/width), float64(side-1))+0.5)*width
				}
			}
		}
		pooled, _ := measure.FromCoords(dim, coords, m.Masses) // They are a measure's.
		return pooled
	}
}

// sampled takes the atoms at which the running sum of the masses passes each of n evenly spaced marks.
func sampled(m measure.Measure, n int) measure.Measure {
	if m.Len() <= n {
		return m
	}
	marks, sum := make([]float64, m.Len()), 0.5
	for j, mass := range m.Masses {
		marks[j] = math.Floor(sum+mass*float64(n)) - math.Floor(sum)
		sum += mass * float64(n)
	}
	sample, _ := measure.FromCoords(m.Dim, m.Coords, marks) // The marks sum to n.
	return sample
}
