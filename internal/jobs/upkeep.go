package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
)

// missedHeartbeats is how many a worker may miss before its job is taken from it.
const missedHeartbeats = 8

// recoverLost takes back the jobs whose count of heartbeats has stopped. It measures time by its own successful looks
// at those counts, so a database that was away, or a clock that jumped, condemns no worker.
func (s *Service) recoverLost(ctx context.Context) {
	// looks counts how often in a row each pulse has been seen unchanged.
	looks := map[store.Pulse]int{}
	every(ctx, s.config.Heartbeat, func() {
		pulses, _ := s.store.Pulses(ctx) // On an error there are none, and counting starts afresh.
		seen := make(map[store.Pulse]int, len(pulses))
		for _, pulse := range pulses {
			if looks[pulse] < missedHeartbeats {
				seen[pulse] = looks[pulse] + 1
			} else {
				s.recoverOne(ctx, pulse)
			}
		}
		looks = seen
	})
}

func (s *Service) recoverOne(ctx context.Context, pulse store.Pulse) {
	status, err := s.store.Recover(ctx, pulse)
	if errors.Is(err, store.ErrSuperseded) {
		return
	}
	if err != nil {
		s.log.WarnContext(ctx, "job cannot be recovered yet", "job", pulse.JobID, "error", fault.From(err).Cause)
		return
	}
	s.metrics.recovered.Inc()
	if status != store.Queued {
		s.metrics.ended.WithLabelValues(string(status)).Inc()
	}
	s.log.WarnContext(ctx, "job recovered from a lost worker", "job", pulse.JobID, "status", status)
	s.changes.send(pulse.JobID)
}

// expire deletes the jobs that ended longer ago than the retention period.
func (s *Service) expire(ctx context.Context) {
	const batch = 100
	pause := min(s.config.Retention/2+time.Millisecond, time.Minute)
	every(ctx, pause, func() {
		for ctx.Err() == nil {
			ids, err := s.store.EndedBefore(ctx, time.Now().Add(-s.config.Retention), batch)
			if err == nil {
				ids, err = s.store.Delete(ctx, ids...)
			}
			if err != nil {
				s.log.WarnContext(ctx, "old jobs cannot be deleted yet", "error", fault.From(err).Cause)
			}
			if err != nil || len(ids) == 0 {
				return
			}
			s.log.InfoContext(ctx, "old jobs deleted", "jobs", ids)
		}
	})
}

// every calls step at once, and again after each pause, until ctx ends.
func every(ctx context.Context, pause time.Duration, step func()) {
	for {
		step()
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}
