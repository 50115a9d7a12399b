package jobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver"
)

// Submit checks a request and queues its job. The job is on disk when it returns.
func (s *Service) Submit(ctx context.Context, request Request) (*Job, error) {
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	return s.SubmitTask(ctx, t, request.Key)
}

// Estimate checks a request as Submit does, and describes its job without creating it.
func (s *Service) Estimate(ctx context.Context, request Request) (*Estimate, error) {
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	forecast, err := s.Forecast(t)
	if err != nil {
		return nil, err
	}
	estimate := &Estimate{
		Name: t.Name, Kind: t.Kind, Warnings: append(t.Warnings, forecast.Warnings...), Remedies: t.Remedies, Inputs: t.Inputs, Tests: t.Tests,
		Runs: []PlannedRun{}, MemoryBytes: forecast.Bytes,
	}
	for _, run := range forecast.Runs {
		estimate.Runs = append(estimate.Runs, PlannedRun{
			Method: run.Method, T: optionalT(run.T), Candidates: run.Candidates,
			Guarantee: (*Guarantee)(run.Guarantee), Optional: run.Optional, Label: run.Label,
		})
	}
	return estimate, nil
}

// Read reads a request's inputs. It checks only the options that say how.
func (s *Service) Read(ctx context.Context, request Request) (*Task, error) {
	if len(request.Inputs.Files)+len(request.Tests.Files) > 0 {
		if err := s.reading.Acquire(ctx, 1); err != nil {
			return nil, explain(err)
		}
		defer s.reading.Release(1)
	}
	t, err := readInputs(ctx, request, s.config.Limits)
	if err == nil {
		t.tryRemedies(ctx, request)
	}
	return t, err
}

func (s *Service) read(ctx context.Context, request Request) (*Task, error) {
	if err := request.Options.validate(s.config.Limits); err != nil {
		return nil, err
	}
	return s.Read(ctx, request)
}

// Forecast checks a task under the service's limits, and describes its runs.
func (s *Service) Forecast(t *Task) (*solver.Forecast, error) {
	t.limits = s.config.Limits
	if err := t.Options.validate(t.limits); err != nil {
		return nil, err
	}
	forecast, err := t.fit()
	if err != nil {
		return nil, err
	}
	if forecast.Bytes > s.budget.total {
		return nil, refuseMemory(forecast.Bytes, s.budget.total, t.waysToFit(s.budget.total)...)
	}
	return forecast, nil
}

// SubmitTask checks a task and queues its job. Key is as in a Request.
func (s *Service) SubmitTask(ctx context.Context, t *Task, key string) (*Job, error) {
	forecast, err := s.Forecast(t)
	if err != nil {
		return nil, err
	}
	job := store.NewJob{Ticket: store.Ticket{JobID: newID(), Memory: forecast.Bytes, Lane: t.lane(forecast)}, Created: t.CreatedAt}
	job.Terms = t.searchTerms()
	uploads, err := t.keepUploads(s.config.MaxKeptBytes)
	if err != nil {
		return nil, err
	}
	if !t.KeepsFiles() {
		t.uploads = [2]upload{}
		t.warnOfSize(nil)
	}
	t.warnOfPlan(forecast)
	if job.Parts, err = t.inputParts(); err != nil {
		return nil, err
	}
	job.Parts = append(job.Parts, uploads...)
	if key != "" {
		// A digest is short and is text, whatever the client sent.
		job.Key, job.Fingerprint = fmt.Sprintf("%x", sha256.Sum256([]byte(key))), t.fingerprint()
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
	s.log.InfoContext(ctx, "job accepted", "job", job.JobID, "kind", t.Kind, "inputs", len(t.Measures), "lane", job.Lane)
	t.ID, t.Status, t.QueuePosition = job.JobID, Queued, position
	return &t.Job, nil
}

// repeated returns the job that already holds the key, or nil.
func (s *Service) repeated(ctx context.Context, job store.NewJob) (first *Job, err error) {
	id, fingerprint, err := s.store.Keyed(ctx, job.Key)
	if id == "" {
		return nil, err
	}
	if fingerprint != job.Fingerprint {
		return nil, fault.New(fault.Invalid, "Idempotency-Key", "this key was used for a different request; give each request a key of its own")
	}
	return s.Get(ctx, id)
}

// fingerprint covers the request as it was read, so the boundary of a multipart body makes no difference.
func (t *Task) fingerprint() string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %d", t.Options.Fields(), len(t.Measures))
	measures := slices.Concat(t.Measures, t.TestMeasures)
	for i, input := range slices.Concat(t.Inputs, t.Tests) {
		fmt.Fprintf(hash, "%q %q", input.Name, input.Label)
		// Stored fingerprints are of the plain format.
		hash.Write(appendFloats(appendInt([]byte{plainFormat}, measures[i].Dim), measures[i].Coords))
		hash.Write(appendFloats(nil, measures[i].Masses))
	}
	for _, part := range t.costMatrixParts() {
		hash.Write(part.Data)
	}
	return hex.EncodeToString(hash.Sum(nil))
}
