package store_test

import (
	"bytes"
	"context"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

// The result takes 12 s to send, and PostgreSQL ends a transaction that waits 10 s for a statement.
func TestALargeResultCrossesASlowLink(t *testing.T) {
	t.Parallel()
	relay := storetest.NewRelay(t, storetest.Postgres(t))
	db := relay.Open(t)
	next := fetch(t, db)
	create(t, db, newJob("a"))
	attempt := claim(t, db, next())
	result := noise(6e6)
	relay.Rate.Store(4e6 / 8) // 4 Mbit/s.
	check(t, db.Finish(t.Context(), attempt, store.Succeeded, "", []store.Part{{Name: "result", Data: result}}))
	if data, err := db.Part(t.Context(), "a", "result"); !bytes.Equal(data, result) {
		t.Errorf("%d bytes came back, %v", len(data), err)
	}
}

// This shows that every call is watched. The watchdog's own tests show when it ends them.
func TestASilentDatabaseIsUnavailable(t *testing.T) {
	t.Parallel()
	relay := storetest.NewRelay(t, storetest.Postgres(t))
	db := relay.Open(t)
	create(t, db, newJob("a"))
	get(t, db, "a")
	if db.Patience() != 5*time.Second {
		t.Errorf("the database may be silent for %v", db.Patience())
	}
	relay.Silent.Store(true)
	ctx, cancel := context.WithTimeout(t.Context(), hung)
	defer cancel()
	var group sync.WaitGroup
	for name, call := range map[string]func() error{
		"Get":     func() error { _, err := db.Get(ctx, "a"); return err },
		"Version": func() error { _, err := db.Version(ctx, "a"); return err },
		"List": func() error {
			_, _, err := db.List(ctx, store.Listing{Before: math.MaxInt64, Limit: 1, Bytes: 1})
			return err
		},
		"Part":   func() error { _, err := db.Part(ctx, "a", store.SummaryPart); return err },
		"Keyed":  func() error { _, _, err := db.Keyed(ctx, "key"); return err },
		"Depth":  func() error { _, err := db.Depth(ctx); return err },
		"Cancel": func() error { return db.Cancel(ctx, "a") },
		"Create": func() error { _, err := db.Create(ctx, newJob("b", megabyte), 9); return err },
	} {
		// There are more callers than connections.
		for range 3 {
			group.Go(func() {
				if err := call(); !fault.Is(err, fault.Unavailable) || ctx.Err() != nil {
					t.Errorf("%s: %v; the caller's own deadline: %v", name, err, ctx.Err())
				}
			})
		}
	}
	group.Wait()
	relay.Silent.Store(false)
	get(t, db, "a")
}
