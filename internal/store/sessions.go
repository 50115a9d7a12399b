package store

import (
	"context"
	"database/sql"
	"time"
)

// clockSlack keeps an ended session past its expiry, for servers whose clocks are behind.
const clockSlack = 7 * 24 * time.Hour

// EndSession records for every process that a session is over, also on a full disk. It forgets those that have
// expired.
func (s *Store) EndSession(ctx context.Context, digest string, expires time.Time) error {
	record := func(ctx context.Context, tx *sql.Tx) error {
		longExpired := time.Now().Add(-clockSlack).UnixMicro()
		if _, err := tx.ExecContext(ctx, `DELETE FROM ended_sessions WHERE expires_at < $1`, longExpired); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO ended_sessions (digest, expires_at) VALUES ($1, $2)
			ON CONFLICT DO NOTHING`, digest, expires.UnixMicro())
		return err
	}
	return s.engine.withReserve(ctx, func() error { return s.transact(ctx, record) })
}

// SessionHasEnded reports whether EndSession was called for it.
func (s *Store) SessionHasEnded(ctx context.Context, digest string) (bool, error) {
	found, err := collect(ctx, s, scanID, `SELECT digest FROM ended_sessions WHERE digest = $1`, digest)
	return len(found) > 0, err
}
