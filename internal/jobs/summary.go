package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	streaming "github.com/go-json-experiment/json"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// The formats of a summary.
const (
	// wholeSummary holds the job's tables.
	wholeSummary = 1
	// bareSummary has them in parts of their own, and a Brief beside it.
	bareSummary = 2
)

// largeSummary is the size from which decoding one takes about a millisecond.
const largeSummary = 32 << 10

// summary is the stored form of a task.Job. Its state, such as its status, comes from the store's own columns instead.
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

// stage tells whether a summary's runs are kept only for resuming the job, or are its results.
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
	s.Format = bareSummary
	s.Tables = s.Job.Tables
	s.Job = s.Job.WithoutTables()
	brief := briefOf(s.shown())
	data, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	short, err := json.Marshal(summary{
		Format: bareSummary,
		Stage:  final,
		Job:    *brief.Job,
		Tables: brief.Job.Tables,
		Counts: &brief.Counts,
	})
	if err != nil {
		return nil, err
	}
	parts := tableParts(&s.Tables)
	parts = append(parts, store.Part{Name: store.BriefPart, Data: short})
	return append(parts, store.Part{Name: store.SummaryPart, Data: data}), nil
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
	s.Job.Tables = s.Tables
	if s.Format == wholeSummary {
		s.Job.Tabulate()
	}
	s.Job = s.Job.WithoutTables()
	return s, nil
}

// shown returns the job that users see. Runs that are rival answers show as they finish. Those that are pieces of one
// answer, such as a class's or a frame's, show only at the end.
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

// setState gives a job what the store's own columns say of it.
func setState(j *task.Job, record store.Record) error {
	j.ID = record.ID
	j.Status = task.Status(record.Status)
	j.Attempts = record.Attempts
	j.Revision = record.Revision
	j.QueuePosition = record.Position
	j.CreatedAt = record.Created
	j.StartedAt = record.Started
	j.FinishedAt = record.Finished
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
	stored, err = stored.settled()
	if err != nil {
		return err
	}
	if stored.Format != wholeSummary {
		return nil // Another process was quicker.
	}
	parts, err := stored.parts()
	if err != nil {
		return err
	}
	return s.store.Rewrite(ctx, id, parts)
}
