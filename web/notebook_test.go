package web_test

import (
	"encoding/json"
	"math"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func start(c webtest.Client, path string, body webtest.Body) *task.Job {
	c.T.Helper()
	return webtest.Decode[*task.Job](c.T, c.Do(http.StatusAccepted, post, path, body))
}

func textOf(c webtest.Client, job *task.Job, name string) string {
	c.T.Helper()
	return string(c.Get(jobPath(job.ID) + "/" + name).Body)
}

// numbersOf lists the cells of a CSV that are numbers, row by row.
func numbersOf(c webtest.Client, job *task.Job, name string) (numbers []float64) {
	c.T.Helper()
	for cell := range strings.FieldsSeq(strings.ReplaceAll(textOf(c, job, name), ",", " ")) {
		if x, err := strconv.ParseFloat(cell, 64); err == nil {
			numbers = append(numbers, x)
		}
	}
	return numbers
}

func checkNumbers(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b)+1e-15 }) {
		t.Errorf("got %v, want %v", got[:min(len(got), 40)], want[:min(len(want), 40)])
	}
}

func TestOnePostReturnsTheFinishedJob(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server := webtest.Start(t)
	job := start(server.Client, jobsPath+"?wait=60&weights=3,1", twoPoints(""))
	if job.Status != task.Succeeded || !near(*job.Objective, 0.75) {
		t.Fatalf("job %+v", job)
	}
	for _, path := range []string{jobPath(job.ID) + "/rerun", "/api/v1/demos/outlier"} {
		got := start(server.Client, path+"?wait=60&name=asked", noBody)
		if got.Status != task.Succeeded || got.Name != "asked" {
			t.Errorf("%s: %+v", path, got)
		}
	}
	// The limit on a client's silence is for its request, and must not cut the wait short.
	idle := webtest.Start(t, "--workers=0", "--client-timeout=500ms")
	began := time.Now()
	got := start(idle.Client, jobsPath+"?wait=0.8", webtest.Multipart(file("a.csv", "1\n2\n")))
	if got.Status != task.Queued || time.Since(began) < 800*time.Millisecond {
		t.Errorf("after %v: %+v", time.Since(began), got)
	}
}

func TestEachRunsGapIsAgainstTheJobsFinalBound(t *testing.T) {
	t.Parallel()
	job := webtest.Start(t).Solve(twoPoints(`, "method": "subset-enumeration", "t": [1, 2]`))
	if len(job.Runs) != 2 || !near(job.Runs[0].Gap, 0.5) || job.Runs[1].Gap > 1e-9 {
		t.Errorf("the runs are %+v", job.Runs)
	}
}

func TestAnOptionInTheQueryIsNeverIgnored(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	job := start(server.Client, jobsPath+"?t=1", twoPoints(`, "t": [1]`))
	for path, words := range map[string]string{
		jobsPath + "?t=2":               "twice",
		jobsPath + "?metod=exact":       "no such field",
		jobsPath + "?wait=soon":         "seconds",
		jobsPath + "?cost_matrix=[[0]]": "cost_matrix",
		"/api/v1/estimates?method=best": "not known",
		jobPath(job.ID) + "/cancel?t=1": "no options",
	} {
		checkProblem(t, server.Do(http.StatusUnprocessableEntity, post, path, twoPoints(`, "t": [1]`)), words)
	}
	checkProblem(t, server.Do(http.StatusUnprocessableEntity, post, "/api/v1/demos/outlier?sead=2", noBody),
		"no such field")
	if made := len(listJobs(server.Client, "").Jobs); made != 1 {
		t.Errorf("there are %d jobs", made)
	}
}

func TestAJobsOptionsCanBeSentBack(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	table := file("a.csv", "u,v,w\n0,0,1\n1,2,3\n")
	job := start(server.Client,
		jobsPath+"?columns=u,v&mass_column=w&method=fixed&support=[[0,0],[1,1]]&seed=0&standardize=true&weights=1,2",
		webtest.Multipart(table, table))
	options, _ := json.Marshal(job.Options)
	for _, again := range []*task.Job{
		start(server.Client, jobPath(job.ID)+"/rerun", webtest.JSON(string(options))),
		start(server.Client, jobsPath, webtest.Multipart(table, table, field("options", string(options)))),
		start(server.Client, jobsPath,
			webtest.JSON(`{"measures": [{"points": [[0,0]]}, {"points": [[2,0]]}], "options": `+string(options)+`}`)),
	} {
		if !reflect.DeepEqual(again.Options, job.Options) {
			t.Errorf("got %+v, want %s", again.Options, options)
		}
	}
	demo := start(server.Client, "/api/v1/demos/outlier", noBody)
	options, _ = json.Marshal(demo.Options)
	again := start(server.Client, "/api/v1/demos/outlier", webtest.JSON(string(options)))
	if !reflect.DeepEqual(again.Options, demo.Options) {
		t.Errorf("got %+v, want %s", again.Options, options)
	}
}

func TestMappedRowsMeetAtMatchedQuantiles(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	body := webtest.Multipart(file("a.csv", "Score (pt)\n7\n1\n3\n3\n"), file("b.csv", "Score (pt)\n10\n40\n20\n30\n"))
	job := start(server.Client, jobsPath+"?wait=60", body)
	// The quantiles' means are 5.5, 11.5, 16.5 and 23.5. Equal rows share the mean of theirs.
	checkNumbers(t, numbersOf(server.Client, job, "mapped/0.csv"), 23.5, 5.5, 14, 14)
	checkNumbers(t, numbersOf(server.Client, job, "mapped/1.csv"), 5.5, 23.5, 11.5, 16.5)
	for name, header := range map[string]string{
		"mapped/0.csv":              "x\n",
		"mapped/0.csv?names=true":   "Score (pt)\n",
		"barycenter.csv":            "x,mass\n",
		"barycenter.csv?names=true": "Score (pt),mass\n",
	} {
		if text := textOf(server.Client, job, name); !strings.HasPrefix(text, header) {
			t.Errorf("%s is %q", name, text)
		}
	}

	pair := start(server.Client, jobsPath+"?wait=60&kind=distances", body)
	checkNumbers(t, numbersOf(server.Client, pair, "mapped/0.csv"), 40, 10, 25, 25)
	checkNumbers(t, numbersOf(server.Client, pair, "mapped/1.csv"), 1, 7, 3, 3)
	if moves := numbersOf(server.Client, pair, "plans.csv"); len(moves) != 4*4 {
		t.Errorf("the plan is %v", moves)
	}

	empty := start(server.Client, jobsPath+"?wait=60",
		webtest.JSON(`{"measures": [{"points": [[0,0],[9,9],[4,0]], "masses": [1,0,1]}, {"points": [[2,2]]}]}`))
	if text := textOf(server.Client, empty, "mapped/0.csv"); text != "x,y\n1,1\n,\n3,1\n" {
		t.Errorf("with a row of no mass: %q", text)
	}
}

func TestStandardizingUndoesAChangeOfUnit(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	// In these units the second axis decides the matching. Standardized, the first does.
	body := webtest.Multipart(file("a.csv", "y,x\n0,0\n1000,1\n"), file("b.csv", "x,y\n0,600\n1,400\n"))
	plain := start(server.Client, jobsPath+"?wait=60", body)
	scaled := start(server.Client, jobsPath+"?wait=60&standardize=true", body)
	checkNumbers(t, numbersOf(server.Client, plain, "mapped/0.csv"), 0.5, 200, 0.5, 800)
	checkNumbers(t, numbersOf(server.Client, scaled, "mapped/0.csv"), 0, 300, 1, 700)
	checkNumbers(t, append(scaled.Scales, *scaled.Objective), 0.5, math.Sqrt(130_000), 300*300/130_000.0)
	if !slices.Equal(scaled.Axes, []string{"x", "y"}) {
		t.Errorf("the axes are %q", scaled.Axes)
	}
}

func TestTheDocsPythonRuns(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	python := webtest.Python(t)
	server := webtest.Start(t)
	page, err := os.ReadFile("../docs/notebook.md")
	var script string
	for _, block := range regexp.MustCompile("(?s)```python\n(.*?)```").FindAllSubmatch(page, -1) {
		script += string(block[1])
	}
	if !strings.Contains(script, "density.npy") {
		t.Fatalf("the page has no Python: %v", err)
	}
	webtest.RunScript(t, python, strings.ReplaceAll(script, "http://localhost:8080", server.URL))
}
