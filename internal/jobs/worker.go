package jobs

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// Start solves jobs, recovers those of dead workers and deletes old ones, until ctx ends. That also ends every
// Watch. Wait then returns once the running jobs have been handed back. A service starts only once.
func (s *Service) Start(ctx context.Context) (wait func(), err error) {
	context.AfterFunc(ctx, func() { close(s.stopping) })
	s.splitOldSummaries(ctx)
	_ = s.makeSearchable(ctx) // It has logged a failure, and the first search tries again.
	var group sync.WaitGroup
	if s.config.Workers > 0 {
		workers := store.Workers{Slots: s.config.Workers, Poll: s.config.Heartbeat / 2, Work: s.work}
		stopped, err := s.store.Work(ctx, workers)
		if err != nil {
			return nil, err
		}
		group.Go(func() { <-stopped })
	}
	group.Go(func() { s.recoverLost(ctx) })
	sweep := func() { _ = s.store.Sweep(ctx) } // The next sweep tries again.
	group.Go(func() { every(ctx, time.Minute, sweep) })
	if s.config.Retention > 0 {
		group.Go(func() { s.expire(ctx) })
	}
	return group.Wait, nil
}

// aloneAfter is how many workers a job may lose before it runs alone, so that it takes no other job down with it.
const aloneAfter = 2

// The reasons to stop an attempt, besides store.ErrSuperseded and the end of the process.
var (
	errCancelled = errors.New("the job was asked to stop")
	errTooSlow   = errors.New("the job is holding up the quick lane")
)

// work takes a ticket, which is a job's entry in the queue. It returns store.ErrLater if the ticket has to stay there.
func (s *Service) work(ctx context.Context, ticket store.Ticket) error {
	err := s.admit(ctx, ticket)
	if err == nil || errors.Is(err, store.ErrSuperseded) {
		return nil
	}
	if ctx.Err() == nil {
		s.log.WarnContext(ctx, "job cannot start yet", "job", ticket.JobID, "error", fault.From(err).Cause)
	}
	return store.ErrLater
}

// admit starts a job once its memory fits. It waits only a quarter of the time after which its worker would be taken
// for dead, and then passes the ticket back to the queue.
func (s *Service) admit(ctx context.Context, ticket store.Ticket) error {
	if ticket.Memory > s.budget.total {
		refusal := task.RefuseMemory(ticket.Memory, s.budget.total)
		return s.attempt(ctx, ticket, func(a *attempt, ctx context.Context) { a.fail(ctx, refusal) })
	}
	need := max(ticket.Memory, 1)
	if ticket.Losses >= aloneAfter {
		need = s.budget.total
	}
	const triesPerHeartbeat = 20
	for range triesPerHeartbeat * missedHeartbeats / 4 {
		if err := ctx.Err(); err != nil {
			return err
		}
		if s.budget.take(ticket, need) {
			defer s.budget.release(need)
			return s.attempt(ctx, ticket, (*attempt).run)
		}
		time.Sleep(s.config.Heartbeat / triesPerHeartbeat)
	}
	return s.store.Pass(ctx, ticket)
}

// attempt claims a job, and calls run with the attempt that this starts.
func (s *Service) attempt(ctx context.Context, ticket store.Ticket, run func(*attempt, context.Context)) error {
	claimed, err := s.store.Claim(ctx, ticket)
	if err != nil {
		return err
	}
	if ticket.Lane == store.Quick {
		s.quickBusy.Add(1)
		defer s.quickBusy.Add(-1)
	}
	a := &attempt{
		service: s,
		claimed: claimed,
		start:   time.Now(),
		log:     s.log.With("job", ticket.JobID, "attempt", claimed.Number),
	}
	a.log.InfoContext(ctx, "job started")
	if claimed.Number == 1 {
		s.metrics.waiting.Observe(claimed.Waited.Seconds())
	}
	s.changes.send(ticket.JobID)
	defer s.changes.send(ticket.JobID)
	run(a, ctx)
	return nil
}

// run solves the job while it reports on it, and then ends it or hands it back.
func (a *attempt) run(ctx context.Context) {
	solving, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var outcome task.Outcome
	var err error
	solved := make(chan struct{})
	go func() {
		defer close(solved)
		outcome, err = a.solve(solving)
	}()
	if !a.reportUntil(ctx, solved, stop) {
		// The process is ending, and an unfinished run is not kept, so there is no need to wait for the solver.
		a.handBack(ctx, a.claimed.Lane)
		return
	}

	reason := context.Cause(solving)
	cutShort := outcome.Status() == task.Cancelled || fault.Is(err, fault.Unavailable)
	// A run that was cut short is a result only if the user asked for the stop.
	hasResult := err == nil && (!cutShort || errors.Is(reason, errCancelled))
	switch {
	case errors.Is(reason, store.ErrSuperseded):
		a.log.InfoContext(ctx, "job was deleted or has moved to another worker")
	case hasResult:
		a.finish(ctx, &outcome)
	case !cutShort:
		a.fail(ctx, err)
	case errors.Is(reason, errTooSlow):
		a.handBack(ctx, store.Long)
	default:
		a.handBack(ctx, a.claimed.Lane)
	}
}

// solve loads the task and the runs that earlier attempts finished, and solves the rest.
func (a *attempt) solve(ctx context.Context) (task.Outcome, error) {
	s := a.service
	t, job, err := s.loadTask(ctx, a.claimed.JobID)
	if err == nil && t.Bins > 0 {
		t.CostMatrix, err = s.Result(&t.Job).Data.CostMatrix(ctx)
	}
	if err != nil {
		return task.Outcome{}, err
	}
	// The task was loaded with only the warnings about its inputs. The job's others are about its plan.
	t.PlanWarnings = len(job.Warnings) - len(t.Warnings)
	t.Warnings = job.Warnings
	resume, err := s.loadFinished(ctx, a.claimed.JobID, job)
	if err != nil {
		return task.Outcome{}, err
	}
	a.mutex.Lock()
	a.task = t
	a.savedRuns = resume.Runs
	a.mutex.Unlock()
	setup := task.Setup{Threads: s.config.Threads, Resume: resume, Observe: a.observe, Loading: time.Since(a.start)}
	return s.solve(ctx, t, setup)
}
