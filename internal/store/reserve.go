package store

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"

	"github.com/barycenter/barycenter/internal/machine"
)

// SQLite needs room even to open a database or to delete a job, as every write goes to its write-ahead log first. The
// log can be reused only once the database's file has taken its pages, and that needs room as well. So the log is kept
// short, and a file in the data folder, the reserve, holds back the room for both.
const (
	// logPages is the length at which the log is moved into the database: 1 MiB.
	logPages = "256"
	// tightStepBytes is what one statement may add to that, unless the disk is roomy.
	tightStepBytes = 1 << 20
	reserveBytes   = 4 << 20
)

var errNoRoom = errors.New("the write would leave too little room to delete jobs")

func (e *sqliteEngine) reservePath() string { return filepath.Join(e.folder, "reserve") }

// withReserve lends the reserve to a write that finds the disk full, and takes it back before anything else can.
func (e *sqliteEngine) withReserve(ctx context.Context, write func() error) error {
	e.lending.Lock()
	defer e.lending.Unlock()
	err := write()
	if !e.isFull(err) {
		return err
	}
	_ = os.Truncate(e.reservePath(), 0) // Without a reserve, the log's own room may do.
	ctx = context.WithoutCancel(ctx)
	e.emptyLog(ctx)
	err = write()
	e.emptyLog(ctx)
	e.fillReserve()
	return err
}

// admit wants room for the bytes in both the log and the database. Beside that, what is in the log must still fit into
// the database, and the reserve must be able to fill up again.
func (e *sqliteEngine) admit(bytes int) error {
	e.topUpReserve()
	free, known := machine.FreeDisk(e.folder)
	logged := fileSize(filepath.Join(e.folder, SQLiteFile+"-wal"))
	missingFromReserve := reserveBytes - fileSize(e.reservePath())
	needed := logged + missingFromReserve + 2*int64(bytes)
	if known && free < needed {
		return errNoRoom
	}
	return nil
}

func (e *sqliteEngine) stepBytes() int {
	if e.isRoomy() {
		return statementBytes
	}
	return tightStepBytes
}

// topUpReserve fills the reserve, unless it is lent out.
func (e *sqliteEngine) topUpReserve() {
	if e.lending.TryLock() {
		defer e.lending.Unlock()
		e.fillReserve()
	}
}

// fillReserve takes as much of what is missing as the disk has room for.
func (e *sqliteEngine) fillReserve() {
	held := fileSize(e.reservePath())
	if held >= reserveBytes {
		return
	}
	file, err := os.OpenFile(e.reservePath(), os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return
	}
	defer file.Close()
	// A file system that compresses would not set room aside for zeros.
	noise := make([]byte, reserveBytes-held)
	rand.Read(noise)
	_, _ = file.WriteAt(noise, held)
}

// fileSize is 0 for a file that is missing.
func fileSize(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}
