// Package store keeps jobs and their queue in SQLite or PostgreSQL. It knows a job's state, and treats its
// inputs and results as named parts whose bytes it does not read.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"

	"github.com/barycenter/barycenter/internal/fault"
)

// Store is an open database. It is safe for concurrent use, also by several processes.
type Store struct {
	reader, writer *sql.DB
	engine         engine
	// queue only inserts. Work starts a client of its own.
	queue *river.Client[*sql.Tx]
	log   *slog.Logger
}

// engine is what differs between the two databases.
type engine interface {
	queueDriver() riverdriver.Driver[*sql.Tx]
	// migrate brings the schema up to date, while other processes may be trying the same.
	migrate(ctx context.Context) error
	// enqueued is called once a new queue entry is committed.
	enqueued(lane Lane)
	// reclaim runs remove, also on a full disk, and gives the space that it frees back.
	reclaim(ctx context.Context, remove func() error) error
	isFull(err error) bool
	close() error
}

func newStore(ctx context.Context, reader, writer *sql.DB, engine engine, log *slog.Logger) (*Store, error) {
	s := &Store{reader: reader, writer: writer, engine: engine, log: log}
	err := engine.migrate(ctx)
	if err == nil {
		s.queue, err = river.NewClient(engine.queueDriver(), s.queueConfig())
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Close releases the database.
func (s *Store) Close() error {
	return errors.Join(s.reader.Close(), s.writer.Close(), s.engine.close())
}

// Check reports whether the database takes a write.
func (s *Store) Check(ctx context.Context) error {
	_, err := s.writer.ExecContext(ctx, `UPDATE health SET checks = checks + 1`)
	return s.explain(err)
}

// transact commits what write does, or nothing.
func (s *Store) transact(ctx context.Context, write func(context.Context, *sql.Tx) error) error {
	// A caller that goes away must not cut the commit short, which would leave its outcome unknown.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer cancel()
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return s.explain(err)
	}
	if err := write(ctx, tx); err != nil {
		_ = tx.Rollback() // The first error is the one that tells.
		return s.explain(err)
	}
	return s.explain(tx.Commit())
}

// ErrNoJob means that a job, or a part of it, does not exist.
var ErrNoJob = fault.New(fault.NotFound, "", "there is no such job; it may have been deleted")

// ErrSuperseded means that an attempt may no longer write: its job has ended, moved on, or been deleted.
var ErrSuperseded = errors.New("the attempt is no longer the job's newest")

// explain turns a database's error into a fault.
func (s *Store) explain(err error) error {
	_, explained := errors.AsType[*fault.Error](err)
	switch {
	case err == nil, explained, errors.Is(err, ErrSuperseded):
		return err
	case errors.Is(err, sql.ErrNoRows):
		return ErrNoJob
	case s.engine.isFull(err):
		return &fault.Error{Code: fault.DiskFull, Cause: err,
			Message: "the database's disk is full; delete old jobs or free some space, then try again"}
	default:
		return &fault.Error{Code: fault.Unavailable, Cause: err, Message: "the database is not answering; try again shortly"}
	}
}

// collect runs a query and scans each of its rows.
func collect[T any](ctx context.Context, s *Store, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	rows, err := s.reader.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, s.explain(err)
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		one, err := scan(rows)
		if err != nil {
			return nil, s.explain(fmt.Errorf("scanning a row: %w", err))
		}
		all = append(all, one)
	}
	return all, s.explain(rows.Err())
}

type scanner interface{ Scan(dest ...any) error }
