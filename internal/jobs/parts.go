package jobs

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver/measure"
)

// The names of a job's stored parts. Those that end in a slash are followed by an index.
const (
	inputPart      = "input/"
	testPart       = "test/"
	barycenterPart = "barycenter/"
	plansPart      = "plans/"
	historyPart    = "history"
	livePart       = "live"
)

// indexed pads the index, so that names sort as indices do.
func indexed(prefix string, index int) string { return fmt.Sprintf("%s%09d", prefix, index) }

const summaryFormat = 1

// summary is the stored form of a Job. The store's own columns replace its state.
type summary struct {
	Format        int     `json:"format"`
	MaxCandidates int     `json:"max_candidates"`
	MaxSeconds    float64 `json:"max_seconds"`
	// InputWarnings counts the first warnings, which came from reading the inputs.
	InputWarnings int   `json:"input_warnings"`
	Stage         stage `json:"stage"`
	Job           Job   `json:"job"`
}

// stage tells the runs that are kept for resuming a job from its results.
type stage string

const (
	interim stage = "interim"
	final   stage = "final"
)

func (t *Task) encodeSummary(job Job, stage stage) ([]byte, error) {
	return json.Marshal(summary{summaryFormat, t.limits.Candidates, t.limits.TimeLimit.Seconds(), len(t.Warnings), stage, job})
}

func decodeSummary(data []byte) (summary, error) {
	var s summary
	if err := json.Unmarshal(data, &s); err != nil || s.Format != summaryFormat {
		return s, errDamaged
	}
	return s, nil
}

func jobOf(record store.Record) (*Job, error) {
	s, err := decodeSummary(record.Summary)
	if err != nil {
		return nil, err
	}
	job := &s.Job
	job.ID, job.Status, job.Attempts, job.Revision = record.ID, record.Status, record.Attempts, record.Revision
	job.QueuePosition, job.CreatedAt, job.StartedAt, job.FinishedAt = record.Position, record.Created, record.Started, record.Finished
	// Until the end, the other kinds' runs are not yet classes or frames.
	if s.Stage == interim && !job.Kind.Traits().HasBest {
		job.Runs = []Run{}
	}
	if record.Status == Failed {
		job.Error = &record.Failure
	}
	if record.Status == Running {
		job.Progress = &Progress{Stage: "starting"}
	}
	if record.Progress != "" {
		err = json.Unmarshal([]byte(record.Progress), &job.Progress)
	}
	return job, err
}

// inputParts returns what is stored when a job is accepted.
func (t *Task) inputParts() ([]store.Part, error) {
	data, err := t.encodeSummary(t.Job, interim)
	parts := []store.Part{{Name: store.SummaryPart, Data: data}}
	for i, m := range t.Measures {
		parts = append(parts, store.Part{Name: indexed(inputPart, i), Data: encodeMeasure(m)})
	}
	for i, m := range t.TestMeasures {
		parts = append(parts, store.Part{Name: indexed(testPart, i), Data: encodeMeasure(m)})
	}
	return parts, err
}

// resultParts returns the summary of an outcome, and the data of its runs from the index first on.
func (t *Task) resultParts(outcome *Outcome, first int, stage stage) ([]store.Part, error) {
	data, err := t.encodeSummary(outcome.Job, stage)
	if err != nil {
		return nil, fmt.Errorf("encoding the result: %w", err)
	}
	parts := []store.Part{{Name: store.SummaryPart, Data: data}}
	for i := first; i < len(outcome.Runs); i++ {
		parts = append(parts,
			store.Part{Name: indexed(barycenterPart, i), Data: encodeMeasure(outcome.Runs[i].Barycenter)},
			store.Part{Name: indexed(plansPart, i), Data: encodePlans(outcome.Runs[i].Plans)})
	}
	if len(outcome.History) > 0 {
		parts = append(parts, store.Part{Name: historyPart, Data: encodeHistory(outcome.History)})
	}
	if slices.ContainsFunc(parts, func(part store.Part) bool { return len(part.Data) > store.MaxPartBytes }) {
		return nil, fault.New(fault.TooLarge, "", "the result is too large to store; send fewer or smaller measures")
	}
	return parts, nil
}

// Task returns a stored job's inputs and options.
func (s *Service) Task(ctx context.Context, id string) (*Task, error) {
	if !idPattern.MatchString(id) {
		return nil, store.ErrNoJob
	}
	t, _, err := s.loadTask(ctx, id)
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
	t := &Task{
		Job:    Job{Name: job.Name, Kind: job.Kind, Options: job.Options, Inputs: job.Inputs, Tests: job.Tests, Runs: []Run{}, Warnings: job.Warnings[:stored.InputWarnings]},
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
		if run.Plans, err = load(ctx, s, id, indexed(plansPart, i), decodePlans); err != nil {
			return outcome, err
		}
		outcome.Runs = append(outcome.Runs, run)
	}
	return outcome, nil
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
	measures := make([]measure.Measure, count)
	for i := range measures {
		if measures[i], err = decodeMeasure(parts[i].Data); err != nil {
			return nil, err
		}
	}
	return measures, nil
}
