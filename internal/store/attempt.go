package store

import (
	"context"
	"database/sql"
	"errors"
	"time"
)

// Attempt is one worker's turn at a job. Only a job's newest attempt can write; any other gets ErrSuperseded.
type Attempt struct {
	Ticket
	// Number counts the job's attempts, from 1.
	Number int
	// Waited is the time since the job was accepted.
	Waited time.Duration
}

// Claim starts the attempt that a ticket stands for.
func (s *Store) Claim(ctx context.Context, ticket Ticket) (Attempt, error) {
	attempt := Attempt{Ticket: ticket}
	err := s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var created int64
		row := tx.QueryRowContext(ctx, `UPDATE jobs
			SET status = 'running', attempt = attempt + 1, revision = revision + 1, heartbeats = heartbeats + 1,
				started_at = CASE WHEN started_at = 0 THEN $3 ELSE started_at END
			WHERE id = $1 AND queue_entry = $2 AND status = 'queued' RETURNING attempt, created_at`,
			ticket.JobID, ticket.entry, time.Now().UnixMicro())
		err := row.Scan(&attempt.Number, &created)
		attempt.Waited = time.Since(storedTime(created))
		return superseded(err)
	})
	return attempt, err
}

// Pass gives up a ticket without starting its job, so that any worker may take it. A long job keeps the front
// of its lane. A quick one goes to the back of its own, so that the jobs behind it get their chance to start.
func (s *Store) Pass(ctx context.Context, ticket Ticket) error {
	defer s.engine.enqueued(ticket.Lane)
	return s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		row := tx.QueryRowContext(ctx, `UPDATE jobs SET heartbeats = heartbeats + 1
			WHERE id = $1 AND queue_entry = $2 AND status = 'queued' RETURNING losses`, ticket.JobID, ticket.entry)
		if err := row.Scan(&ticket.Losses); err != nil {
			return superseded(err)
		}
		if ticket.Lane == Quick {
			return s.requeue(ctx, tx, ticket, newPriority)
		}
		return s.requeue(ctx, tx, ticket, resumedPriority)
	})
}

// superseded explains a write that found no row: the job no longer has the writer's queue entry.
func superseded(err error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return ErrSuperseded
	}
	return err
}

// heartbeat locks the job's row by counting one, and proves that the attempt is still the job's newest.
func heartbeat(ctx context.Context, tx *sql.Tx, attempt Attempt) (cancelRequested bool, err error) {
	row := tx.QueryRowContext(ctx, `UPDATE jobs SET heartbeats = heartbeats + 1
		WHERE id = $1 AND queue_entry = $2 AND status = 'running' RETURNING cancel_requested`,
		attempt.JobID, attempt.entry)
	err = row.Scan(&cancelRequested)
	return cancelRequested, superseded(err)
}

// Report is what an attempt has done since its last. The zero value is a bare heartbeat.
type Report struct {
	Progress string
	Parts    []Part
	// Advanced says that Parts hold work that no later attempt must repeat. It sets the job's Losses back to 0.
	Advanced bool
}

// Report shows that the attempt is alive, and returns whether it has been asked to stop.
func (s *Store) Report(ctx context.Context, attempt Attempt, report Report) (cancelRequested bool, err error) {
	err = s.transactWith(ctx, attempt.JobID, report.Parts, func(ctx context.Context, tx *sql.Tx) error {
		var err error
		cancelRequested, err = heartbeat(ctx, tx, attempt)
		if err != nil || report.Progress == "" {
			return err
		}
		_, err = tx.ExecContext(ctx, `UPDATE jobs
			SET progress = $2, revision = revision + 1, losses = CASE WHEN $3 THEN 0 ELSE losses END
			WHERE id = $1`, attempt.JobID, report.Progress, report.Advanced)
		return err
	})
	return cancelRequested, err
}

// Finish ends the job and writes its results.
func (s *Store) Finish(ctx context.Context, attempt Attempt, status Status, failure string, parts []Part) error {
	return s.transactWith(ctx, attempt.JobID, parts, func(ctx context.Context, tx *sql.Tx) error {
		if _, err := heartbeat(ctx, tx, attempt); err != nil {
			return err
		}
		return end(ctx, tx, attempt.JobID, attempt.entry, status, failure)
	})
}

// HandBack ends the attempt, and queues the job again in a lane. A job that was asked to stop ends instead.
func (s *Store) HandBack(ctx context.Context, attempt Attempt, lane Lane) error {
	defer s.engine.enqueued(lane)
	return s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		cancelRequested, err := heartbeat(ctx, tx, attempt)
		if err != nil {
			return err
		}
		if cancelRequested {
			return end(ctx, tx, attempt.JobID, attempt.entry, Cancelled, "")
		}
		priority := resumedPriority
		if lane != attempt.Lane {
			priority = newPriority
		}
		ticket := attempt.Ticket
		ticket.Lane = lane
		ticket.Losses = 0
		return s.requeue(ctx, tx, ticket, priority)
	})
}

// requeue replaces a job's entry, which supersedes whoever holds the old one. The caller has locked its row.
func (s *Store) requeue(ctx context.Context, tx *sql.Tx, ticket Ticket, priority int) error {
	entry, err := s.enqueue(ctx, tx, ticket, priority)
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `UPDATE jobs
		SET status = 'queued', queue_entry = $2, lane = $3, losses = $4, priority = $5,
			progress = '', revision = revision + 1
		WHERE id = $1`, ticket.JobID, entry, string(ticket.Lane), ticket.Losses, priority)
	if err != nil {
		return err
	}
	return dequeue(ctx, tx, ticket.entry)
}
