//go:build unix

package web_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

const loadClients = 20

// load has each client send a small job, wait for it and check it, until count jobs are done.
func load(t testing.TB, server webtest.Client, count int) {
	t.Helper()
	small := references(t, "w2")[0]
	var started atomic.Int64
	var group sync.WaitGroup
	for range loadClients {
		group.Go(func() {
			for started.Add(1) <= int64(count) {
				if err := roundTrip(server, small); err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	group.Wait()
}

func roundTrip(server webtest.Client, c reference) error {
	answer, err := server.Try(post, jobsPath, webtest.JSON(string(c.Request)))
	if err == nil && answer.Status == http.StatusAccepted {
		answer, err = server.Try(get, answer.Header.Get("Location")+"?wait=120", noBody)
	}
	if err != nil {
		return err
	}
	var job task.Job
	if json.Unmarshal(answer.Body, &job) != nil || job.Status != task.Succeeded ||
		!near(*job.Objective, c.Runs[len(c.Runs)-1].Objective) {
		return fmt.Errorf("status %d: %s", answer.Status, answer.Body)
	}
	return nil
}

func liveHeap() int64 {
	var stats runtime.MemStats
	// The second collection empties the pools.
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestManyJobsLeaveNothingBehind(t *testing.T) {
	const mostBytesPerJob = 512
	warmUp := shortOrLong(60, 100)
	count := shortOrLong(200, 1000)
	mostGrowth := int64(count * mostBytesPerJob)
	if racetest.IsOn() {
		warmUp, count = loadClients, loadClients
	}
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := webtest.Start(t, database.Flag())
		load(t, server.Client, warmUp)
		webtest.CloseIdle()
		server.Log.Discard()
		goroutines := settledGoroutines()
		heap := liveHeap()

		load(t, server.Client, count)
		metrics := string(server.Get("/metrics").Body)
		for _, line := range []string{
			fmt.Sprint("barycenter_jobs_accepted_total ", warmUp+count),
			fmt.Sprint("barycenter_job_wait_seconds_count ", warmUp+count),
			`barycenter_jobs_ended_total{status="failed"} 0`, `barycenter_queue_depth{lane="quick"} 0`,
			"barycenter_jobs_running 0",
		} {
			if !strings.Contains(metrics, line+"\n") {
				t.Errorf("the metrics lack %s", line)
			}
		}
		webtest.CloseIdle()
		server.Log.Discard()
		storetest.Eventually(t, "the goroutines are back where they began", func() bool {
			return runtime.NumGoroutine() <= goroutines
		})
		after := liveHeap()
		// So few jobs as the race detector gets do not warm the heap up.
		if after-heap > mostGrowth && !racetest.IsOn() {
			t.Errorf("the heap grew from %d to %d bytes", heap, after)
		}
		t.Logf("goroutines %d then %d; live heap %d then %d KiB",
			goroutines, runtime.NumGoroutine(), heap>>10, after>>10)
	})
}

// settledGoroutines gives closed connections a moment to end.
func settledGoroutines() int {
	time.Sleep(500 * time.Millisecond)
	return runtime.NumGoroutine()
}

func BenchmarkLoad(b *testing.B) {
	measure := func(b *testing.B, server *process) {
		b.ResetTimer()
		load(b, server.Client, b.N)
		b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "jobs/s")
	}
	b.Run("sqlite", func(b *testing.B) { measure(b, spawn(b, nil, "serve", storetest.SQLite(b).Flag())) })
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprintf("postgres/workers=%d", workers), func(b *testing.B) {
			database := storetest.Postgres(b)
			for range workers {
				spawn(b, []string{"GOMAXPROCS=1"}, "worker", database.Flag(), "--workers=1")
			}
			measure(b, spawn(b, nil, "serve", database.Flag(), "--workers=0"))
		})
	}
}

// BenchmarkUploadToResult times what one user waits for the smallest job.
func BenchmarkUploadToResult(b *testing.B) {
	server := spawn(b, nil, "serve", storetest.SQLite(b).Flag())
	for b.Loop() {
		if job := server.Solve(twoPoints("")); !near(*job.Objective, 1) {
			b.Fatalf("job %+v", job)
		}
	}
}
