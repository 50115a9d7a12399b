package jobs

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// OffersLevels reports whether the job has ended without the runs at t = 1 and 2 that Service.Levels would give.
func (j *Job) OffersLevels() bool {
	return j.Best != nil && j.Ended() && len(j.Inputs) > 1 && j.Options.cost() == measure.W2 && leadsToGrid(j.Options.forSolver(Limits{})) &&
		!slices.ContainsFunc(j.Runs, func(run Run) bool { return run.T != nil && *run.T >= 2 })
}

// Levels queues a job that runs t = 1 and 2 on another's inputs, or on a copy that is small enough to take seconds.
func (s *Service) Levels(ctx context.Context, id string) (*Job, error) {
	whole, err := s.Task(ctx, id)
	if err != nil {
		return nil, err
	}
	old := whole.Options
	whole.Demo, whole.Tests, whole.TestMeasures = "", nil, nil
	whole.Options = Options{
		Name: truncate(whole.Name, maxNameLength-20) + ", t = 1 and 2", T: []int{1, 2},
		Weights: old.Weights, Standardize: old.Standardize, Options: old.Options,
	}
	t := new(*whole)
	for side := ingest.DefaultMaxSide; ; side = side * 3 / 4 {
		if t.atoms() <= levelsAtoms {
			forecast, err := s.Forecast(t)
			if err == nil && t.pricings(forecast) <= levelsPricings {
				return s.SubmitTask(ctx, t, "")
			}
		}
		if side < 2 {
			return nil, fault.New(fault.TooLarge, "", "there are too many measures for t = 2, however small each is; use the method subset-sampling")
		}
		t = whole.smaller(side)
	}
}

// These keep t = 2 to a few seconds.
const (
	levelsAtoms    = 40_000
	levelsPricings = 2e9
)

func (t *Task) atoms() (atoms int) {
	for _, m := range slices.Concat(t.Measures, t.TestMeasures) {
		atoms += m.Len()
	}
	return atoms
}

// pricings counts the pairs of a candidate and an atom. Past the plane, a search passes over ever fewer of them.
func (t *Task) pricings(forecast *solver.Forecast) (pairs float64) {
	for _, run := range forecast.Runs {
		pairs += float64(run.Candidates) * float64(t.atoms())
	}
	return pairs * max(1, math.Pow(float64(min(t.Measures[0].Dim, 8))/2, 3))
}

// smaller returns a copy whose images have so many pixels a side. Other inputs in up to three dimensions are pooled
// in cells, which keeps the candidates few. Beyond that, they keep a sample of their atoms.
func (t *Task) smaller(side int) *Task {
	small := *t
	if canvas, images := t.canvas(); images == len(t.Inputs) {
		if side < max(canvas.Width, canvas.Height) {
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
