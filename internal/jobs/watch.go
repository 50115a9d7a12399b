package jobs

import (
	"context"
	"iter"
	"sync"
	"time"

	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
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
		for pause := firstPoll; !job.Ended(); pause = min(pause*5/4, lastPoll) {
			select {
			case <-ctx.Done():
				return
			case <-s.stopping:
				return
			case <-changed:
			case <-time.After(pause):
			}
			version, err := s.store.Version(ctx, id)
			if err == nil && version == (store.Version{Revision: job.Revision, Position: job.QueuePosition}) {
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

// signals wakes the goroutines that wait on a job. The zero value is ready.
type signals struct {
	mutex   sync.Mutex
	waiting map[string]map[chan struct{}]bool
}

func (s *signals) subscribe(id string) (woken <-chan struct{}, unsubscribe func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.waiting == nil {
		s.waiting = map[string]map[chan struct{}]bool{}
	}
	if s.waiting[id] == nil {
		s.waiting[id] = map[chan struct{}]bool{}
	}
	channel := make(chan struct{}, 1)
	s.waiting[id][channel] = true
	return channel, func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		if delete(s.waiting[id], channel); len(s.waiting[id]) == 0 {
			delete(s.waiting, id)
		}
	}
}

func (s *signals) send(id string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for channel := range s.waiting[id] {
		select {
		case channel <- struct{}{}:
		default:
		}
	}
}
