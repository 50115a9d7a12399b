// Package storetest gives tests an empty database of each kind.
package storetest

import (
	"context"
	"crypto/rand"
	"database/sql"
	"log/slog"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib" // The driver named pgx.

	"github.com/barycenter/barycenter/internal/store"
)

// urlVariable names a PostgreSQL server on which tests may create databases.
const urlVariable = "BARYCENTER_TEST_POSTGRES"

// Database is an SQLite folder, or else a PostgreSQL URL.
type Database struct{ Folder, URL string }

// Each runs a test on both databases.
func Each(t *testing.T, test func(*testing.T, Database)) {
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// SQLite returns an empty folder.
func SQLite(t testing.TB) Database { return Database{Folder: t.TempDir()} }

// Postgres creates a database that lasts as long as the test. Without a server it skips the test, or in CI fails it.
func Postgres(t testing.TB) Database {
	t.Helper()
	server := os.Getenv(urlVariable)
	if server == "" && os.Getenv("CI") != "" {
		t.Fatalf("CI must set %s", urlVariable)
	}
	if server == "" {
		t.Skipf("set %s to test on PostgreSQL", urlVariable)
	}
	address, err := url.Parse(server)
	if err != nil {
		t.Fatal(err)
	}
	admin, err := sql.Open("pgx", server)
	if err != nil {
		t.Fatal(err)
	}
	name := "test_" + strings.ToLower(rand.Text())
	if _, err := admin.ExecContext(t.Context(), "CREATE DATABASE "+name); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		defer admin.Close()
		ctx := context.WithoutCancel(t.Context())
		if _, err := admin.ExecContext(ctx, "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			t.Error(err)
		}
	})
	address.Path = name
	return Database{URL: address.String()}
}

// Flag returns the flag that makes the program use the database.
func (d Database) Flag() string {
	if d.URL != "" {
		return "--database=" + d.URL
	}
	return "--data=" + d.Folder
}

// Try opens the database.
func (d Database) Try(ctx context.Context) (*store.Store, error) {
	log := slog.New(slog.DiscardHandler)
	if d.URL != "" {
		return store.OpenPostgres(ctx, d.URL, log)
	}
	return store.OpenSQLite(ctx, d.Folder, log)
}

// Open opens the database until the test ends.
func (d Database) Open(t testing.TB) *store.Store {
	t.Helper()
	db, err := d.Try(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

// Eventually waits until something has happened.
func Eventually(t testing.TB, what string, happened func() bool) {
	t.Helper()
	Within(t, time.Minute, what, happened)
}

// Within is Eventually, for what may take longer than a minute.
func Within(t testing.TB, patience time.Duration, what string, happened func() bool) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for !happened() {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
		time.Sleep(5 * time.Millisecond)
	}
}
