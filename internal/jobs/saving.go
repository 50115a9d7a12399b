package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// mostRefusals is how often in a row a write may fail while heartbeats get through.
const mostRefusals = 5

// finish saves an outcome. If the database will not take it, the job ends without.
func (a *attempt) finish(ctx context.Context, outcome *task.Outcome) {
	parts, err := resultParts(a.task, outcome, a.savedRuns, final)
	if err == nil {
		err = a.end(ctx, outcome.Status(), "", parts)
	}
	switch {
	case err == nil, errors.Is(err, store.ErrSuperseded), ctx.Err() != nil:
		// The job has ended, or is no longer this attempt's to end.
	case errors.Is(err, errCancelled):
		_ = a.end(ctx, task.Cancelled, "", nil)
	default:
		cause := cmp.Or(fault.From(err).Cause, err)
		message := fmt.Sprintf("its result could not be saved: %.300s", cause)
		a.fail(ctx, &fault.Error{Code: fault.Internal, Cause: cause, Message: message})
	}
}

func (a *attempt) fail(ctx context.Context, err error) {
	failure := fault.From(err)
	a.log.ErrorContext(ctx, "job failed", "error", failure.Error(), "cause", failure.Cause)
	_ = a.end(ctx, task.Failed, failure.Error(), nil)
}

// end gives the job its final status. If it cannot, the job is recovered like that of a dead worker.
func (a *attempt) end(ctx context.Context, status task.Status, failure string, parts []store.Part) error {
	parts = append(parts, store.Part{Name: livePart}) // A part without data is deleted.
	err := a.persist(ctx, func() error {
		stopBeating := a.keepBeating(ctx)
		defer stopBeating()
		return a.service.store.Finish(ctx, a.claimed, store.Status(status), failure, parts)
	})
	if err == nil {
		seconds := time.Since(a.start).Seconds()
		a.service.metrics.solving.Observe(seconds)
		a.service.metrics.ended.WithLabelValues(string(status)).Inc()
		a.log.InfoContext(ctx, "job ended", "status", status, "seconds", seconds)
	}
	return err
}

// handBack saves the finished runs, and returns the job to the queue.
func (a *attempt) handBack(ctx context.Context, lane store.Lane) {
	// Runs that cannot be saved are solved again.
	_ = a.persist(ctx, func() error {
		_, err := a.report(ctx)
		return err
	})
	err := a.persist(ctx, func() error { return a.service.store.HandBack(ctx, a.claimed, lane) })
	if err == nil {
		a.log.InfoContext(ctx, "job handed back", "lane", lane)
	}
}

// persist tries a write for as long as the database is away or full, so that neither costs a result. It gives up when
// ctx ends, and when the database takes heartbeats but keeps refusing this write. In the second case it returns
// errCancelled if the job is to stop anyway.
func (a *attempt) persist(ctx context.Context, write func() error) error {
	const triesPerWarning = 60
	refusals := 0
	for tries := 0; ; tries++ {
		err := write()
		if err == nil || errors.Is(err, store.ErrSuperseded) {
			return err
		}
		if tries%triesPerWarning == 0 {
			a.log.WarnContext(ctx, "job cannot be saved yet", "error", err, "cause", fault.From(err).Cause)
		}
		cancelRequested, beatErr := a.beat(ctx)
		isAway := beatErr != nil
		waitsForDisk := fault.Is(err, fault.DiskFull) && !cancelRequested
		if isAway || waitsForDisk {
			refusals = 0
		} else {
			refusals++
		}
		switch {
		case refusals == mostRefusals && cancelRequested:
			return errCancelled
		case refusals == mostRefusals:
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(a.service.config.Heartbeat):
		}
	}
}

// keepBeating writes heartbeats until it is stopped. It runs beside a long write, during which the job could otherwise
// be taken for dead.
func (a *attempt) keepBeating(ctx context.Context) (stop func()) {
	stopped := make(chan struct{})
	var beating sync.WaitGroup
	beating.Go(func() {
		for {
			select {
			case <-stopped:
				return
			case <-time.After(a.service.config.Heartbeat):
				_, _ = a.beat(ctx) // The long write meets the same fault.
			}
		}
	})
	return func() {
		close(stopped)
		beating.Wait()
	}
}
