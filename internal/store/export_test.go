package store

import "database/sql"

// Writer lets tests look behind the store, and damage it.
func (s *Store) Writer() *sql.DB { return s.writer }
