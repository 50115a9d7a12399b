package jobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
)

// Submit checks a request and queues its job. The job is on disk when it returns.
func (s *Service) Submit(ctx context.Context, request task.Request) (*task.Job, error) {
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	return s.SubmitTask(ctx, t, request.Key)
}

// Estimate checks a request as Submit does, and describes its job without creating it.
func (s *Service) Estimate(ctx context.Context, request task.Request) (*task.Estimate, error) {
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	forecast, err := s.Forecast(t)
	if err != nil {
		return nil, err
	}
	return t.Estimate(forecast), nil
}

// Read reads a request's inputs. Of the options, it checks only those that say how to read files.
func (s *Service) Read(ctx context.Context, request task.Request) (*task.Task, error) {
	if len(request.Inputs.Files)+len(request.Tests.Files) > 0 {
		if err := s.reading.Acquire(ctx, 1); err != nil {
			return nil, task.Explain(err)
		}
		defer s.reading.Release(1)
	}
	t, err := task.ReadInputs(ctx, request, s.config.Limits)
	if err == nil {
		t.TryRemedies(ctx, request)
	}
	return t, err
}

// read is Read, but checks every option first.
func (s *Service) read(ctx context.Context, request task.Request) (*task.Task, error) {
	if err := request.Options.Validate(s.config.Limits); err != nil {
		return nil, err
	}
	return s.Read(ctx, request)
}

// Forecast checks a task under the service's limits, and describes its runs.
func (s *Service) Forecast(t *task.Task) (*solver.Forecast, error) {
	return t.Forecast(s.config.Limits, s.budget.total)
}

// SubmitTask checks a task and queues its job. Key is as in a task.Request.
func (s *Service) SubmitTask(ctx context.Context, t *task.Task, key string) (*task.Job, error) {
	forecast, err := s.Forecast(t)
	if err != nil {
		return nil, err
	}
	job := store.NewJob{
		Ticket:  store.Ticket{JobID: task.NewID(), Memory: forecast.Bytes, Lane: laneOf(t, forecast)},
		Created: t.CreatedAt,
		Terms:   searchTerms(&t.Job),
	}
	kept := t.Accept(forecast, s.config.MaxKeptBytes)
	uploads, err := uploadParts(kept)
	if err != nil {
		return nil, err
	}
	job.Parts, err = inputParts(t)
	if err != nil {
		return nil, err
	}
	job.Parts = append(job.Parts, uploads...)
	if key != "" {
		// A digest is short and is text, whatever the client sent.
		job.Key = fmt.Sprintf("%x", sha256.Sum256([]byte(key)))
		job.Fingerprint = fingerprint(t)
		if first, err := s.repeated(ctx, job); first != nil || err != nil {
			return first, err
		}
	}
	position, err := s.store.Create(ctx, job, s.config.MaxQueued)
	if err != nil && key != "" {
		// A twin of this request may have won the race.
		if first, err := s.repeated(ctx, job); first != nil || err != nil {
			return first, err
		}
	}
	if err != nil {
		return nil, err
	}
	s.metrics.accepted.Inc()
	s.log.InfoContext(ctx, "job accepted",
		"job", job.JobID, "kind", t.Kind, "inputs", len(t.Measures), "lane", job.Lane)
	t.ID = job.JobID
	t.Status = task.Queued
	t.QueuePosition = position
	return &t.Job, nil
}

// repeated returns the job that already holds the key, or nil.
func (s *Service) repeated(ctx context.Context, job store.NewJob) (first *task.Job, err error) {
	id, firstFingerprint, err := s.store.Keyed(ctx, job.Key)
	if id == "" {
		return nil, err
	}
	if firstFingerprint != job.Fingerprint {
		return nil, fault.New(fault.Invalid, "Idempotency-Key",
			"this key was used for a different request; give each request a key of its own")
	}
	return s.Get(ctx, id)
}

// fingerprint covers the request as it was read, so the boundary of a multipart body makes no difference.
func fingerprint(t *task.Task) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %d", t.Options.Fields(), len(t.Measures))
	measures := slices.Concat(t.Measures, t.TestMeasures)
	for i, input := range slices.Concat(t.Inputs, t.Tests) {
		fmt.Fprintf(hash, "%q %q", input.Name, input.Label)
		// Stored fingerprints are of the plain format.
		header := appendInt([]byte{plainFormat}, measures[i].Dim)
		hash.Write(appendFloats(header, measures[i].Coords))
		hash.Write(appendFloats(nil, measures[i].Masses))
	}
	for _, part := range costMatrixParts(t.CostMatrix) {
		hash.Write(part.Data)
	}
	return hex.EncodeToString(hash.Sum(nil))
}
