package jobs

import (
	"context"
	"log/slog"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/solver"
)

func newTestService(t *testing.T, database storetest.Database) *Service {
	t.Helper()
	config := Config{Limits: task.DefaultLimits(), MaxQueued: 100, Workers: 1, Heartbeat: 100 * time.Millisecond}
	return NewService(database.Open(t), config, slog.New(slog.DiscardHandler))
}

// start returns a function that stops the service as SIGTERM does.
func start(t *testing.T, s *Service) (stop func()) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	wait, err := s.Start(ctx)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(wait)
	return func() {
		cancel()
		wait()
	}
}

// intercept calls hook from within the solver, after each of its reports.
func intercept(s *Service, hook func(ctx context.Context, name string, u task.Update)) {
	s.solve = func(ctx context.Context, t *task.Task, setup task.Setup) (task.Outcome, error) {
		observe := setup.Observe
		setup.Observe = func(u task.Update) {
			observe(u)
			hook(ctx, t.Name, u)
		}
		return task.Attempt(ctx, t, setup)
	}
}

// awaitStop returns once the solver's own context has ended too. Done closes before a context's children hear of it,
// and a tiny solve could finish in between. Cause waits for the lock under which they are told.
func awaitStop(ctx context.Context) {
	<-ctx.Done()
	_ = context.Cause(ctx)
}

// stallAfterFirstRun holds the jobs named slow until they are stopped.
func stallAfterFirstRun(s *Service) {
	intercept(s, func(ctx context.Context, name string, u task.Update) {
		if name == "slow" && u.Finished != nil {
			awaitStop(ctx)
		}
	})
}

// twoPoints has the objective 2 at t = 1, and 1 at t = 2.
func twoPoints(name string) task.Request {
	return task.Request{
		Options: task.Options{Name: name, Method: solver.SubsetEnumeration, T: []int{1, 2}},
		Inputs:  ingest.Source{Measures: []ingest.Points{{Points: [][]float64{{0}}}, {Points: [][]float64{{2}}}}},
	}
}

func submit(t *testing.T, s *Service, request task.Request) string {
	t.Helper()
	job, err := s.Submit(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return job.ID
}

func await(t *testing.T, s *Service, id string, reached func(*task.Job) bool) *task.Job {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var last *task.Job
	for job, err := range s.Watch(ctx, id) {
		if err != nil {
			t.Fatal(err)
		}
		last = job
		if reached(job) {
			return job
		}
	}
	t.Fatalf("the job never got there: %+v", last)
	return nil
}

func succeeded(job *task.Job) bool {
	return job.Status == task.Succeeded && math.Abs(*job.Objective-1) < 1e-12
}
func hasOneRun(job *task.Job) bool { return len(job.Runs) == 1 }

func TestAPanicFailsItsJobAlone(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		s := newTestService(t, database)
		intercept(s, func(_ context.Context, name string, _ task.Update) {
			if name == "bad" {
				panic("index out of range")
			}
		})
		start(t, s)
		bad := submit(t, s, twoPoints("bad"))
		good := submit(t, s, twoPoints("good"))
		job := await(t, s, bad, (*task.Job).Ended)
		if job.Status != task.Failed || !strings.Contains(*job.Error, "index out of range") || job.Attempts != 1 {
			t.Errorf("job %+v", job)
		}
		await(t, s, good, succeeded)
	})
}

func TestAHandedBackJobKeepsItsFinishedRuns(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		first := newTestService(t, database)
		stallAfterFirstRun(first)
		stop := start(t, first)
		id := submit(t, first, twoPoints("slow"))
		before := await(t, first, id, hasOneRun)
		stop()
		if job, err := first.Get(t.Context(), id); err != nil || job.Status != task.Queued {
			t.Fatalf("after the stop: %+v, %v", job, err)
		}

		second := newTestService(t, database)
		var solved atomic.Int64
		intercept(second, func(_ context.Context, _ string, u task.Update) {
			if u.Finished != nil {
				solved.Add(1)
			}
		})
		start(t, second)
		after := await(t, second, id, succeeded)
		if len(after.Runs) != 2 || after.Runs[0].Seconds != before.Runs[0].Seconds || solved.Load() != 1 ||
			after.Attempts != 2 {
			t.Errorf("%d runs solved; before %+v, after %+v", solved.Load(), before.Runs, after)
		}
		if plans, err := second.Result(after).Plans(t.Context(), 0); plans.Len() != 2 {
			t.Errorf("the kept run's plans: %v, %v", plans, err)
		}
	})
}

func TestAnotherProcessCancelsAndDeletes(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := newTestService(t, database)
		worker := newTestService(t, database)
		stallAfterFirstRun(worker)
		start(t, worker)
		id := submit(t, server, twoPoints("slow"))
		running := await(t, server, id, hasOneRun)
		live, err := server.Result(running).Data.Live(t.Context())
		if live.Len() == 0 || running.Progress.PictureVersion == 0 {
			t.Errorf("the best so far: %v, %v, %+v", live, err, running.Progress)
		}
		if _, err := server.Cancel(t.Context(), id); err != nil {
			t.Fatal(err)
		}
		if job := await(t, server, id, (*task.Job).Ended); job.Status != task.Cancelled || job.Runs[0].Objective != 2 {
			t.Errorf("job %+v", job)
		}

		id = submit(t, server, twoPoints("slow"))
		await(t, server, id, hasOneRun)
		if err := server.Delete(t.Context(), id); err != nil {
			t.Fatal(err)
		}
		storetest.Eventually(t, "the worker lets go", func() bool { return worker.quickBusy.Load() == 0 })
	})
}

func TestASlowJobLeavesTheQuickLane(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		s := newTestService(t, database)
		var stalled atomic.Bool
		intercept(s, func(ctx context.Context, name string, _ task.Update) {
			if name == "slow" {
				stalled.Store(true)
				awaitStop(ctx)
			}
		})
		start(t, s)
		slow := submit(t, s, twoPoints("slow"))
		storetest.Eventually(t, "the slow job holds the only quick worker", stalled.Load)
		await(t, s, submit(t, s, twoPoints("quick")), succeeded)
		await(t, s, slow, func(job *task.Job) bool { return job.Status == task.Running && job.Attempts == 2 })
		if job := await(t, s, submit(t, s, twoPoints("quick")), succeeded); job.Attempts != 1 {
			t.Errorf("job %+v", job)
		}
	})
}

func TestJobsWaitForMemory(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		s := newTestService(t, database)
		estimate, err := s.Estimate(t.Context(), twoPoints(""))
		if err != nil {
			t.Fatal(err)
		}
		s.config.Workers, s.budget.total = 2, estimate.MemoryBytes*3/2
		stallAfterFirstRun(s)
		start(t, s)
		slow := submit(t, s, twoPoints("slow"))
		await(t, s, slow, hasOneRun)
		waiting := submit(t, s, twoPoints("waiting"))
		if job, err := s.Wait(t.Context(), waiting, 1500*time.Millisecond); err != nil || job.Status != task.Queued {
			t.Fatalf("without memory: %+v, %v", job, err)
		}
		if depth, err := s.store.Depth(t.Context()); depth.QueuedQuick != 1 {
			t.Errorf("the job has left its lane: %+v, %v", depth, err)
		}
		if err := s.Delete(t.Context(), slow); err != nil {
			t.Fatal(err)
		}
		await(t, s, waiting, succeeded)
	})
}

func TestAJobThatCanNeverFitIsToldSo(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := newTestService(t, database)
		worker := newTestService(t, database)
		worker.budget.total = 1
		if _, err := worker.Submit(t.Context(), twoPoints("")); !fault.Is(err, fault.TooLarge) {
			t.Errorf("at once: %v", err)
		}
		start(t, worker)
		job := await(t, server, submit(t, server, twoPoints("")), (*task.Job).Ended)
		if job.Status != task.Failed || !strings.Contains(*job.Error, "--memory") {
			t.Errorf("by the worker: %+v", job)
		}
	})
}

func TestALargeJobKeepsItsTurn(t *testing.T) {
	t.Parallel()
	// A turn lapses, so the clock is held still.
	synctest.Test(t, func(t *testing.T) {
		b := budget{total: 10}
		long := func(id string) store.Ticket { return store.Ticket{JobID: id, Lane: store.Long} }
		if !b.take(long("first"), 4) || b.take(long("large"), 9) {
			t.Fatal("the budget is not kept")
		}
		if b.take(long("later"), 4) || !b.take(store.Ticket{JobID: "short", Lane: store.Quick}, 1) {
			t.Error("only short jobs may pass the large one")
		}
		b.release(4)
		if !b.take(long("large"), 9) {
			t.Error("the large job does not start")
		}
	})
}

func TestOldJobsExpire(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		s := newTestService(t, database)
		s.config.Retention, s.config.Workers = 20*time.Millisecond, 0
		start(t, s)
		waiting := submit(t, s, twoPoints(""))
		ended := submit(t, s, twoPoints(""))
		if err := s.store.Cancel(t.Context(), ended); err != nil {
			t.Fatal(err)
		}
		storetest.Eventually(t, "the job is deleted", func() bool {
			_, err := s.Get(t.Context(), ended)
			return fault.Is(err, fault.NotFound)
		})
		if _, err := s.Get(t.Context(), waiting); err != nil {
			t.Errorf("a job that has not ended: %v", err)
		}
	})
}
