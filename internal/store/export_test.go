package store

import (
	"database/sql"
	"time"
)

// Writer lets tests look behind the store, and damage it.
func (s *Store) Writer() *sql.DB { return s.writer }

// Patience is how long the database may answer nobody before its calls are ended.
func (s *Store) Patience() time.Duration { return s.watchdog.patience }
