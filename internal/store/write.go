package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
)

// MaxPartBytes is a little under the largest value that both databases hold.
const MaxPartBytes = 900_000_000

// Part is a named piece of a job. Writing one without Data deletes it.
type Part struct {
	Name string
	Data []byte
}

// NewJob is a job to be queued.
type NewJob struct {
	Ticket
	Created time.Time
	// Key, if not empty, is held by one job at most. Fingerprint stands for the request that came with it.
	Key, Fingerprint string
	// Parts must include SummaryPart.
	Parts []Part
}

// Create commits a job together with its queue entry, and returns its place in its lane. It fails with
// fault.Conflict if the key is taken, and with fault.Busy if maxQueued jobs are waiting.
func (s *Store) Create(ctx context.Context, job NewJob, maxQueued int) (position int, err error) {
	err = s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var queued int
		if err := tx.QueryRowContext(ctx, `SELECT count(*), 1 + count(*) FILTER (WHERE lane = $1)
			FROM jobs WHERE status = 'queued'`, string(job.Lane)).Scan(&queued, &position); err != nil {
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
		err = tx.QueryRowContext(ctx, `INSERT INTO jobs (id, status, lane, memory, queue_entry, idempotency_key, fingerprint, created_at)
			VALUES ($1, 'queued', $2, $3, $4, nullif($5, ''), $6, $7) ON CONFLICT (idempotency_key) DO NOTHING RETURNING seq`,
			job.JobID, string(job.Lane), job.Memory, entry, job.Key, job.Fingerprint, job.Created.UnixMicro()).Scan(&seq)
		if errors.Is(err, sql.ErrNoRows) {
			return fault.New(fault.Conflict, "Idempotency-Key", "another request has just used this key; try again")
		}
		if err != nil {
			return err
		}
		return writeParts(ctx, tx, job.JobID, job.Parts)
	})
	if err == nil {
		s.engine.enqueued(job.Lane)
	}
	return position, err
}

func writeParts(ctx context.Context, tx *sql.Tx, id string, parts []Part) error {
	for _, part := range parts {
		var err error
		if part.Data == nil {
			_, err = tx.ExecContext(ctx, `DELETE FROM job_parts WHERE job_id = $1 AND name = $2`, id, part.Name)
		} else {
			_, err = tx.ExecContext(ctx, `INSERT INTO job_parts (job_id, name, data) VALUES ($1, $2, $3)
				ON CONFLICT (job_id, name) DO UPDATE SET data = excluded.data`, id, part.Name, part.Data)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Cancel ends a queued job, and asks a running one to stop. It leaves any other as it is.
func (s *Store) Cancel(ctx context.Context, id string) error {
	return s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var status Status
		var entry int64
		err := tx.QueryRowContext(ctx, `UPDATE jobs SET cancel_requested = TRUE WHERE id = $1 RETURNING status, queue_entry`, id).Scan(&status, &entry)
		if err != nil || status != Queued {
			return err
		}
		return end(ctx, tx, id, entry, Cancelled, "")
	})
}

// end gives a job its final status. The caller has locked its row.
func end(ctx context.Context, tx *sql.Tx, id string, entry int64, status Status, failure string) error {
	if _, err := tx.ExecContext(ctx, `UPDATE jobs SET status = $2, failure = $3, finished_at = $4, progress = '',
		revision = revision + 1 WHERE id = $1`, id, string(status), failure, time.Now().UnixMicro()); err != nil {
		return err
	}
	return dequeue(ctx, tx, entry)
}

// Delete removes jobs and frees their space. An attempt that is running finds itself superseded.
func (s *Store) Delete(ctx context.Context, ids ...string) error {
	return s.engine.reclaim(ctx, func() error {
		return s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
			for _, id := range ids {
				var entry int64
				if err := tx.QueryRowContext(ctx, `DELETE FROM jobs WHERE id = $1 RETURNING queue_entry`, id).Scan(&entry); err != nil {
					return err
				}
				if err := dequeue(ctx, tx, entry); err != nil {
					return err
				}
			}
			return nil
		})
	})
}
