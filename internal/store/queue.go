package store

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
)

// Lane names one of the two queues. Each has its own workers, so long jobs never hold up short ones.
type Lane string

// The lanes.
const (
	Quick Lane = "quick"
	Long  Lane = "long"
)

// Ticket is a queue entry: the right to start one attempt at a job.
type Ticket struct {
	JobID string `json:"job"`
	// Memory is the job's estimated peak, in bytes.
	Memory int64 `json:"memory"`
	// Losses counts the attempts in a row whose worker vanished.
	Losses int  `json:"losses"`
	Lane   Lane `json:"lane"`
	entry  int64
}

// Kind names the entry's type to River.
func (Ticket) Kind() string { return "solve" }

// ErrLater is what a worker returns to leave its ticket in the queue for a moment.
var ErrLater = errors.New("the job cannot start yet")

const laterDelay = 500 * time.Millisecond

// queueConfig uses River, the queue library, only to hand out entries. It would rescue a dead worker's job only
// by age, so Recover does that; and an entry is deleted with its attempt, so there is nothing to clean up.
func (s *Store) queueConfig() *river.Config {
	return &river.Config{
		FetchCooldown:          river.FetchCooldownMin,
		JobTimeout:             -1,
		LeaderElectionDisabled: true,
		MaxAttempts:            1,
		Logger:                 slog.New(warningsOnly{s.log.Handler()}),
	}
}

// Workers says how tickets are worked.
type Workers struct {
	// Slots is the number of tickets that are worked at once in each lane.
	Slots int
	// Poll is how often to look for tickets that no notification announced.
	Poll time.Duration
	// Work claims the ticket and ends the attempt, or returns ErrLater.
	Work func(context.Context, Ticket) error
}

// Work hands out tickets until ctx ends. That also ends the context of each worker, and then stopped closes
// once they have all returned.
func (s *Store) Work(ctx context.Context, workers Workers) (stopped <-chan struct{}, err error) {
	config := s.queueConfig()
	config.FetchPollInterval = workers.Poll
	config.Queues = map[string]river.QueueConfig{
		string(Quick): {MaxWorkers: workers.Slots},
		string(Long):  {MaxWorkers: workers.Slots},
	}
	config.Workers = river.NewWorkers()
	river.AddWorker(config.Workers, river.WorkFunc(func(ctx context.Context, entry *river.Job[Ticket]) error {
		entry.Args.entry = entry.ID
		err := workers.Work(ctx, entry.Args)
		if errors.Is(err, ErrLater) {
			return river.JobSnooze(laterDelay)
		}
		return err
	}))
	// River writes its queues' rows when it starts.
	err = s.engine.withReserve(ctx, func() error {
		client, err := river.NewClient(s.engine.queueDriver(), config)
		if err != nil {
			return err
		}
		if err := client.Start(ctx); err != nil {
			return err
		}
		stopped = client.Stopped()
		return nil
	})
	return stopped, err
}

// Interrupted jobs go ahead of those that have never started.
const (
	resumedPriority = 1
	newPriority     = 2
)

// enqueue returns the new entry's id.
func (s *Store) enqueue(ctx context.Context, tx *sql.Tx, ticket Ticket, priority int) (int64, error) {
	options := &river.InsertOpts{Queue: string(ticket.Lane), Priority: priority}
	inserted, err := s.queue.InsertTx(ctx, tx, ticket, options)
	if err != nil {
		return 0, err
	}
	return inserted.Job.ID, nil
}

// dequeue deletes a job's entry. River's own call refuses one that is being worked.
func dequeue(ctx context.Context, tx *sql.Tx, entry int64) error {
	_, err := tx.ExecContext(ctx, `DELETE FROM river_job WHERE id = $1`, entry)
	return err
}

// warningsOnly drops River's account of its ordinary work.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
