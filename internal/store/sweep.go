package store

import (
	"context"
	"time"
)

// Sweep drops the pieces that belong to no job: those of writers that died, and any that a deletion left.
func (s *Store) Sweep(ctx context.Context) error {
	dropped, err := s.dropLooseBatches(ctx)
	if dropped {
		s.engine.shrink(ctx)
	}
	return err
}

// looseBatch holds for a batch that no job has, and that expired before $1.
const looseBatch = `job_id IS NULL AND expires_at < $1`

func (s *Store) dropLooseBatches(ctx context.Context) (dropped bool, err error) {
	now := time.Now().UnixMicro()
	ids, err := collect(ctx, s, scanID, `SELECT id FROM batches WHERE `+looseBatch, now)
	if err != nil {
		return false, err
	}
	for _, id := range ids {
		err = s.engine.withReserve(ctx, func() error { return s.dropLooseBatch(ctx, id, now) })
		if err != nil {
			break
		}
	}
	return len(ids) > 0, err
}

// dropLooseBatch works in steps, between which other writes get their turn.
func (s *Store) dropLooseBatch(ctx context.Context, id string, now int64) error {
	// From here on the batch cannot be committed, so a clock that is wrong costs a write and no data.
	closed, err := s.execute(ctx, `UPDATE batches SET expires_at = 0 WHERE `+looseBatch+` AND id = $2`, now, id)
	if closed == 0 {
		return err
	}
	for {
		rows, err := s.execute(ctx, `DELETE FROM pieces WHERE batch = $1
			AND (name, start) IN (SELECT name, start FROM pieces WHERE batch = $1 LIMIT $2)`, id, statementRows)
		if err != nil {
			return err
		}
		if rows < statementRows {
			break
		}
	}
	_, err = s.execute(ctx, `DELETE FROM batches WHERE id = $1`, id)
	return err
}
