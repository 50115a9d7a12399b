package store

import (
	"context"
	"database/sql/driver"
	"sync"
	"time"

	"github.com/barycenter/barycenter/internal/machine"
)

const (
	// roomyDisk is the free space that lets the log grow for a while without filling the disk.
	roomyDisk = 2 << 30
	// checkpointAfter leaves time for the commit that follows the last piece.
	checkpointAfter = 250 * time.Millisecond
)

// lateCheckpoint moves SQLite's write-ahead log into the database once pieces have stopped coming.
type lateCheckpoint struct {
	mutex sync.Mutex
	timer *time.Timer
	// running is held by a checkpoint, beside which another would give up.
	running sync.Mutex
}

// sendPieces waits neither for the disk nor for a checkpoint, which would triple its time. Nobody sees a piece before
// the commit that adopts it, and that commit syncs the whole log.
func (e *sqliteEngine) sendPieces(ctx context.Context, bytes int, statement string, args []any) error {
	writer, err := e.writer.Conn(ctx)
	if err != nil {
		return err
	}
	defer writer.Close()
	if err := e.admit(bytes); err != nil {
		return err
	}
	if e.isRoomy() {
		defer e.checkpointLater()
		// A connection that cannot be set back must not serve another write.
		defer func() {
			if _, err := writer.ExecContext(context.WithoutCancel(ctx), `PRAGMA synchronous = FULL`); err != nil {
				_ = writer.Raw(func(any) error { return driver.ErrBadConn })
			}
		}()
		// The log stops at about 256 MiB.
		const deferDisk = `PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 65536`
		if _, err := writer.ExecContext(ctx, deferDisk); err != nil {
			return err
		}
	}
	_, err = writer.ExecContext(ctx, statement, args...)
	return err
}

func (e *sqliteEngine) isRoomy() bool {
	free, _ := machine.FreeDisk(e.folder)
	return free >= roomyDisk
}

func (e *sqliteEngine) checkpointLater() {
	e.late.mutex.Lock()
	defer e.late.mutex.Unlock()
	if e.late.timer != nil {
		e.late.timer.Reset(checkpointAfter)
		return
	}
	e.late.timer = time.AfterFunc(checkpointAfter, func() {
		e.emptyLog(context.Background())
		_, _ = e.writer.ExecContext(context.Background(), `PRAGMA wal_autocheckpoint = `+logPages)
	})
}
