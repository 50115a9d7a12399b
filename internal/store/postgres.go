package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
)

const (
	// migrationLock is an arbitrary key among PostgreSQL's advisory locks.
	migrationLock = 0x62617279
	// diskFullState is PostgreSQL's error code disk_full.
	diskFullState = "53100"
)

var postgresSchema = schema{
	dialect:     goose.DialectPostgres,
	folder:      "migrations/postgres",
	tableExists: `SELECT count(to_regclass($1))`,
}

type postgresEngine struct {
	config    *pgx.ConnConfig
	writer    *sql.DB
	listeners *pgxpool.Pool
	driver    *riverdatabasesql.Driver
}

// OpenPostgres connects to a database, and creates its tables if they are missing.
func OpenPostgres(ctx context.Context, url string, log *slog.Logger) (*Store, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The parser's own message may quote the password.
		return nil, errors.New("the database URL cannot be read; write it as postgres://user:password@host:5432/name")
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = 5 * time.Second
	}
	// A process that freezes inside a transaction would otherwise keep its job's row locked.
	config.ConnConfig.RuntimeParams["idle_in_transaction_session_timeout"] = "10s"
	// Writes, River's too, count on waiting for a row's lock and then seeing its new state. Higher levels fail
	// instead.
	config.ConnConfig.RuntimeParams["default_transaction_isolation"] = "read committed"
	config.MaxConns = 1
	listeners, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, err
	}
	// Writes have a pool of their own, so that downloads cannot hold up heartbeats.
	reader, writer := openPool(config.ConnConfig), openPool(config.ConnConfig)
	engine := &postgresEngine{
		config:    config.ConnConfig,
		writer:    writer,
		listeners: listeners,
		driver:    riverdatabasesql.NewWithPgxListener(writer, listeners),
	}
	return newStore(ctx, reader, writer, engine, log)
}

func openPool(config *pgx.ConnConfig) *sql.DB {
	pool := stdlib.OpenDB(*config)
	pool.SetMaxOpenConns(poolSize)
	pool.SetMaxIdleConns(poolSize)
	pool.SetConnMaxIdleTime(time.Minute)
	return pool
}

func (e *postgresEngine) queueDriver() riverdriver.Driver[*sql.Tx] { return e.driver }

// enqueued has nothing to do: River sends NOTIFY with the commit.
func (*postgresEngine) enqueued(Lane) {}

func (e *postgresEngine) sendPieces(ctx context.Context, _ int, statement string, args []any) error {
	_, err := e.writer.ExecContext(ctx, statement, args...)
	return err
}

// admit leaves the disk to the database, which is on another machine.
func (*postgresEngine) admit(int) error { return nil }

func (*postgresEngine) stepBytes() int { return statementBytes }

func (*postgresEngine) withReserve(_ context.Context, write func() error) error { return write() }

// shrink leaves the freed space to autovacuum.
func (*postgresEngine) shrink(context.Context) {}

func (*postgresEngine) contains(whole, part string) string {
	return "position(" + part + " IN " + whole + ") > 0"
}

func (*postgresEngine) patience() time.Duration { return 5 * time.Second }

func (e *postgresEngine) close() error {
	e.listeners.Close()
	return nil
}

func (e *postgresEngine) migrate(ctx context.Context) error {
	// The lock lasts as long as this connection.
	holder, err := pgx.ConnectConfig(ctx, e.config)
	if err != nil {
		return fmt.Errorf("opening the database: %w", err)
	}
	defer holder.Close(ctx)
	if _, err := holder.Exec(ctx, `SELECT pg_advisory_lock($1)`, migrationLock); err != nil {
		return fmt.Errorf("locking the database for migration: %w", err)
	}
	if err := postgresSchema.refuseNewer(ctx, e.writer); err != nil {
		return err
	}
	return postgresSchema.apply(ctx, e.writer, e.driver)
}

func (*postgresEngine) isFull(err error) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == diskFullState
}
