package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestADatabaseOutageLosesNothing(t *testing.T) {
	relay := storetest.NewRelay(t, storetest.Postgres(t))
	server := webtest.Start(t, relay.Flag(), "--heartbeat=200ms")
	slow := slowRequest()
	slow.TimeLimit = 2
	id := server.Submit(slow.body()).ID
	storetest.Eventually(t, "the job runs", func() bool { return server.Job(id).Progress != nil && server.Job(id).Progress.Seconds > 0 })

	relay.Cut()
	storetest.Eventually(t, "the result waits to be saved", func() bool { return strings.Contains(server.Log.String(), "cannot be saved yet") })
	checkProblem(t, server.Do(http.StatusServiceUnavailable, get, "/healthz", noBody), "database")
	checkProblem(t, server.Do(http.StatusServiceUnavailable, post, jobsPath, twoPoints("")), "database")

	relay.Restore()
	storetest.Eventually(t, "the job ends", func() bool {
		answer, _ := server.Try(get, jobPath(id), noBody)
		return answer.Status == http.StatusOK && webtest.Decode[task.Job](t, answer).Status == task.Succeeded
	})
	server.Get("/healthz")
	if job := server.Solve(twoPoints("")); !near(*job.Objective, 1) || server.Job(id).Attempts != 1 {
		t.Errorf("job %+v, after %d attempts at the other", job, server.Job(id).Attempts)
	}
}
