package jobs

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver"
)

// Start solves jobs, recovers those of dead workers and deletes old ones, until ctx ends. Wait then returns
// once the running jobs have been handed back.
func (s *Service) Start(ctx context.Context) (wait func(), err error) {
	var group sync.WaitGroup
	if s.config.Workers > 0 {
		stopped, err := s.store.Work(ctx, store.Workers{Slots: s.config.Workers, Poll: s.config.Heartbeat / 2, Work: s.work})
		if err != nil {
			return nil, err
		}
		group.Go(func() { <-stopped })
	}
	group.Go(func() { s.recoverLost(ctx) })
	if s.config.Retention > 0 {
		group.Go(func() { s.expire(ctx) })
	}
	return group.Wait, nil
}

// aloneAfter is the number of losses after which a job runs alone, so that it takes no other down with it.
const aloneAfter = 2

// The reasons to stop an attempt, besides store.ErrSuperseded and the end of the process.
var (
	errCancelled = errors.New("the job was asked to stop")
	errTooSlow   = errors.New("the job is holding up the quick lane")
)

// work returns store.ErrLater if the ticket has to stay in the queue.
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

// admit starts a job once its memory fits. It waits for less time than it takes to be thought dead.
func (s *Service) admit(ctx context.Context, ticket store.Ticket) error {
	if refusal := s.checkMemory(ticket.Memory); refusal != nil {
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

func (s *Service) attempt(ctx context.Context, ticket store.Ticket, run func(*attempt, context.Context)) error {
	claimed, err := s.store.Claim(ctx, ticket)
	if err != nil {
		return err
	}
	if ticket.Lane == store.Quick {
		s.quickBusy.Add(1)
		defer s.quickBusy.Add(-1)
	}
	a := &attempt{service: s, claimed: claimed, start: time.Now(), log: s.log.With("job", ticket.JobID, "attempt", claimed.Number)}
	a.log.InfoContext(ctx, "job started")
	if claimed.Number == 1 {
		s.metrics.waiting.Observe(claimed.Waited.Seconds())
	}
	s.changes.send(ticket.JobID)
	defer s.changes.send(ticket.JobID)
	run(a, ctx)
	return nil
}

func (a *attempt) run(ctx context.Context) {
	solving, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var outcome Outcome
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
	cutShort := outcome.interrupted == solver.Cancelled || fault.Is(err, fault.Unavailable)
	switch {
	case errors.Is(reason, store.ErrSuperseded):
		a.log.InfoContext(ctx, "job was deleted or has moved to another worker")
	case errors.Is(reason, errCancelled) && err == nil, !cutShort && err == nil:
		a.finish(ctx, &outcome)
	case !cutShort:
		a.fail(ctx, err)
	case errors.Is(reason, errTooSlow):
		a.handBack(ctx, store.Long)
	default:
		a.handBack(ctx, a.claimed.Lane)
	}
}

func (a *attempt) solve(ctx context.Context) (Outcome, error) {
	s := a.service
	t, job, err := s.loadTask(ctx, a.claimed.JobID)
	if err != nil {
		return Outcome{}, err
	}
	resume, err := s.loadFinished(ctx, a.claimed.JobID, job)
	if err != nil {
		return Outcome{}, err
	}
	a.mutex.Lock()
	a.task, a.savedRuns = t, resume.Runs
	a.mutex.Unlock()
	return s.solve(ctx, &solving{Task: t, threads: s.config.Threads, resume: resume, observe: a.observe})
}

func (a *attempt) finish(ctx context.Context, outcome *Outcome) {
	parts, err := a.task.resultParts(outcome, a.savedRuns, final)
	if err != nil {
		a.fail(ctx, err)
		return
	}
	a.end(ctx, outcome.status(), "", parts)
}

func (a *attempt) fail(ctx context.Context, err error) {
	failure := fault.From(err)
	a.log.ErrorContext(ctx, "job failed", "error", failure.Error(), "cause", failure.Cause)
	a.end(ctx, Failed, failure.Error(), nil)
}

func (a *attempt) end(ctx context.Context, status Status, failure string, parts []store.Part) {
	parts = append(parts, store.Part{Name: livePart})
	if a.persist(ctx, func() error { return a.service.store.Finish(ctx, a.claimed, status, failure, parts) }) {
		seconds := time.Since(a.start).Seconds()
		a.service.metrics.solving.Observe(seconds)
		a.service.metrics.ended.WithLabelValues(string(status)).Inc()
		a.log.InfoContext(ctx, "job ended", "status", status, "seconds", seconds)
	}
}

func (a *attempt) handBack(ctx context.Context, lane store.Lane) {
	if a.persist(ctx, func() error {
		if _, err := a.report(ctx); err != nil {
			return err
		}
		return a.service.store.HandBack(ctx, a.claimed, lane)
	}) {
		a.log.InfoContext(ctx, "job handed back", "lane", lane)
	}
}

// persist tries a write until the database takes it, so that a full disk or a restart costs no result. If
// the process ends first, another recovers the job.
func (a *attempt) persist(ctx context.Context, write func() error) (written bool) {
	for tries := 0; ; tries++ {
		err := write()
		if err == nil || errors.Is(err, store.ErrSuperseded) {
			return err == nil
		}
		if tries%60 == 0 {
			a.log.WarnContext(ctx, "job cannot be saved yet", "error", err, "cause", fault.From(err).Cause)
		}
		// A heartbeat may fit where the result does not. If not, the next try tells.
		_, _ = a.service.store.Report(ctx, a.claimed, store.Report{})
		select {
		case <-ctx.Done():
			return false
		case <-time.After(a.service.config.Heartbeat):
		}
	}
}
