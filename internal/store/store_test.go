package store_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

// hung is a deadline that only ends a test which would otherwise wait for ever.
const hung = 3 * time.Minute

// databases are for benchmarks, as storetest.Each is for tests.
var databases = map[string]func(testing.TB) storetest.Database{
	"sqlite":   storetest.SQLite,
	"postgres": storetest.Postgres,
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newJob(id string, parts ...store.Part) store.NewJob {
	return store.NewJob{
		Ticket:  store.Ticket{JobID: id, Lane: store.Quick},
		Created: time.Now(),
		Parts:   append(parts, store.Part{Name: store.SummaryPart, Data: []byte(id)}),
	}
}

func create(t *testing.T, db *store.Store, job store.NewJob) {
	t.Helper()
	_, err := db.Create(t.Context(), job, math.MaxInt)
	check(t, err)
}

func remove(t *testing.T, db *store.Store, ids ...string) {
	t.Helper()
	deleted, err := db.Delete(t.Context(), ids...)
	if err != nil || len(deleted) != len(ids) {
		t.Fatalf("deleted %v of %v: %v", deleted, ids, err)
	}
}

func get(t *testing.T, db *store.Store, id string) store.Record {
	t.Helper()
	record, err := db.Get(t.Context(), id)
	check(t, err)
	return record
}

func count(t *testing.T, db *store.Store, table string) (n int) {
	t.Helper()
	check(t, db.Writer().QueryRowContext(t.Context(), "SELECT count(*) FROM "+table).Scan(&n))
	return n
}

// fetch returns a function that waits for the next ticket. Nothing polls, so each one shows that the queue was woken.
func fetch(t *testing.T, db *store.Store) func() store.Ticket {
	t.Helper()
	tickets := make(chan store.Ticket, 100)
	work := func(ctx context.Context, ticket store.Ticket) error {
		tickets <- ticket
		<-ctx.Done()
		return nil
	}
	stopped, err := db.Work(t.Context(), store.Workers{Slots: 100, Poll: time.Hour, Work: work})
	check(t, err)
	t.Cleanup(func() { <-stopped })
	return func() (ticket store.Ticket) {
		t.Helper()
		select {
		case ticket = <-tickets:
		case <-time.After(hung):
			t.Fatal("no ticket came")
		}
		// River announces at most one entry a millisecond. A slower machine only waits longer here.
		time.Sleep(5 * time.Millisecond)
		return ticket
	}
}

func claim(t *testing.T, db *store.Store, ticket store.Ticket) store.Attempt {
	t.Helper()
	attempt, err := db.Claim(t.Context(), ticket)
	check(t, err)
	return attempt
}

func recoverOnly(t *testing.T, db *store.Store) store.Status {
	t.Helper()
	pulses, err := db.Pulses(t.Context())
	if err != nil || len(pulses) != 1 {
		t.Fatalf("pulses %v, %v; want one", pulses, err)
	}
	status, err := db.Recover(t.Context(), pulses[0])
	check(t, err)
	return status
}

func TestAJobRunsOnceAndLeavesNothingInTheQueue(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		create(t, db, newJob("a", store.Part{Name: "scratch", Data: []byte{1}}))
		ticket := next()
		attempt := claim(t, db, ticket)
		if _, err := db.Claim(t.Context(), ticket); !errors.Is(err, store.ErrSuperseded) {
			t.Errorf("a second claim: %v", err)
		}
		results := []store.Part{{Name: "result", Data: []byte{0, 7}}, {Name: "scratch"}}
		check(t, db.Finish(t.Context(), attempt, store.Succeeded, "", results))
		if err := db.Finish(t.Context(), attempt, store.Failed, "again", nil); !errors.Is(err, store.ErrSuperseded) {
			t.Errorf("a second end: %v", err)
		}
		record := get(t, db, "a")
		if record.Status != store.Succeeded || record.Attempts != 1 || record.Finished.Before(record.Started) {
			t.Errorf("record %+v", record)
		}
		if data, err := db.Part(t.Context(), "a", "result"); string(data) != "\x00\x07" {
			t.Errorf("result %q, %v", data, err)
		}
		if parts, entries := count(t, db, "job_parts"), count(t, db, "river_job"); parts != 2 || entries != 0 {
			t.Errorf("%d parts and %d queue entries, want 2 and 0", parts, entries)
		}
	})
}

func TestARefusedJobLeavesNoQueueEntry(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		first, second := newJob("a"), newJob("b")
		first.Key, second.Key = "key", "key"
		create(t, db, first)
		if _, err := db.Create(t.Context(), second, 10); !fault.Is(err, fault.Conflict) {
			t.Errorf("a taken key: %v", err)
		}
		if _, err := db.Create(t.Context(), newJob("c"), 1); !fault.Is(err, fault.Busy) {
			t.Errorf("a full queue: %v", err)
		}
		if jobs, entries := count(t, db, "jobs"), count(t, db, "river_job"); jobs != 1 || entries != 1 {
			t.Errorf("%d jobs and %d queue entries, want 1 of each", jobs, entries)
		}
	})
}

func TestOnlyTheNewestAttemptWrites(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		create(t, db, newJob("a"))
		old := claim(t, db, next())
		recoverOnly(t, db)
		newest := claim(t, db, next())
		_, reportErr := db.Report(t.Context(), old, store.Report{Progress: "old"})
		finishErr := db.Finish(t.Context(), old, store.Failed, "old", nil)
		handBackErr := db.HandBack(t.Context(), old, store.Long)
		for _, err := range []error{reportErr, finishErr, handBackErr} {
			if !errors.Is(err, store.ErrSuperseded) {
				t.Errorf("the old attempt wrote: %v", err)
			}
		}
		if record := get(t, db, "a"); record.Status != store.Running || record.Progress != "" || newest.Number != 2 {
			t.Errorf("record %+v, attempt %d", record, newest.Number)
		}
	})
}

func TestAHeartbeatKeepsTheJob(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		create(t, db, newJob("a"))
		attempt := claim(t, db, next())
		pulses, err := db.Pulses(t.Context())
		check(t, err)
		_, err = db.Report(t.Context(), attempt, store.Report{})
		check(t, err)
		if _, err := db.Recover(t.Context(), pulses[0]); !errors.Is(err, store.ErrSuperseded) {
			t.Errorf("recovering a live job: %v", err)
		}
	})
}

func TestAJobThatKeepsKillingItsWorkerFails(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		create(t, db, newJob("a"))
		// Neither a worker that dies before its claim counts, nor the losses before a finished run.
		next()
		recoverOnly(t, db)
		claim(t, db, next())
		recoverOnly(t, db)
		_, err := db.Report(t.Context(), claim(t, db, next()), store.Report{Progress: "{}", Advanced: true})
		check(t, err)
		for losses := 1; losses < store.MaxLosses; losses++ {
			recoverOnly(t, db)
			if attempt := claim(t, db, next()); attempt.Losses != losses {
				t.Fatalf("%d losses, want %d", attempt.Losses, losses)
			}
		}
		status := recoverOnly(t, db)
		if status != store.Failed || get(t, db, "a").Failure == "" {
			t.Errorf("record %+v", get(t, db, "a"))
		}
	})
}

func TestACancelOutlivesTheWorker(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		create(t, db, newJob("a"))
		attempt := claim(t, db, next())
		check(t, db.Cancel(t.Context(), "a"))
		if asked, err := db.Report(t.Context(), attempt, store.Report{}); !asked {
			t.Errorf("the worker was not told: %v", err)
		}
		if status := recoverOnly(t, db); status != store.Cancelled {
			t.Errorf("status %s", status)
		}
	})
}

func TestPositionsCountWithinALane(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		for i, lane := range []store.Lane{store.Quick, store.Long, store.Quick, store.Quick} {
			job := newJob(fmt.Sprint(i))
			job.Lane = lane
			create(t, db, job)
		}
		check(t, db.Cancel(t.Context(), "0"))
		for i, want := range []int{0, 1, 1, 2} {
			if got := get(t, db, fmt.Sprint(i)).Position; got != want {
				t.Errorf("job %d has position %d, want %d", i, got, want)
			}
		}
		if depth, err := db.Depth(t.Context()); depth != (store.Depth{QueuedQuick: 2, QueuedLong: 1}) {
			t.Errorf("depth %+v, %v", depth, err)
		}
	})
}

func TestPositionsFollowTheOrderOfTheQueue(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		tickets := map[string]store.Ticket{}
		for _, id := range []string{"slow", "passed", "quick", "long", "resumed"} {
			job := newJob(id)
			if id == "long" || id == "resumed" {
				job.Lane = store.Long
			}
			create(t, db, job)
			tickets[id] = next()
		}
		check(t, db.HandBack(t.Context(), claim(t, db, tickets["slow"]), store.Long))
		check(t, db.HandBack(t.Context(), claim(t, db, tickets["resumed"]), store.Long))
		check(t, db.Pass(t.Context(), tickets["passed"]))
		for id, want := range map[string]int{"resumed": 1, "long": 2, "slow": 3, "quick": 1, "passed": 2} {
			if got := get(t, db, id).Position; got != want {
				t.Errorf("%s has position %d, want %d", id, got, want)
			}
		}
		if depth, err := db.Depth(t.Context()); depth != (store.Depth{QueuedQuick: 2, QueuedLong: 3}) {
			t.Errorf("depth %+v, %v", depth, err)
		}
	})
}
