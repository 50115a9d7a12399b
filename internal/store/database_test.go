package store_test

import (
	"bytes"
	"crypto/rand"
	"database/sql"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

func execute(t testing.TB, db *store.Store, statement string) {
	t.Helper()
	_, err := db.Writer().ExecContext(t.Context(), statement)
	check(t, err)
}

func TestProcessesMayMigrateAtOnce(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		var group sync.WaitGroup
		for range 6 {
			group.Go(func() {
				db, err := database.Try(t.Context())
				if err != nil {
					t.Error(err)
					return
				}
				db.Close()
			})
		}
		group.Wait()
		if rows := count(t, database.Open(t), "health"); rows != 1 {
			t.Errorf("the migration ran %d times", rows)
		}
	})
}

func TestANewerSchemaIsRefusedAndLeftAlone(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		execute(t, db, `INSERT INTO schema_version (version_id, is_applied) VALUES (999, TRUE)`)
		check(t, db.Close())
		file := filepath.Join(database.Folder, store.SQLiteFile)
		before, _ := os.ReadFile(file)
		_, err := database.Try(t.Context())
		if err == nil || !strings.Contains(err.Error(), "version 999, from a newer release") {
			t.Errorf("opening it: %v", err)
		}
		after, _ := os.ReadFile(file)
		if database.Folder != "" && (len(before) == 0 || !bytes.Equal(before, after)) {
			t.Error("the file changed")
		}
	})
}

var megabyte = store.Part{Name: "bulk", Data: make([]byte, 1<<20)}

func TestAFullDiskRefusesWorkUntilThereIsRoom(t *testing.T) {
	t.Parallel()
	db := storetest.SQLite(t).Open(t)
	execute(t, db, `PRAGMA max_page_count = 700`)
	create(t, db, newJob("a", megabyte))
	create(t, db, newJob("b", megabyte))
	if _, err := db.Create(t.Context(), newJob("c", megabyte), math.MaxInt); !fault.Is(err, fault.DiskFull) {
		t.Fatalf("on a full disk: %v", err)
	}
	if entries := count(t, db, "river_job"); entries != 2 {
		t.Errorf("%d queue entries, want 2", entries)
	}
	remove(t, db, "a")
	create(t, db, newJob("c", megabyte))
	if data, err := db.Part(t.Context(), "b", megabyte.Name); !bytes.Equal(data, megabyte.Data) {
		t.Errorf("an earlier job was damaged: %v", err)
	}
}

func TestDeletingGivesTheSpaceBack(t *testing.T) {
	t.Parallel()
	database := storetest.SQLite(t)
	db := database.Open(t)
	size := func() (total int64) {
		files, err := filepath.Glob(filepath.Join(database.Folder, store.SQLiteFile+"*"))
		check(t, err)
		// The log is counted first, so that a checkpoint meanwhile can hide none of its pages.
		for _, name := range slices.Backward(files) {
			info, err := os.Stat(name)
			check(t, err)
			total += info.Size()
		}
		return total
	}
	var ids []string
	for i := range 8 {
		ids = append(ids, fmt.Sprint(i))
		create(t, db, newJob(ids[i], megabyte))
	}
	full := size()
	remove(t, db, ids...)
	if empty := size(); full < 8<<20 || empty > 1<<20 {
		t.Errorf("%d bytes before and %d after", full, empty)
	}
}

func TestABackupOfALiveDatabaseRestores(t *testing.T) {
	t.Parallel()
	live, restored := storetest.SQLite(t), storetest.SQLite(t)
	create(t, live.Open(t), newJob("a"))
	file := filepath.Join(restored.Folder, store.SQLiteFile)
	check(t, store.BackUpSQLite(t.Context(), live.Folder, file))
	if err := store.BackUpSQLite(t.Context(), live.Folder, file); err == nil {
		t.Error("a backup overwrote a file")
	}
	if ticket := fetch(t, restored.Open(t))(); ticket.JobID != "a" {
		t.Errorf("ticket %+v", ticket)
	}
}

func noise(size int) []byte {
	data := make([]byte, size)
	rand.Read(data)
	return data
}

func TestDeletingDoesNotWaitForABackup(t *testing.T) {
	t.Parallel()
	database := storetest.SQLite(t)
	db := database.Open(t)
	create(t, db, newJob("a", megabyte))
	other, err := sql.Open("sqlite", filepath.Join(database.Folder, store.SQLiteFile))
	check(t, err)
	defer other.Close()
	backup, err := other.BeginTx(t.Context(), nil)
	check(t, err)
	check(t, backup.QueryRowContext(t.Context(), `SELECT count(*) FROM jobs`).Scan(new(int)))

	// A deletion that waited for the backup, as a write waits for its turn, would now outlast the test.
	execute(t, db, `PRAGMA busy_timeout = 3600000`)
	giveUp := time.AfterFunc(hung, func() { _ = backup.Rollback() })
	remove(t, db, "a")
	if !giveUp.Stop() {
		t.Fatal("the deletion kept other writes out until the backup ended")
	}
	check(t, backup.Rollback())
	var patience int
	check(t, db.Writer().QueryRowContext(t.Context(), `PRAGMA busy_timeout`).Scan(&patience))
	if patience != 10_000 {
		t.Errorf("later writes wait %d ms for their turn", patience)
	}
}
