package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// SQLiteFile is the name of the database inside the data folder.
const SQLiteFile = "barycenter.db"

// busyMilliseconds is how long a write waits for another process's.
const busyMilliseconds = "10000"

var sqliteSchema = schema{
	dialect:     goose.DialectSQLite3,
	folder:      "migrations/sqlite",
	tableExists: `SELECT count(*) FROM sqlite_master WHERE type = 'table' AND name = $1`,
}

type sqliteEngine struct {
	folder         string
	reader, writer *sql.DB
	driver         *wakingDriver
	// lending guards the reserve.
	lending sync.Mutex
	late    lateCheckpoint
}

// OpenSQLite opens the database in a folder, and creates both if they are missing.
func OpenSQLite(ctx context.Context, folder string, log *slog.Logger) (*Store, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, fmt.Errorf("creating the data folder: %w", err)
	}
	file := sqliteURL(folder)
	reader, err := sql.Open("sqlite", file+"&_query_only=true")
	if err != nil {
		return nil, err
	}
	// In WAL mode only FULL has a commit on disk before it returns. Temporary files might lie on the full disk.
	writer, err := sql.Open("sqlite", file+"&_txlock=immediate&_auto_vacuum=INCREMENTAL&_journal_mode=WAL"+
		"&_synchronous=FULL&_foreign_keys=true&_pragma=temp_store(MEMORY)"+
		"&_pragma=wal_autocheckpoint("+logPages+")&_pragma=journal_size_limit(2097152)")
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	writer.SetMaxOpenConns(1)
	reader.SetMaxOpenConns(poolSize)
	reader.SetMaxIdleConns(poolSize)
	engine := &sqliteEngine{
		folder: folder,
		reader: reader,
		writer: writer,
		driver: newWakingDriver(riversqlite.New(writer)),
	}
	return newStore(ctx, reader, writer, engine, log)
}

func sqliteURL(folder string) string {
	path := filepath.ToSlash(filepath.Join(folder, SQLiteFile))
	// A path on Windows starts with its drive.
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(path, "/")}
	return address.String() + "?_busy_timeout=" + busyMilliseconds
}

func (e *sqliteEngine) queueDriver() riverdriver.Driver[*sql.Tx] { return e.driver }
func (e *sqliteEngine) enqueued(lane Lane)                       { e.driver.wake(lane) }

// close refills the reserve from the room of the log and its index, which SQLite has just removed.
func (e *sqliteEngine) close() error {
	e.topUpReserve()
	return nil
}

func (e *sqliteEngine) migrate(ctx context.Context) error {
	lock := flock.New(filepath.Join(e.folder, "migration.lock"))
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return fmt.Errorf("locking the data folder: %w", err)
	}
	defer lock.Close()
	err := e.withReserve(ctx, func() error {
		if err := sqliteSchema.refuseNewer(ctx, e.reader); err != nil {
			return err
		}
		return sqliteSchema.apply(ctx, e.writer, e.driver)
	})
	if e.isFull(err) {
		return fmt.Errorf("the disk of %s is full; free some space: %w", e.folder, err)
	}
	e.topUpReserve()
	return err
}

func (e *sqliteEngine) isFull(err error) bool {
	if errors.Is(err, errNoRoom) {
		return true
	}
	failure, ok := errors.AsType[*sqlite.Error](err)
	return ok && (failure.Code() == sqlite3.SQLITE_FULL || failure.Code() == sqlite3.SQLITE_IOERR_SHMSIZE)
}

func (*sqliteEngine) contains(whole, part string) string {
	return "instr(" + whole + ", " + part + ") > 0"
}

// patience is long, because a file that is slow is not away.
func (*sqliteEngine) patience() time.Duration { return time.Minute }

// shrink ignores errors. Pages that cannot be given back now are reused by later jobs.
func (e *sqliteEngine) shrink(ctx context.Context) {
	const pageBytes = 4096
	// Other writes get their turn between the steps.
	step := func() error {
		_, err := e.writer.ExecContext(ctx, fmt.Sprintf(`PRAGMA incremental_vacuum(%d)`, e.stepBytes()/pageBytes))
		return err
	}
	before := math.MaxInt
	for {
		var free int
		err := e.writer.QueryRowContext(ctx, `PRAGMA freelist_count`).Scan(&free)
		isStuck := free >= before
		if err != nil || free == 0 || isStuck {
			break
		}
		before = free
		_ = e.withReserve(ctx, step)
	}
	e.emptyLog(ctx)
	e.topUpReserve()
}

// emptyLog moves the log into the database, and gives its space back. What it leaves undone falls to SQLite's own
// checkpoints.
func (e *sqliteEngine) emptyLog(ctx context.Context) {
	e.late.running.Lock()
	defer e.late.running.Unlock()
	// On a reader's connection the bulk of the work holds up no write.
	_, _ = e.reader.ExecContext(ctx, `PRAGMA wal_checkpoint(PASSIVE)`)
	writer, err := e.writer.Conn(ctx)
	if err != nil {
		return
	}
	defer writer.Close()
	// A checkpoint that waits for a reader, such as a backup, keeps every write out meanwhile.
	ctx = context.WithoutCancel(ctx)
	_, _ = writer.ExecContext(ctx, `PRAGMA busy_timeout = 50; PRAGMA wal_checkpoint(TRUNCATE)`)
	_, _ = writer.ExecContext(ctx, `PRAGMA busy_timeout = `+busyMilliseconds)
}
