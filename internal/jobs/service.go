// Package jobs queues and stores what package task describes. It accepts a job, hands it to a worker, saves its
// progress and its result, and recovers it when its worker dies.
package jobs

import (
	"cmp"
	"context"
	"log/slog"
	"math"
	"regexp"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/barycenter/barycenter/internal/recent"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// Config is what an operator sets.
type Config struct {
	Limits task.Limits
	// MaxQueued is the number of waiting jobs past which new ones are refused.
	MaxQueued int
	// MaxKeptBytes is the size up to which a job keeps its uploaded files.
	MaxKeptBytes int64
	// Workers is the number of long jobs that this process solves at once, beside as many short ones.
	Workers int
	// Threads is the most cores that one job uses. Zero means all.
	Threads int
	// Memory is the budget, in bytes, of the jobs that run at once. Zero means none.
	Memory int64
	// Room is the memory, in bytes, in which requests may hold stored measures. Zero means no limit.
	Room int64
	// Heartbeat is how often a running job shows that it is alive.
	Heartbeat time.Duration
	// Retention, if positive, is how long a job is kept after it has ended.
	Retention time.Duration
}

// Service is the jobs in one database, as one process sees them.
type Service struct {
	store   *store.Store
	config  Config
	log     *slog.Logger
	metrics *metrics
	budget  *budget
	room    room
	// ended caches large jobs that have ended, which would otherwise be decoded for each of their pictures.
	ended recent.Cache[*task.Job]
	// reading bounds how many requests have their files decoded at once.
	reading *semaphore.Weighted
	// quickBusy counts the quick lane's workers that have a job.
	quickBusy atomic.Int64
	// searchable tells that every job has its search terms.
	searchable atomic.Bool
	// changes wakes a job's watchers, and nudges its worker, if they are in this process.
	changes, nudges signals
	// stopping closes when the context of Start ends.
	stopping chan struct{}
	// solve is task.Attempt, unless a test replaces it.
	solve func(context.Context, *task.Task, task.Setup) (task.Outcome, error)
}

// NewService returns a service that takes and shows jobs. Start makes it solve them.
func NewService(db *store.Store, config Config, log *slog.Logger) *Service {
	config.Limits.Memory = cmp.Or(config.Memory, config.Limits.Memory)
	roomBytes := cmp.Or(config.Room, math.MaxInt64)
	return &Service{
		store:    db,
		config:   config,
		log:      log,
		metrics:  newMetrics(db),
		solve:    task.Attempt,
		stopping: make(chan struct{}),
		budget:   &budget{total: cmp.Or(config.Memory, math.MaxInt64)},
		room:     room{total: roomBytes, free: semaphore.NewWeighted(roomBytes)},
		reading:  semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0))),
	}
}

// Limits returns the limits of a request.
func (s *Service) Limits() task.Limits { return s.config.Limits }

// Check reports whether the database takes a write.
func (s *Service) Check(ctx context.Context) error { return s.store.Check(ctx) }

// idPattern fits the ids of task.NewID, which are base 32.
var idPattern = regexp.MustCompile(`^[a-z2-7]{26,64}$`)

// Get returns a job. Its lists may be shared with other callers, so none may be changed.
func (s *Service) Get(ctx context.Context, id string) (*task.Job, error) {
	if !idPattern.MatchString(id) {
		return nil, store.ErrNoJob
	}
	job, isKept := s.ended.Find(id)
	if isKept {
		// A job that has ended can only be deleted.
		if _, err := s.store.Version(ctx, id); err != nil {
			return nil, err
		}
		return new(*job), nil
	}
	record, err := s.store.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if record.Finished.IsZero() || len(record.Summary) <= largeSummary {
		return s.jobOf(ctx, record)
	}
	decodedBytes := 2 * int64(len(record.Summary))
	job, err = s.ended.Get(id, decodedBytes, func() (*task.Job, error) { return s.jobOf(ctx, record) })
	if err != nil {
		return nil, err
	}
	return new(*job), nil
}

// cancelPatience covers a heartbeat, and the second that the solver may take to stop.
const cancelPatience = 5 * time.Second

// Cancel stops a job, which keeps its best result so far. It returns the job once it has ended, or as it
// is after a few seconds. A job that has already ended stays as it is.
func (s *Service) Cancel(ctx context.Context, id string) (*task.Job, error) {
	if job, err := s.Get(ctx, id); err != nil || job.Ended() {
		return job, err
	}
	if err := s.store.Cancel(ctx, id); err != nil {
		return nil, err
	}
	s.log.InfoContext(ctx, "job asked to stop", "job", id)
	s.nudges.send(id)
	s.changes.send(id)
	return s.Wait(ctx, id, cancelPatience)
}

// Delete stops jobs and removes them. It passes over those that are gone already, and fails if all are.
func (s *Service) Delete(ctx context.Context, ids ...string) error {
	wellFormed := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !idPattern.MatchString(id) })
	deleted, err := s.store.Delete(ctx, wellFormed...)
	for _, id := range deleted {
		s.log.InfoContext(ctx, "job deleted", "job", id)
		s.nudges.send(id)
		s.changes.send(id)
	}
	if err == nil && len(deleted) == 0 {
		return store.ErrNoJob
	}
	return err
}
