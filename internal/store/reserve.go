package store

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// SQLite needs room even to open a database or to delete a job. A file in the data folder holds reserveBytes
// back for that, but leaves the last spareBytes of the disk to the small writes of a start.
const (
	reserveBytes = 2 << 20
	spareBytes   = 256 << 10
)

func (e *sqliteEngine) reservePath() string { return filepath.Join(e.folder, "reserve") }

// withReserve gives up the reserve for a write that finds the disk full.
func (e *sqliteEngine) withReserve(write func() error) error {
	err := write()
	if e.isFull(err) && os.Remove(e.reservePath()) == nil {
		return write()
	}
	return err
}

func (e *sqliteEngine) refillReserve() {
	if info, err := os.Stat(e.reservePath()); err != nil || info.Size() < reserveBytes {
		e.fillReserve()
	}
}

// fillReserve takes as much as the disk has room for. The next deletion tries for the rest.
func (e *sqliteEngine) fillReserve() {
	file, err := os.OpenFile(e.reservePath(), os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return
	}
	defer file.Close()
	// A file system that compresses would not set room aside for zeros.
	noise := make([]byte, reserveBytes+spareBytes)
	rand.Read(noise)
	written, _ := file.Write(noise)
	_ = file.Truncate(int64(max(written-spareBytes, 0)))
}
