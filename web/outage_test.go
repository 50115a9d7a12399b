package web_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/web/webtest"
)

// relay stands between the program and its database. Cutting it looks to the program like a restart.
type relay struct {
	mutex sync.Mutex
	up    context.Context
	cut   context.CancelFunc
}

func (r *relay) restore(t *testing.T) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.up, r.cut = context.WithCancel(context.WithoutCancel(t.Context()))
}

// newRelay returns the URL of the database through the relay.
func newRelay(t *testing.T, database storetest.Database) (*relay, string) {
	t.Helper()
	address, _ := url.Parse(database.URL)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	r, target := new(relay), address.Host
	r.restore(t)
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go r.carry(client, target)
		}
	}()
	address.Host = listener.Addr().String()
	return r, address.String()
}

func (r *relay) carry(client net.Conn, target string) {
	defer client.Close()
	r.mutex.Lock()
	up := r.up
	r.mutex.Unlock()
	server, err := new(net.Dialer).DialContext(up, "tcp", target)
	if err != nil {
		return
	}
	defer context.AfterFunc(up, func() { server.Close() })()
	go func() {
		defer server.Close()
		_, _ = io.Copy(server, client)
	}()
	_, _ = io.Copy(client, server)
}

func TestADatabaseOutageLosesNothing(t *testing.T) {
	relay, database := newRelay(t, storetest.Postgres(t))
	server := webtest.Start(t, "--database="+database, "--heartbeat=200ms")
	slow := slowRequest()
	slow.TimeLimit = 2
	id := server.Submit(slow.body()).ID
	storetest.Eventually(t, "the job runs", func() bool { return server.Job(id).Progress != nil && server.Job(id).Progress.Seconds > 0 })

	relay.cut()
	storetest.Eventually(t, "the result waits to be saved", func() bool { return strings.Contains(server.Log.String(), "cannot be saved yet") })
	checkProblem(t, server.Do(http.StatusServiceUnavailable, get, "/healthz", noBody), "database")
	checkProblem(t, server.Do(http.StatusServiceUnavailable, post, jobsPath, twoPoints("")), "database")

	relay.restore(t)
	storetest.Eventually(t, "the job ends", func() bool {
		answer, _ := server.Try(get, jobPath(id), noBody)
		return answer.Status == http.StatusOK && webtest.Decode[jobs.Job](t, answer).Status == jobs.Succeeded
	})
	server.Get("/healthz")
	if job := server.Solve(twoPoints("")); !near(*job.Objective, 1) || server.Job(id).Attempts != 1 {
		t.Errorf("job %+v, after %d attempts at the other", job, server.Job(id).Attempts)
	}
}
