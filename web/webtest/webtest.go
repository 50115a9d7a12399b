// Package webtest boots the real program for tests.
package webtest

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/web"
)

// Server is a running program.
type Server struct {
	Client
	Log *Log
	// Stop ends the program as SIGTERM does, and waits for it. The end of the test does so too.
	Stop func()
}

// emptyDatabase is a new SQLite database's file. Migrating one takes longer than most tests, so that is done once.
var emptyDatabase = sync.OnceValues(func() ([]byte, error) {
	folder, err := os.MkdirTemp("", "webtest")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	db, err := store.OpenSQLite(context.Background(), folder, slog.New(slog.DiscardHandler))
	if err != nil {
		return nil, err
	}
	if err := db.Close(); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(folder, store.SQLiteFile))
})

// newDataFolder returns a folder with a database that has no jobs.
func newDataFolder(t testing.TB) string {
	t.Helper()
	database, err := emptyDatabase()
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, store.SQLiteFile), database, 0o600); err != nil {
		t.Fatal(err)
	}
	return folder
}

// Start runs serve in this process, on a free port of loopback and a new SQLite database. Flags override that.
func Start(t testing.TB, flags ...string) *Server {
	t.Helper()
	return Run(t, slices.Concat([]string{"serve", "--addr=127.0.0.1:0", "--data=" + newDataFolder(t)}, flags)...)
}

// Run runs serve or worker in this process, and returns once it is ready.
func Run(t testing.TB, args ...string) *Server {
	t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	log := NewLog()
	exited := make(chan struct{})
	var code int
	go func() {
		defer close(exited)
		code = web.Run(ctx, args, io.Discard, log)
	}()
	server := &Server{Log: log, Stop: func() {
		cancel()
		<-exited
	}}
	t.Cleanup(func() {
		server.Stop()
		if code != 0 {
			t.Errorf("%s exited with code %d", args[0], code)
		}
		if t.Failed() {
			t.Logf("the log of %s:\n%s", args[0], log)
		}
	})
	server.Client = Client{T: t, URL: log.AwaitReady(t, exited)}
	return server
}

// Log collects a program's JSON log.
type Log struct {
	mutex sync.Mutex
	text  bytes.Buffer
	ready chan string
}

// NewLog returns an empty log.
func NewLog() *Log { return &Log{ready: make(chan string, 1)} }

func (l *Log) Write(data []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for line := range bytes.Lines(data) {
		var entry struct{ Msg, URL string }
		if bytes.Contains(line, []byte(`"ready"`)) && json.Unmarshal(line, &entry) == nil && entry.Msg == "ready" {
			l.ready <- entry.URL
		}
	}
	return l.text.Write(data)
}

func (l *Log) String() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.String()
}

// Discard frees what has been collected.
func (l *Log) Discard() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.text = bytes.Buffer{}
}

// AwaitReady returns the program's URL, which is empty for a worker, once it has started.
func (l *Log) AwaitReady(t testing.TB, exited <-chan struct{}) (url string) {
	t.Helper()
	select {
	case url = <-l.ready:
	case <-exited:
		t.Fatalf("the program exited at once:\n%s", l)
	case <-time.After(time.Minute):
		t.Fatalf("the program did not start:\n%s", l)
	}
	return url
}
