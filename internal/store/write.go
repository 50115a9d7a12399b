package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
)

// NewJob is a job to be queued.
type NewJob struct {
	Ticket
	Created time.Time
	// Key, if not empty, is held by one job at most. Fingerprint stands for the request that came with it.
	Key, Fingerprint string
	Terms            SearchTerms
	// Parts must include SummaryPart.
	Parts []Part
}

// Create commits a job together with its queue entry, and returns its place in its lane. It fails with
// fault.Conflict if the key is taken, and with fault.Busy if maxQueued jobs are waiting.
func (s *Store) Create(ctx context.Context, job NewJob, maxQueued int) (position int, err error) {
	err = s.transactWith(ctx, job.JobID, job.Parts, func(ctx context.Context, tx *sql.Tx) error {
		var queued int
		row := tx.QueryRowContext(ctx, `SELECT count(*), 1 + count(*) FILTER (WHERE lane = $1)
			FROM jobs WHERE status = 'queued'`, string(job.Lane))
		if err := row.Scan(&queued, &position); err != nil {
			return err
		}
		if queued >= maxQueued {
			return fault.New(fault.Busy, "", "the queue is full, at %d waiting jobs; try again later", maxQueued)
		}
		entry, err := s.enqueue(ctx, tx, job.Ticket, newPriority)
		if err != nil {
			return err
		}
		var seq int64
		row = tx.QueryRowContext(ctx, `INSERT INTO jobs
			(id, status, lane, memory, queue_entry, idempotency_key, fingerprint, created_at)
			VALUES ($1, 'queued', $2, $3, $4, nullif($5, ''), $6, $7)
			ON CONFLICT (idempotency_key) DO NOTHING RETURNING seq`,
			job.JobID, string(job.Lane), job.Memory, entry, job.Key, job.Fingerprint, job.Created.UnixMicro())
		err = row.Scan(&seq)
		if errors.Is(err, sql.ErrNoRows) {
			return fault.New(fault.Conflict, "Idempotency-Key", "another request has just used this key; try again")
		}
		if err != nil {
			return err
		}
		return s.addSearchTerms(ctx, tx, job.JobID, job.Terms)
	})
	if err == nil {
		s.engine.enqueued(job.Lane)
	}
	return position, err
}

// Rewrite replaces parts of a job that has ended, with others that mean the same.
func (s *Store) Rewrite(ctx context.Context, id string, parts []Part) error {
	return s.transactWith(ctx, id, parts, func(ctx context.Context, tx *sql.Tx) error {
		// The update only locks the job's row, and fails if there is none.
		row := tx.QueryRowContext(ctx, `UPDATE jobs SET heartbeats = heartbeats + 1
			WHERE id = $1 AND finished_at > 0 RETURNING id`, id)
		return row.Scan(new(string))
	})
}

// Cancel ends a queued job, and asks a running one to stop. It leaves any other as it is.
func (s *Store) Cancel(ctx context.Context, id string) error {
	return s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var status Status
		var entry int64
		row := tx.QueryRowContext(ctx, `UPDATE jobs SET cancel_requested = TRUE
			WHERE id = $1 RETURNING status, queue_entry`, id)
		err := row.Scan(&status, &entry)
		if err != nil || status != Queued {
			return err
		}
		return end(ctx, tx, id, entry, Cancelled, "")
	})
}

// end gives a job its final status. The caller has locked its row.
func end(ctx context.Context, tx *sql.Tx, id string, entry int64, status Status, failure string) error {
	_, err := tx.ExecContext(ctx, `UPDATE jobs
		SET status = $2, failure = $3, finished_at = $4, progress = '', revision = revision + 1
		WHERE id = $1`, id, string(status), failure, time.Now().UnixMicro())
	if err != nil {
		return err
	}
	return dequeue(ctx, tx, entry)
}

// Delete removes jobs and frees their space. An attempt that is running finds itself superseded. It returns the jobs
// that it removed, also beside an error, and passes over those that do not exist.
func (s *Store) Delete(ctx context.Context, ids ...string) (deleted []string, err error) {
	ctx = context.WithoutCancel(ctx)
	// A transaction for each job keeps within the reserve.
	for _, id := range ids {
		failure := s.engine.withReserve(ctx, func() error { return s.deleteOne(ctx, id) })
		if errors.Is(failure, ErrNoJob) {
			continue
		}
		if failure != nil {
			err = failure
			break
		}
		deleted = append(deleted, id)
	}
	if len(deleted) > 0 {
		// The jobs are gone either way, and the next sweep takes what this one leaves.
		_, _ = s.dropLooseBatches(ctx)
		s.engine.shrink(ctx)
	}
	return deleted, err
}

func (s *Store) deleteOne(ctx context.Context, id string) error {
	return s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var entry int64
		err := tx.QueryRowContext(ctx, `DELETE FROM jobs WHERE id = $1 RETURNING queue_entry`, id).Scan(&entry)
		if err != nil {
			return err
		}
		return dequeue(ctx, tx, entry)
	})
}
