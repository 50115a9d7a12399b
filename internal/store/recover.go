package store

import (
	"context"
	"database/sql"
	"fmt"
)

// MaxLosses is the number of workers in a row that may vanish under a job before it is failed.
const MaxLosses = 5

// Pulse is a sign of life from a job that some worker has taken. While the worker lives, it keeps changing.
// Comparing two of them needs no clock that machines agree on.
type Pulse struct {
	JobID             string
	entry, heartbeats int64
}

// Pulses covers the running jobs, and those whose worker has fetched the ticket but not claimed it.
func (s *Store) Pulses(ctx context.Context) ([]Pulse, error) {
	scan := func(row scanner) (Pulse, error) {
		var p Pulse
		err := row.Scan(&p.JobID, &p.entry, &p.heartbeats)
		return p, err
	}
	return collect(ctx, s, scan, `SELECT jobs.id, queue_entry, heartbeats
		FROM jobs LEFT JOIN river_job ON river_job.id = queue_entry
		WHERE status IN ('queued', 'running') AND (status = 'running' OR state IS NULL OR state <> 'available')`)
}

// Recover takes a job away from a worker whose pulse has stopped, and returns the job's new status. It
// returns ErrSuperseded if the pulse has changed after all.
func (s *Store) Recover(ctx context.Context, pulse Pulse) (Status, error) {
	ticket := Ticket{JobID: pulse.JobID, entry: pulse.entry}
	status := Queued
	err := s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var cancelRequested bool
		row := tx.QueryRowContext(ctx, `UPDATE jobs SET losses = losses + CASE WHEN status = 'running' THEN 1 ELSE 0 END
			WHERE id = $1 AND queue_entry = $2 AND heartbeats = $3 AND status IN ('queued', 'running')
			RETURNING lane, memory, losses, cancel_requested`, pulse.JobID, pulse.entry, pulse.heartbeats)
		err := row.Scan(&ticket.Lane, &ticket.Memory, &ticket.Losses, &cancelRequested)
		switch {
		case err != nil:
			return superseded(err)
		case cancelRequested:
			status = Cancelled
			return end(ctx, tx, pulse.JobID, pulse.entry, status, "")
		case ticket.Losses >= MaxLosses:
			status = Failed
			failure := fmt.Sprintf("its worker died %d times in a row while solving it, "+
				"perhaps for lack of memory; try fewer or smaller inputs", ticket.Losses)
			return end(ctx, tx, pulse.JobID, pulse.entry, status, failure)
		default:
			return s.requeue(ctx, tx, ticket, resumedPriority)
		}
	})
	if err == nil && status == Queued {
		s.engine.enqueued(ticket.Lane)
	}
	return status, err
}
