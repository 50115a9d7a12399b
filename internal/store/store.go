// Package store keeps jobs, their queue and the ended sessions in SQLite or PostgreSQL. It knows a job's state and
// what it is found by, and treats its inputs and results as named parts whose bytes it does not read.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"golang.org/x/sync/semaphore"

	"github.com/barycenter/barycenter/internal/fault"
)

// Store is an open database. It is safe for concurrent use, also by several processes.
type Store struct {
	reader, writer *sql.DB
	engine         engine
	// queue only inserts. Work starts a client of its own.
	queue *river.Client[*sql.Tx]
	log   *slog.Logger
	// watchdog tells a database that is busy or far away from one that is silent.
	watchdog watchdog
	// bulkReads keeps some of the reader's connections for small reads.
	bulkReads *semaphore.Weighted
}

// poolSize is the most connections that read, and on PostgreSQL that write.
const poolSize = 4

// engine is what differs between the two databases.
type engine interface {
	queueDriver() riverdriver.Driver[*sql.Tx]
	// migrate brings the schema up to date, while other processes may be trying the same.
	migrate(ctx context.Context) error
	// enqueued is called once a new queue entry is committed.
	enqueued(lane Lane)
	// sendPieces runs a statement whose rows need be on disk only once a later transaction is.
	sendPieces(ctx context.Context, bytes int, statement string, args []any) error
	// admit refuses to store so many bytes if they would leave no room to delete them. The caller holds a connection
	// that writes.
	admit(bytes int) error
	// stepBytes is the most that one statement should write.
	stepBytes() int
	// withReserve runs a write that must get through on a full disk too. It may run it twice.
	withReserve(ctx context.Context, write func() error) error
	// shrink gives back the space that deletions have freed.
	shrink(ctx context.Context)
	// patience is how long the database may answer nobody before it counts as away.
	patience() time.Duration
	// contains returns the SQL for whether some bytes hold others.
	contains(whole, part string) string
	isFull(err error) bool
	close() error
}

func newStore(ctx context.Context, reader, writer *sql.DB, engine engine, log *slog.Logger) (*Store, error) {
	s := &Store{
		reader:    reader,
		writer:    writer,
		engine:    engine,
		log:       log,
		watchdog:  watchdog{patience: engine.patience()},
		bulkReads: semaphore.NewWeighted(poolSize / 2),
	}
	err := engine.migrate(ctx)
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.queue, err = river.NewClient(engine.queueDriver(), s.queueConfig())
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
	_, err := s.execute(ctx, `UPDATE health SET checks = checks + 1`)
	return err
}

// execute commits one statement, and returns the number of rows that it changed.
func (s *Store) execute(ctx context.Context, statement string, args ...any) (int64, error) {
	ctx, call := s.watchdog.await(ctx)
	defer call.end()
	changed, err := rowsChanged(s.writer.ExecContext(ctx, statement, args...))
	if err == nil {
		call.answered()
	}
	return changed, s.explain(err)
}

func (s *Store) sendPieces(ctx context.Context, bytes int, statement string, args []any) error {
	ctx, call := s.watchdog.await(ctx)
	defer call.end()
	err := s.engine.sendPieces(ctx, bytes, statement, args)
	if err == nil {
		call.answered()
	}
	return s.explain(err)
}

func rowsChanged(result sql.Result, err error) (int64, error) {
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// transaction is the statements of one write.
type transaction func(context.Context, *sql.Tx) error

// transact commits what write does, or nothing.
func (s *Store) transact(ctx context.Context, write transaction) error {
	// A caller that goes away must not cut the commit short, which would leave its outcome unknown.
	ctx, call := s.watchdog.await(context.WithoutCancel(ctx))
	defer call.end()
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return s.explain(err)
	}
	call.answered()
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
		const message = "the database's disk is full; delete old jobs or free some space, then try again"
		return &fault.Error{Code: fault.DiskFull, Message: message, Cause: err}
	default:
		const message = "the database is not answering; try again shortly"
		return &fault.Error{Code: fault.Unavailable, Message: message, Cause: err}
	}
}

// each runs a query and visits its rows.
func (s *Store) each(ctx context.Context, visit func(scanner) error, query string, args ...any) error {
	ctx, call := s.watchdog.await(ctx)
	defer call.end()
	rows, err := s.reader.QueryContext(ctx, query, args...)
	if err != nil {
		return s.explain(err)
	}
	defer rows.Close()
	call.answered()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return s.explain(fmt.Errorf("scanning a row: %w", err))
		}
		call.answered()
	}
	return s.explain(rows.Err())
}

// rowReader makes a value of one row.
type rowReader[T any] func(scanner) (T, error)

// collect runs a query and scans each of its rows.
func collect[T any](ctx context.Context, s *Store, scan rowReader[T], query string, args ...any) ([]T, error) {
	var all []T
	err := s.each(ctx, func(row scanner) error {
		one, err := scan(row)
		all = append(all, one)
		return err
	}, query, args...)
	if err != nil {
		return nil, err
	}
	return all, nil
}

// single is collect for a query of one row. Without one it returns ErrNoJob.
func single[T any](ctx context.Context, s *Store, scan rowReader[T], query string, args ...any) (T, error) {
	all, err := collect(ctx, s, scan, query, args...)
	if len(all) == 0 {
		var none T
		return none, cmp.Or(err, error(ErrNoJob))
	}
	return all[0], nil
}

type scanner interface{ Scan(dest ...any) error }
