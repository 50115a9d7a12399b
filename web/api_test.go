package web_test

import (
	"bufio"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestUploadedImagesGiveTheirBarycenter(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	answer := server.Do(http.StatusAccepted, post, jobsPath,
		webtest.Multipart(file("a.png", dot(2, 2)), file("b.png", dot(16, 16))))
	id := webtest.Decode[task.Job](t, answer).ID
	if location := answer.Header.Get("Location"); location != jobPath(id) {
		t.Errorf("location %q", location)
	}
	job := server.Result(id)
	if job.Name != "a.png and b.png" || job.Inputs[1].Canvas.Mode != ingest.Light || job.Inputs[1].Weight != 0.5 ||
		!near(*job.Objective, 2*0.35*0.35) {
		t.Errorf("job %+v", job)
	}
	got := webtest.Decode[ingest.Points](t, server.Get(jobPath(id)+"/barycenter.json"))
	if len(got.Points) != 1 || !near(got.Points[0][0], 9.5/20) || !near(got.Points[0][1], 9.5/20) {
		t.Errorf("barycenter %v, want pixel (9, 9)", got)
	}
}

func TestDownloads(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	path := jobPath(server.Solve(webtest.JSON(`{"name": "../Łódź\"; x=1\r\n",
		"method": "subset-enumeration", "t": [2, 1], "weights": [1, 1],
		"measures": [{"points": [[0], [4], [0]], "masses": [1, 2, 1]}, {"points": [[2]]}]}`)).ID)
	for name, want := range map[string]string{
		"inputs/0.json":         `{"points":[[0],[4]],"masses":[0.5,0.5]}`,
		"barycenter.json":       `{"points":[[1],[3]],"masses":[0.5,0.5]}`,
		"barycenter.csv?run=0":  "x,mass\n1,0.5\n3,0.5",
		"barycenter.npy":        "\x93NUMPY",
		"barycenter.ply":        "element vertex 2",
		"barycenter.json?run=1": `"masses"`,
		"plans.json": `{"plans":[{"from":[0,1],"to":[0,1],"mass":[0.5,0.5]},` +
			`{"from":[0,1],"to":[0,0],"mass":[0.5,0.5]}]}`,
		"plans.csv": "input,from,to,mass\n0,0,0,0.5",
	} {
		if got := strings.ReplaceAll(string(server.Get(path+"/"+name).Body), "\r", ""); !strings.Contains(got, want) {
			t.Errorf("%s is %q, without %q", name, got, want)
		}
	}
	const disposition = "attachment; filename*=utf-8''%C5%81%C3%B3d%C5%BA-x-1-barycenter.csv"
	if got := server.Get(path + "/barycenter.csv").Header.Get("Content-Disposition"); got != disposition {
		t.Errorf("Content-Disposition: %s", got)
	}
	checkProblem(t, server.Do(http.StatusNotFound, get, path+"/barycenter.json?run=2", noBody), "from 0 to 1")
	checkProblem(t, server.Do(http.StatusUnprocessableEntity, get, path+"/plans.json?run=-1", noBody), "run")
	checkProblem(t, server.Do(http.StatusNotFound, get, path+"/inputs/2.json", noBody), "no input 2")
	checkProblem(t, server.Do(http.StatusNotFound, get, path+"/matrix.csv", noBody), "kind distances")
}

func TestAnEstimateCreatesNoJob(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	estimate := webtest.Decode[task.Estimate](t, server.Do(http.StatusOK, post, "/api/v1/estimates",
		twoPoints(`, "method": "multiset-enumeration", "alpha": 0.5`)))
	want := []task.PlannedRun{
		{
			Method:     solver.MultisetEnumeration,
			T:          new(2),
			Candidates: 3,
			Guarantee:  &task.Guarantee{Ratio: 1.5, Kind: solver.WorstCase},
		},
	}
	if !reflect.DeepEqual(estimate.Runs, want) || len(estimate.Inputs) != 2 || estimate.MemoryBytes <= 0 ||
		len(listJobs(server.Client, "").Jobs) != 0 {
		t.Errorf("estimate %+v", estimate)
	}
}

func TestARerunTakesTheStoredInputs(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	rerun := jobPath(server.Solve(twoPoints(`, "method": "subset-enumeration"`)).ID) + "/rerun"
	again := webtest.Decode[task.Job](t, server.Do(http.StatusAccepted, post, rerun,
		webtest.JSON(`{"method": "fixed", "support": [[0]], "weights": [3, 1]}`)))
	job := server.Result(again.ID)
	if len(job.Runs) != 1 || job.Runs[0].Method != solver.Fixed || !near(*job.Objective, 1) {
		t.Errorf("job %+v", job)
	}
	checkProblem(t, server.Do(http.StatusUnprocessableEntity, post, rerun, webtest.JSON(`{"max_side": 8}`)),
		"send the files again")
}

func TestJobsOutliveARestartAndComeInPages(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := webtest.Start(t, database.Flag(), "--workers=0")
		var ids, listed []string
		for place := range 5 {
			job := server.Submit(twoPoints(""))
			ids = append(ids, job.ID)
			if job.Status != task.Queued || job.QueuePosition != place+1 {
				t.Errorf("job %+v", job)
			}
		}
		checkProblem(t, server.Do(http.StatusConflict, get, jobPath(ids[0])+"/barycenter.json", noBody), "queued")
		server.Stop()

		server = webtest.Start(t, database.Flag())
		for page := (jobs.Page{Next: new("")}); page.Next != nil; {
			page = listJobs(server.Client, "?limit=2&cursor="+*page.Next)
			for _, job := range page.Jobs {
				listed = append(listed, job.ID)
				if !near(*server.Result(job.ID).Objective, 1) {
					t.Errorf("job %+v", job)
				}
			}
		}
		slices.Reverse(listed)
		if !slices.Equal(listed, ids) {
			t.Errorf("listed %v, want %v", listed, ids)
		}
		server.Do(http.StatusNoContent, http.MethodDelete, jobPath(ids[0]), noBody)
		for _, id := range []string{ids[0], "%00", "%ff'--"} {
			checkProblem(t, server.Do(http.StatusNotFound, get, jobPath(id), noBody), "no such job")
			checkProblem(t, server.Do(http.StatusNotFound, http.MethodDelete, jobPath(id), noBody), "no such job")
		}
	})
}

func TestAnIdempotencyKeyGivesOneJob(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := webtest.Start(t, database.Flag(), "--workers=0", "--max-queued=1")
		locations := make([]string, 8)
		var group sync.WaitGroup
		for i := range locations {
			// Each form has a boundary of its own.
			group.Go(func() {
				answer, _ := server.Try(post, jobsPath, webtest.Multipart(file("a.csv", "0,1\n2,3\n")),
					"Idempotency-Key", "k")
				locations[i] = answer.Header.Get("Location")
			})
		}
		group.Wait()
		page := listJobs(server.Client, "")
		if len(page.Jobs) != 1 || !slices.Equal(slices.Compact(locations), []string{jobPath(page.Jobs[0].ID)}) {
			t.Errorf("%d jobs at %v", len(page.Jobs), locations)
		}
		other := webtest.Multipart(file("a.csv", "0,1\n2,4\n"))
		checkProblem(t, server.Do(http.StatusUnprocessableEntity, post, jobsPath, other, "Idempotency-Key", "k"),
			"different request")
		if full := server.Do(http.StatusTooManyRequests, post, jobsPath, other); full.Header.Get("Retry-After") == "" {
			t.Error("a full queue gives no Retry-After")
		}
	})
}

func TestARepeatedRerunGivesOneJob(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	path := jobPath(server.Submit(twoPoints("")).ID) + "/rerun"
	rerun := func(status int, options string) webtest.Answer {
		return server.Do(status, post, path, webtest.JSON(options), "Idempotency-Key", "k")
	}
	first := rerun(http.StatusAccepted, `{"seed": 1}`)
	second := rerun(http.StatusAccepted, `{"seed": 1}`)
	checkProblem(t, rerun(http.StatusUnprocessableEntity, `{"seed": 2}`), "different request")
	n := len(listJobs(server.Client, "").Jobs)
	if n != 2 || first.Header.Get("Location") != second.Header.Get("Location") {
		t.Errorf("%d jobs, the reruns at %s and %s", n, first.Header.Get("Location"), second.Header.Get("Location"))
	}
}

// events returns a function that reads a job's next event.
func events(t *testing.T, server webtest.Client, id string) func() (name string, data webtest.Answer) {
	t.Helper()
	request, _ := http.NewRequestWithContext(t.Context(), get, server.URL+jobPath(id)+"/events", nil)
	response, err := http.DefaultClient.Do(request)
	if err != nil || response.Header.Get("Content-Type") != "text/event-stream" {
		t.Fatal(response, err)
	}
	t.Cleanup(func() { response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	return func() (name string, data webtest.Answer) {
		for lines.Scan() {
			if text, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
				return name, webtest.Answer{Body: []byte(text)}
			}
			name = strings.TrimPrefix(lines.Text(), "event: ")
		}
		t.Fatal("the stream ended: ", lines.Err())
		return name, data
	}
}

func TestEventsFollowAJobInAnotherProcessUntilItIsCancelled(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := webtest.Start(t, database.Flag(), "--workers=0")
		ahead := server.Submit(slowRequest().body()).ID
		id := server.Submit(slowRequest().body()).ID
		nextAhead := events(t, server.Client, ahead)
		next := events(t, server.Client, id)
		checkPlace := func(place int) {
			name, data := next()
			if name != "progress" || !strings.Contains(string(data.Body), fmt.Sprintf(`"queue_position":%d`, place)) {
				t.Fatalf("event %s: %s", name, data.Body)
			}
		}
		checkPlace(2)
		nextAhead()
		server.Do(http.StatusNoContent, http.MethodDelete, jobPath(ahead), noBody)
		if name, _ := nextAhead(); name != "deleted" {
			t.Errorf("event %s", name)
		}
		checkPlace(1)

		webtest.Start(t, database.Flag(), oneThread)
		var progress task.Progress
		for progress.PictureVersion == 0 || progress.Objective == nil {
			_, data := next()
			progress = webtest.Decode[task.Progress](t, data)
		}
		server.Do(http.StatusOK, post, jobPath(id)+"/cancel", noBody)
		name, data := next()
		for name != "done" {
			name, data = next()
		}
		job := webtest.Decode[task.Job](t, data)
		if job.Status != task.Cancelled || *job.Objective > *progress.Objective || progress.Stage == "" {
			t.Errorf("after %+v: %s", progress, data.Body)
		}
		server.Get(jobPath(id) + "/barycenter.json")
	})
}

func TestAShortJobPassesLongOnes(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=1", oneThread)
	first := server.Submit(slowRequest().body()).ID
	second := server.Submit(slowRequest().body()).ID
	storetest.Eventually(t, "a long job runs", func() bool { return server.Job(first).Status == task.Running })
	server.Solve(twoPoints(""))
	a := webtest.Decode[task.Job](t, server.Get(jobPath(first)+"?wait=0.05"))
	b := server.Job(second)
	if a.Status != task.Running || b.QueuePosition != 1 {
		t.Errorf("the long jobs are %s and %s", a.Status, b.Status)
	}
}

func TestTheTimeLimitSucceedsWithAWarning(t *testing.T) {
	t.Parallel()
	slow := slowRequest()
	slow.TimeLimit = 0.2
	job := webtest.Start(t).Solve(slow.body())
	if len(job.Warnings) != 1 || !strings.Contains(job.Warnings[0], "time limit of 0.2 s") ||
		!near(*job.Gap, 1 - job.LowerBound / *job.Objective) {
		t.Errorf("warnings %q, gap %v", job.Warnings, *job.Gap)
	}
}
