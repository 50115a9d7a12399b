package jobs

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// The names of a job's stored parts. Those that end in a slash are followed by an index.
const (
	inputPart      = "input/"
	testPart       = "test/"
	listingPart    = "listing/"
	barycenterPart = "barycenter/"
	plansPart      = "plans/"
	historyPart    = "history"
	costMatrixPart = "cost-matrix"
	livePart       = "live"
)

// indexed pads the index, so that names sort as indices do.
func indexed(prefix string, index int) string { return fmt.Sprintf("%s%09d", prefix, index) }

// blockName names a block of a run's plans. Those of a distance are stored as run 0's.
func blockName(run, block int) string {
	if block == 0 {
		return indexed(plansPart, run)
	}
	return indexed(indexed(plansPart, run)+"/", block)
}

// inputParts returns what is stored when a job is accepted.
func (t *Task) inputParts() ([]store.Part, error) {
	parts, err := t.summaryParts(t.Job, interim)
	parts = slices.Concat(parts, measureParts(inputPart, t.Measures), measureParts(testPart, t.TestMeasures), t.costMatrixParts())
	for i, listing := range t.Listings {
		if listing.Rows != nil || listing.Bins != nil {
			parts = append(parts, store.Part{Name: indexed(listingPart, i), Data: encodeListing(listing)})
		}
	}
	return parts, err
}

func measureParts(prefix string, measures []measure.Measure) []store.Part {
	parts := make([]store.Part, len(measures))
	inParallel(len(parts), func(i int) { parts[i] = store.Part{Name: indexed(prefix, i), Data: encodeMeasure(measures[i])} })
	return parts
}

// runParts returns what turns the stored runs, saved, into those of an outcome.
func runParts(runs, saved []solver.Run) (parts []store.Part) {
	for i := range max(len(runs), len(saved)) {
		var barycenter []byte
		var blocks []store.Part
		if i < len(runs) {
			if i < len(saved) && isSameRun(runs[i], saved[i]) {
				continue
			}
			barycenter, blocks = encodeMeasure(runs[i].Barycenter), planParts(i, runs[i].Plans)
		}
		// A classification keeps only the best of each class's runs. What it leaves over is deleted.
		for i < len(saved) && len(blocks) < blocksOf(saved[i].Plans) {
			blocks = append(blocks, store.Part{Name: blockName(i, len(blocks))})
		}
		parts = append(append(parts, store.Part{Name: indexed(barycenterPart, i), Data: barycenter}), blocks...)
	}
	return parts
}

func isSameRun(a, b solver.Run) bool {
	return slices.Equal(a.Barycenter.Coords, b.Barycenter.Coords) && slices.Equal(a.Barycenter.Masses, b.Barycenter.Masses) &&
		slices.EqualFunc(a.Plans, b.Plans, func(p, q transport.Plan) bool {
			return slices.Equal(p.Mass, q.Mass) && slices.Equal(p.From, q.From) && slices.Equal(p.To, q.To)
		})
}

// resultParts returns the summary of an outcome, and the data of those of its runs that differ from the saved ones.
func (t *Task) resultParts(outcome *Outcome, saved []solver.Run, stage stage) ([]store.Part, error) {
	parts, err := t.summaryParts(outcome.Job, stage)
	if err != nil {
		return nil, err
	}
	parts = append(parts, runParts(outcome.Runs, saved)...)
	if outcome.Plan != nil {
		parts = append(parts, planParts(0, []transport.Plan{*outcome.Plan})...)
	}
	if len(outcome.History) > 0 {
		parts = append(parts, store.Part{Name: historyPart, Data: encodeHistory(outcome.History)})
	}
	return parts, nil
}

func (t *Task) reportOf(news *update, saved []solver.Run) (store.Report, error) {
	progress, err := json.Marshal(news.progress)
	report := store.Report{Progress: string(progress), Advanced: news.finished != nil}
	if err == nil && news.finished != nil {
		report.Parts, err = t.resultParts(news.finished, saved, interim)
	}
	if news.live != nil {
		report.Parts = append(report.Parts, store.Part{Name: livePart, Data: encodeMeasure(*news.live)})
	}
	if len(news.history) > 0 {
		report.Parts = append(report.Parts, store.Part{Name: historyPart, Data: encodeHistory(news.history)})
	}
	return report, err
}

// Task returns a stored job's inputs and options.
func (s *Service) Task(ctx context.Context, id string) (*Task, error) {
	if !idPattern.MatchString(id) {
		return nil, store.ErrNoJob
	}
	t, _, err := s.loadTask(ctx, id)
	if err == nil {
		t.Listings, err = s.Listings(ctx, &t.Job)
	}
	return t, err
}

// loadTask returns a stored job's task, and the job with the results that it has so far.
func (s *Service) loadTask(ctx context.Context, id string) (*Task, Job, error) {
	data, err := s.store.Part(ctx, id, store.SummaryPart)
	if err != nil {
		return nil, Job{}, err
	}
	stored, err := decodeSummary(data)
	if err != nil {
		return nil, Job{}, err
	}
	job := stored.Job
	if err := reserveMeasures(ctx, job.InputBytes()); err != nil {
		return nil, job, err
	}
	t := &Task{
		Job: Job{
			ID: id, Name: job.Name, Kind: job.Kind, Demo: job.Demo, Options: job.Options, Axes: job.Axes, Scales: job.Scales, Bins: job.Bins,
			Files: job.Files, TestFiles: job.TestFiles,
			Inputs: job.Inputs, Tests: job.Tests, Runs: []Run{}, Warnings: job.Warnings[:stored.InputWarnings], Remedies: job.Remedies,
		},
		limits: Limits{Candidates: stored.MaxCandidates, TimeLimit: time.Duration(stored.MaxSeconds * float64(time.Second))},
	}
	if t.Measures, err = s.measures(ctx, id, inputPart, len(job.Inputs)); err == nil {
		t.TestMeasures, err = s.measures(ctx, id, testPart, len(job.Tests))
	}
	return t, job, err
}

// loadFinished returns the runs that earlier attempts finished.
func (s *Service) loadFinished(ctx context.Context, id string, job Job) (Outcome, error) {
	outcome := Outcome{Job: job}
	for i := range job.Runs {
		run := job.Runs[i].forSolver()
		var err error
		if run.Barycenter, err = load(ctx, s, id, indexed(barycenterPart, i), decodeMeasure); err != nil {
			return outcome, err
		}
		plans, err := s.plans(ctx, id, i)
		for p := 0; p < plans.Len() && err == nil; p++ {
			run.Plans = append(run.Plans, transport.Plan{})
			run.Plans[p], err = plans.Whole(p)
		}
		if err != nil {
			return outcome, err
		}
		outcome.Runs = append(outcome.Runs, run)
	}
	return outcome, nil
}

func (s *Service) plans(ctx context.Context, id string, run int) (Plans, error) {
	return decodePlans(func(block int) ([]byte, error) { return s.store.Part(ctx, id, blockName(run, block)) })
}

func load[T any](ctx context.Context, s *Service, id, name string, decode func([]byte) (T, error)) (T, error) {
	data, err := s.store.Part(ctx, id, name)
	if err != nil {
		var none T
		return none, err
	}
	return decode(data)
}

// measures returns the first count parts with a prefix.
func (s *Service) measures(ctx context.Context, id, prefix string, count int) ([]measure.Measure, error) {
	if count == 0 {
		return nil, nil
	}
	parts, err := s.store.Parts(ctx, id, prefix)
	if err != nil {
		return nil, err
	}
	if len(parts) < count {
		return nil, store.ErrNoJob
	}
	measures, errs := make([]measure.Measure, count), make([]error, count)
	inParallel(count, func(i int) { measures[i], errs[i] = decodeMeasure(parts[i].Data) })
	return measures, cmp.Or(errs...)
}
