//go:build unix

package web_test

import (
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/web/webtest"
)

var (
	askedKills = flag.Int("kills", 0, "how many processes the crash test kills on each database")
	askedSide  = flag.Int("side", 0, "the side of the images in the crash test's large jobs")
)

const fastHeartbeat = "--heartbeat=100ms"

// crashRig is a server, and on PostgreSQL two workers beside it.
type crashRig struct {
	t        *testing.T
	lines    [][]string
	running  []*process
	everyone []*process
}

func newCrashRig(t *testing.T, database storetest.Database) *crashRig {
	t.Helper()
	rig := &crashRig{t: t, lines: [][]string{{"serve", database.Flag(), fastHeartbeat}}}
	if database.URL != "" {
		worker := []string{"worker", database.Flag(), fastHeartbeat, "--workers=1"}
		rig.lines = append(rig.lines, worker, worker)
	}
	rig.running = make([]*process, len(rig.lines))
	for i := range rig.lines {
		rig.start(i)
	}
	return rig
}

func (r *crashRig) start(i int) {
	r.running[i] = spawn(r.t, nil, r.lines[i]...)
	r.everyone = append(r.everyone, r.running[i])
}

func (r *crashRig) server() webtest.Client { return r.running[0].Client }

// promise is a request that is sent until it is accepted.
type promise struct {
	body    webtest.Body
	key, id string
	// want is the job where nothing was killed, and then the job as it was when it ended.
	want *task.Job
	// files is the digest of its barycenter and plans, and took its time from the upload on.
	files [sha256.Size]byte
	took  time.Duration
}

func newPromise(calm webtest.Client, body webtest.Body) promise {
	start := time.Now()
	job := calm.Solve(body)
	return promise{body: body, want: job, took: time.Since(start), files: digestOfFiles(calm, job.ID)}
}

func digestOfFiles(c webtest.Client, id string) [sha256.Size]byte {
	return sha256.Sum256(append(c.Get(jobPath(id)+"/barycenter.npy").Body, c.Get(jobPath(id)+"/plans.npy").Body...))
}

// killDuring sends requests, and kills a process at a random moment within so long.
func (r *crashRig) killDuring(promises []*promise, within time.Duration, random *rand.Rand) {
	server, sent := r.server(), make(chan struct{})
	go func() {
		defer close(sent)
		for _, p := range promises {
			// A request whose answer is lost is sent again later, under its key.
			answer, _ := server.Try(post, jobsPath, p.body, "Idempotency-Key", p.key)
			p.id = strings.TrimPrefix(answer.Header.Get("Location"), jobsPath+"/")
		}
	}()
	time.Sleep(time.Duration(random.Float64() * float64(within)))
	victim := random.IntN(len(r.running))
	r.running[victim].end(syscall.SIGKILL)
	<-sent
	r.start(victim)
}

func TestEveryAcceptedJobEndsOnceThroughKills(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	kills := cmp.Or(*askedKills, shortOrLong(3, 6))
	side := cmp.Or(*askedSide, shortOrLong(160, 256))
	calm := webtest.Start(t)
	var small []promise
	for seed := range uint64(4) {
		r := request{
			clouds(seed, 5, 6+7*int(seed), 2),
			task.Options{Method: solver.SubsetEnumeration, T: []int{1, 2}, Tolerance: 1e-7},
		}
		small = append(small, newPromise(calm.Client, r.body()))
	}
	large := newPromise(calm.Client, images(side))
	calm.Stop()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		rig := newCrashRig(t, database)
		random := rand.New(rand.NewPCG(7, 7))
		var promises []*promise
		for kill := range kills {
			// Short pauses hit the requests, and long ones the solves and the recovery from the last kill.
			problems := small
			within := []time.Duration{15 * time.Millisecond, 100 * time.Millisecond, time.Second}[random.IntN(3)]
			// A large job comes after every fourth draining, and meets the kills up to the next.
			const drainEvery = store.MaxLosses - 2
			if place := kill % (4 * drainEvery); place == 1 {
				problems = append([]promise{large}, small...)
				within = large.took
			} else if 1 < place && place <= drainEvery {
				within = large.took
			}
			for _, problem := range problems {
				problem.key = fmt.Sprint(len(promises))
				promises = append(promises, &problem)
			}
			rig.killDuring(promises[len(promises)-len(problems):], within, random)
			// A job that is killed too often in a row is rightly failed, so the queue drains before that.
			if kill%drainEvery == 0 {
				rig.drain(promises)
			}
		}
		rig.drain(promises)
		rig.checkEndedOnce(promises)
	})
}

func (r *crashRig) drain(promises []*promise) {
	for _, p := range promises {
		if p.id == "" {
			p.id = r.server().Submit(p.body, "Idempotency-Key", p.key).ID
		}
		if p.want.ID == p.id {
			continue
		}
		job := r.server().Result(p.id)
		if len(job.Runs) != len(p.want.Runs) || !near(job.Runs[0].Objective, p.want.Runs[0].Objective) ||
			!near(*job.Objective, *p.want.Objective) {
			r.t.Errorf("job %s has the runs %+v, want %+v", p.id, job.Runs, p.want.Runs)
		}
		// A resumed solve may reach another of the optima.
		if files := digestOfFiles(r.server(), p.id); len(job.Runs) == 1 && files != p.files {
			r.t.Errorf("job %s has another barycenter or other plans", p.id)
		}
		p.want = job
	}
}

func (r *crashRig) checkEndedOnce(promises []*promise) {
	var logs strings.Builder
	for _, p := range r.everyone {
		logs.WriteString(p.log.String())
	}
	stored, interrupted, large := 0, 0, 0
	for page := (jobs.Page{Next: new("")}); page.Next != nil; stored += len(page.Jobs) {
		page = listJobs(r.server(), "?cursor="+*page.Next)
	}
	for _, p := range promises {
		job := r.server().Job(p.id)
		ends := strings.Count(logs.String(), `"job ended","job":"`+p.id)
		if ends > 1 || !job.FinishedAt.Equal(p.want.FinishedAt) {
			r.t.Errorf("job %s ended again", p.id)
		}
		if job.Attempts > 1 {
			interrupted++
			if job.Inputs[0].Canvas != nil {
				large++
			}
		}
	}
	if stored != len(promises) || !strings.Contains(logs.String(), `"job ended","job":"`) {
		r.t.Errorf("%d jobs for %d requests, or none was logged", stored, len(promises))
	}
	r.t.Logf("%d jobs, %d of them interrupted, and %d of those large", len(promises), interrupted, large)
}

func awaitFirstRun(c webtest.Client, id string) *task.Job {
	c.T.Helper()
	storetest.Eventually(c.T, "the first run is stored", func() bool { return len(c.Job(id).Runs) > 0 })
	return c.Job(id)
}

func TestAnInterruptedJobResumesAfterItsFinishedRuns(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		line := []string{"serve", database.Flag(), fastHeartbeat, oneThread}
		server := spawn(t, nil, line...)
		before := awaitFirstRun(server.Client, server.Submit(slowRequest().body()).ID)
		for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
			attempts := server.Job(before.ID).Attempts
			code := server.end(signal)
			if signal == syscall.SIGTERM && (code != 0 || !strings.Contains(server.log.String(), "job handed back")) {
				t.Errorf("exit code %d:\n%s", code, server.log)
			}
			server = spawn(t, nil, line...)
			storetest.Eventually(t, "the job runs again", func() bool {
				job := server.Job(before.ID)
				return job.Attempts > attempts && job.Progress != nil && job.Progress.Objective != nil
			})
		}
		if _, err := server.Try(post, jobPath(before.ID)+"/cancel", noBody); err != nil {
			t.Fatal(err)
		}
		after := webtest.Decode[task.Job](t, server.Get(jobPath(before.ID)+"?wait=60"))
		if after.Status != task.Cancelled || after.Runs[0].Seconds != before.Runs[0].Seconds {
			t.Errorf("before %+v, after %+v", before.Runs, after)
		}
	})
}

func TestAFrozenWorkerLosesItsJob(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	database := storetest.Postgres(t)
	server := webtest.Start(t, database.Flag(), fastHeartbeat, "--workers=0")
	frozen := spawn(t, nil, "worker", database.Flag(), fastHeartbeat, oneThread)
	id := awaitFirstRun(server.Client, server.Submit(slowRequest().body()).ID).ID
	frozen.signal(syscall.SIGSTOP)
	webtest.Run(t, "worker", database.Flag(), fastHeartbeat, oneThread)
	storetest.Eventually(t, "the job moves", func() bool { return server.Job(id).Attempts > 1 })
	server.Do(200, post, jobPath(id)+"/cancel", noBody)
	ended := server.Get(jobPath(id) + "?wait=60")

	frozen.signal(syscall.SIGCONT)
	storetest.Eventually(t, "the old attempt gives up", func() bool {
		return strings.Contains(frozen.log.String(), "moved to another worker")
	})
	if now := server.Get(jobPath(id)); string(now.Body) != string(ended.Body) {
		t.Errorf("the job changed from %s to %s", ended.Body, now.Body)
	}
}
