package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// cutBeforeAJobEnds returns a job that lost the database while it ran, and whose result now waits to be saved.
// Only its time limit can end such a job. If that comes before the cut, another job gets twice as long.
func cutBeforeAJobEnds(server *webtest.Server, relay *storetest.Relay) (id string) {
	isLogged := func(text string) bool { return strings.Contains(server.Log.String(), text) }
	for seconds := 1.0; ; seconds *= 2 {
		slow := slowRequest()
		slow.TimeLimit = seconds
		id = server.Submit(slow.body()).ID
		storetest.Eventually(server.T, "the job runs", func() bool {
			job := server.Job(id)
			return job.Ended() || job.Progress != nil && job.Progress.Seconds > 0
		})
		relay.Cut()
		hasEnded := func() bool { return isLogged(`"job ended","job":"` + id) }
		storetest.Eventually(server.T, "the result waits to be saved", func() bool {
			return hasEnded() || isLogged("cannot be saved yet")
		})
		if !hasEnded() {
			return id
		}
		relay.Restore()
		storetest.Eventually(server.T, "the database is back", func() bool {
			return must(server.Try(get, "/healthz", noBody)).Status == http.StatusOK
		})
	}
}

func TestADatabaseOutageLosesNothing(t *testing.T) {
	t.Parallel()
	relay := storetest.NewRelay(t, storetest.Postgres(t))
	server := webtest.Start(t, relay.Flag(), "--heartbeat=200ms", oneThread)
	id := cutBeforeAJobEnds(server, relay)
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
