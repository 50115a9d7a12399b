package jobs

import (
	"context"
	"database/sql"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

// onALine asks for the distances between the points 0, 1, … n − 1.
func onALine(n int) task.Request {
	request := task.Request{Options: task.Options{Kind: task.KindDistances}}
	for i := range n {
		request.Inputs.Measures = append(request.Inputs.Measures, ingest.Points{Points: [][]float64{{float64(i)}}})
	}
	return request
}

// The matrix has 1.3 MB, and takes longer to send than a worker may be silent.
func TestAJobStaysAliveWhileItsResultIsSent(t *testing.T) {
	t.Parallel()
	database := storetest.Postgres(t)
	relay := storetest.NewRelay(t, database)
	server := newTestService(t, database)
	worker := newTestService(t, relay.Database)
	server.config.Workers = 0
	server.config.Heartbeat = 250 * time.Millisecond
	worker.config.Heartbeat = 250 * time.Millisecond
	relay.Rate.Store(4e5)
	start(t, server)
	start(t, worker)
	id := submit(t, server, onALine(400))
	job := await(t, server, id, func(job *task.Job) bool { return job.Ended() || job.Attempts > 1 })
	if job.Status != task.Succeeded || job.Attempts != 1 {
		t.Errorf("the job is %s, after %d attempts", job.Status, job.Attempts)
	}
}

// refusingResults returns a service whose database takes every write but that of a matrix.
func refusingResults(t *testing.T) *Service {
	t.Helper()
	database := storetest.SQLite(t)
	s := newTestService(t, database)
	db, err := sql.Open("sqlite", filepath.Join(database.Folder, store.SQLiteFile))
	if err == nil {
		defer db.Close()
		_, err = db.ExecContext(t.Context(),
			`CREATE TRIGGER refuse BEFORE INSERT ON job_parts WHEN NEW.name = 'table/matrix'
			BEGIN SELECT RAISE(ABORT, 'no room for a matrix'); END`)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAResultThatCannotBeSavedFailsItsJobWithTheCause(t *testing.T) {
	t.Parallel()
	s := refusingResults(t)
	start(t, s)
	job := await(t, s, submit(t, s, onALine(3)), (*task.Job).Ended)
	if job.Status != task.Failed || job.Attempts != 1 || !strings.Contains(*job.Error, "could not be saved") ||
		!strings.Contains(*job.Error, "no room for a matrix") {
		t.Errorf("job %+v", job)
	}
}

func TestAJobThatCannotBeSavedHeedsACancel(t *testing.T) {
	t.Parallel()
	s := refusingResults(t)
	s.solve = func(ctx context.Context, read *task.Task, setup task.Setup) (task.Outcome, error) {
		outcome, err := task.Attempt(ctx, read, setup)
		if err == nil {
			err = s.store.Cancel(ctx, read.ID)
		}
		return outcome, err
	}
	start(t, s)
	job := await(t, s, submit(t, s, onALine(3)), (*task.Job).Ended)
	if job.Status != task.Cancelled || job.Attempts != 1 {
		t.Errorf("job %+v", job)
	}
}

func TestForecastsCountTheTablesAndTheirSaving(t *testing.T) {
	t.Parallel()
	const n = 1000
	s := newTestService(t, storetest.SQLite(t))
	few := classes(n)
	few.Tests.Measures = few.Tests.Measures[:1]
	// The collector lets garbage grow as large as the distances, and saving them takes buffers beside that.
	more := must(s.Estimate(t.Context(), classes(n))).MemoryBytes - must(s.Estimate(t.Context(), few)).MemoryBytes
	if more < 2*8*n*n {
		t.Errorf("%d more distances are forecast at %d bytes", n*n, more)
	}
}
