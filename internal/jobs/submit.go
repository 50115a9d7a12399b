package jobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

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
	return s.submit(ctx, t, request.Key)
}

// Rerun queues a new job with the inputs of an old one. Options replace all of the old ones. The files are
// not kept, so the options that say how to read them are carried over, and cannot change.
func (s *Service) Rerun(ctx context.Context, id string, options Options) (*Job, error) {
	if !idPattern.MatchString(id) {
		return nil, store.ErrNoJob
	}
	if err := options.validate(s.config.Limits); err != nil {
		return nil, err
	}
	t, _, err := s.loadTask(ctx, id)
	if err != nil {
		return nil, err
	}
	old, asked := Options{Options: t.job.Options.Options}, Options{Options: options.Options}
	for _, field := range asked.Fields() {
		if field.Value != "auto" && !slices.Contains(old.Fields(), field) {
			return nil, fault.New(fault.Invalid, field.Name, "the inputs were read when they were sent; to change this, send the files again")
		}
	}
	options.Options = old.Options
	t.job.Options, t.limits = options, s.config.Limits
	return s.submit(ctx, t, "")
}

// Estimate checks a request as Submit does, and describes its job without creating it.
func (s *Service) Estimate(ctx context.Context, request Request) (*Estimate, error) {
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	forecast, err := s.plan(t)
	if err != nil {
		return nil, err
	}
	estimate := &Estimate{
		Name: t.job.Name, Kind: t.job.Kind, Warnings: t.job.Warnings, Inputs: t.job.Inputs, Tests: t.job.Tests,
		Runs: []PlannedRun{}, MemoryBytes: forecast.Bytes, Measures: t.inputs, TestMeasures: t.tests,
	}
	for _, run := range forecast.Runs {
		estimate.Runs = append(estimate.Runs, PlannedRun{
			Method: run.Method, T: optionalT(run.T), Candidates: run.Candidates,
			Guarantee: (*Guarantee)(run.Guarantee), Optional: run.Optional, Label: run.Label,
		})
	}
	return estimate, nil
}

func (s *Service) read(ctx context.Context, request Request) (*task, error) {
	if len(request.Inputs.Files)+len(request.Tests.Files) > 0 {
		if err := s.reading.Acquire(ctx, 1); err != nil {
			return nil, explain(err)
		}
		defer s.reading.Release(1)
	}
	return read(ctx, request, s.config.Limits)
}

func (s *Service) plan(t *task) (*solver.Forecast, error) {
	forecast, err := t.plan()
	if err != nil {
		return nil, err
	}
	return forecast, s.checkMemory(forecast.Bytes)
}

func (s *Service) checkMemory(need int64) error {
	if need <= s.budget.total {
		return nil
	}
	return fault.New(fault.TooLarge, "", "the job needs about %s of memory, and a worker has %s; use a smaller t or smaller inputs, or raise --memory",
		humanize.IBytes(uint64(need)), humanize.IBytes(uint64(s.budget.total)))
}

func (s *Service) submit(ctx context.Context, t *task, key string) (*Job, error) {
	forecast, err := s.plan(t)
	if err != nil {
		return nil, err
	}
	job := store.NewJob{Ticket: store.Ticket{JobID: newID(), Memory: forecast.Bytes, Lane: t.lane(forecast)}, Created: t.job.CreatedAt}
	if job.Parts, err = t.inputParts(); err != nil {
		return nil, err
	}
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
	s.log.InfoContext(ctx, "job accepted", "job", job.JobID, "kind", t.job.Kind, "inputs", len(t.inputs), "lane", job.Lane)
	t.job.ID, t.job.Status, t.job.QueuePosition = job.JobID, Queued, position
	return &t.job, nil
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
func (t *task) fingerprint() string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %d", t.job.Options.Fields(), len(t.inputs))
	measures := slices.Concat(t.inputs, t.tests)
	for i, input := range slices.Concat(t.job.Inputs, t.job.Tests) {
		fmt.Fprintf(hash, "%q %q", input.Name, input.Label)
		hash.Write(encodeMeasure(measures[i]))
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// A job takes the quick lane if it is within any of these. One that proves slow moves to the long lane.
const (
	quickTime  = 10 * time.Second
	quickAtoms = 256
	// quickPairs counts pairs of a candidate and an input atom, which is what a solve's time grows with.
	quickPairs = 5e7
)

func (t *task) lane(forecast *solver.Forecast) store.Lane {
	var atoms float64
	for _, m := range slices.Concat(t.inputs, t.tests) {
		atoms += float64(m.Len())
	}
	var pairs float64
	if t.job.Kind != KindBarycenter {
		pairs = atoms * atoms
	}
	for _, run := range forecast.Runs {
		if run.Candidates == 0 {
			pairs += 10 * atoms * atoms
		}
		pairs += float64(run.Candidates) * atoms
	}
	if atoms <= quickAtoms || pairs <= quickPairs || t.job.Options.timeLimit(t.limits) <= quickTime {
		return store.Quick
	}
	return store.Long
}
