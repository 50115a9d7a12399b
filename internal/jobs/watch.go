package jobs

import (
	"context"
	"iter"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// A watcher sees this process's changes at once, and polls for those of others: often at first, when a small
// job is about to end, and then less.
const (
	firstPoll = 10 * time.Millisecond
	lastPoll  = 250 * time.Millisecond
)

// Watch yields the job as it is, and then after each change, until it has ended or ctx is done. An error ends
// the sequence, and is fault.NotFound if the job was deleted. It waits out a database that is away.
func (s *Service) Watch(ctx context.Context, id string) iter.Seq2[*task.Job, error] {
	return func(yield func(*task.Job, error) bool) {
		changed, unsubscribe := s.changes.subscribe(id)
		defer unsubscribe()
		job, err := s.Get(ctx, id)
		if !yield(job, err) || err != nil {
			return
		}
		pause := firstPoll
		for !job.Ended() {
			select {
			case <-ctx.Done():
				return
			case <-s.stopping:
				return
			case <-changed:
			case <-time.After(pause):
			}
			pause = min(pause*5/4, lastPoll)
			version, err := s.store.Version(ctx, id)
			known := store.Version{Revision: job.Revision, Position: job.QueuePosition}
			if err == nil && version == known {
				continue
			}
			newer, err := s.Get(ctx, id)
			if fault.Is(err, fault.Unavailable) {
				continue
			}
			if !yield(newer, err) || err != nil {
				return
			}
			job = newer
		}
	}
}

// Wait returns the job once it has ended, or as it is when patience or ctx runs out.
func (s *Service) Wait(ctx context.Context, id string, patience time.Duration) (*task.Job, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var last *task.Job
	for job, err := range s.Watch(ctx, id) {
		if err != nil || patience <= 0 {
			return job, err
		}
		if last == nil {
			// The clock starts only now, so that even the shortest wait has a job to return.
			timer := time.AfterFunc(patience, cancel)
			context.AfterFunc(ctx, func() { timer.Stop() })
		}
		last = job
	}
	return last, nil
}
