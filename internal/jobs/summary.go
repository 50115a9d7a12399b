package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/barycenter/barycenter/internal/task"

	streaming "github.com/go-json-experiment/json"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
)

// A summary of the first format holds its tables. One of the second has them in parts, and a brief beside it.
const (
	wholeSummary = 1
	bareSummary  = 2
)

// largeSummary is the size from which decoding one takes about a millisecond.
const largeSummary = 32 << 10

// summary is the stored form of a Job. The store's own columns replace its state.
type summary struct {
	Format        int     `json:"format"`
	MaxCandidates int     `json:"max_candidates"`
	MaxSeconds    float64 `json:"max_seconds"`
	// InputWarnings counts the first warnings, which came from reading the inputs.
	InputWarnings int         `json:"input_warnings"`
	Stage         stage       `json:"stage"`
	Job           task.Job    `json:"job"`
	Tables        task.Tables `json:"tables,omitzero"`
	// Counts is set in a brief.
	Counts *Counts `json:"counts,omitempty"`
}

// stage tells the runs that are kept for resuming a job from its results.
type stage string

const (
	interim stage = "interim"
	final   stage = "final"
)

func summaryParts(t *task.Task, job task.Job, stage stage) ([]store.Part, error) {
	return summary{
		MaxCandidates: t.Limits.Candidates,
		MaxSeconds:    t.Limits.TimeLimit.Seconds(),
		InputWarnings: len(t.Warnings) - t.PlanWarnings,
		Stage:         stage,
		Job:           job,
	}.parts()
}

// parts returns the summary, its brief and its tables.
func (s summary) parts() ([]store.Part, error) {
	s.Format, s.Job, s.Tables = bareSummary, s.Job.WithoutTables(), s.Job.Tables
	brief := briefOf(s.shown())
	data, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	short, err := json.Marshal(summary{Format: bareSummary, Stage: final, Job: *brief.Job, Tables: brief.Job.Tables, Counts: &brief.Counts})
	return append(tableParts(&s.Tables), store.Part{Name: store.BriefPart, Data: short}, store.Part{Name: store.SummaryPart, Data: data}), err
}

func decodeSummary(data []byte) (summary, error) {
	var s summary
	if json.Unmarshal(data, &s) != nil {
		return s, errDamaged
	}
	return s.settled()
}

// settled completes a summary that has just been decoded.
func (s summary) settled() (summary, error) {
	if s.Format != wholeSummary && s.Format != bareSummary {
		return s, errDamaged
	}
	if s.Job.Tables = s.Tables; s.Format == wholeSummary {
		s.Job.Tabulate()
	}
	s.Job = s.Job.WithoutTables()
	return s, nil
}

// shown returns the job that users see. Until the end, only rival runs are more than pieces of an answer.
func (s summary) shown() *task.Job {
	if s.Stage == interim && !s.Job.Kind.Traits().HasBest {
		s.Job.Runs = []task.Run{}
	}
	return &s.Job
}

func (s *Service) jobOf(ctx context.Context, record store.Record) (*task.Job, error) {
	stored, err := decodeSummary(record.Summary)
	if err != nil {
		return nil, err
	}
	job := stored.shown()
	job.SetGaps()
	if stored.Format == bareSummary {
		s.attachTables(ctx, record.ID, &job.Tables)
	}
	return job, setState(job, record)
}

func setState(j *task.Job, record store.Record) error {
	j.ID, j.Status, j.Attempts, j.Revision = record.ID, task.Status(record.Status), record.Attempts, record.Revision
	j.QueuePosition, j.CreatedAt, j.StartedAt, j.FinishedAt = record.Position, record.Created, record.Started, record.Finished
	if j.Status == task.Failed {
		j.Error = &record.Failure
	}
	if j.Status == task.Running {
		j.Progress = &task.Progress{Stage: "starting"}
	}
	if record.Progress == "" {
		return nil
	}
	return json.Unmarshal([]byte(record.Progress), &j.Progress)
}

// splitOldSummaries rewrites the summaries of the first format that are large enough to slow a list. One that
// cannot be rewritten is still served, and waits for the next start.
func (s *Service) splitOldSummaries(ctx context.Context) {
	ids, err := s.store.EndedWithoutBrief(ctx, largeSummary)
	for _, id := range ids {
		if failure := s.splitSummary(ctx, id); failure != nil && !errors.Is(failure, store.ErrNoJob) {
			err = fmt.Errorf("job %s: %w", id, failure)
		}
	}
	if err != nil {
		s.log.WarnContext(ctx, "large results cannot be converted yet", "error", err, "cause", fault.From(err).Cause)
	} else if len(ids) > 0 {
		s.log.InfoContext(ctx, "large results converted", "jobs", len(ids))
	}
}

func (s *Service) splitSummary(ctx context.Context, id string) error {
	// The text may be too large to hold, beside the numbers and the database's own copy.
	text, err := s.store.Open(ctx, id, store.SummaryPart)
	if err != nil {
		return err
	}
	var stored summary
	if err := streaming.UnmarshalRead(text, &stored); err != nil {
		return err
	}
	// Another process may have been quicker.
	if stored, err = stored.settled(); err != nil || stored.Format != wholeSummary {
		return err
	}
	parts, err := stored.parts()
	if err != nil {
		return err
	}
	return s.store.Rewrite(ctx, id, parts)
}
