package web_test

import (
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/transport"
	"github.com/barycenter/barycenter/web/webtest"
)

func checkCSV(t *testing.T, answer webtest.Answer, want string) {
	t.Helper()
	if got := strings.ReplaceAll(string(answer.Body), "\r", ""); got != want {
		t.Errorf("CSV %q, want %q", got, want)
	}
}

func TestDistances(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	job := server.Solve(webtest.JSON(`{"kind": "distances", "cost": "w1",
		"measures": [{"name": "=1+1", "points": [[0, 0]]}, {"name": "b", "points": [[1, 1], [2, 2]]}]}`))
	if !reflect.DeepEqual(job.Matrix, [][]float64{{0, 3}, {3, 0}}) || job.Best != nil {
		t.Errorf("job %+v", job)
	}
	checkCSV(t, server.Get(jobPath(job.ID)+"/matrix.csv"), "name,'=1+1,b\n'=1+1,0,3\nb,3,0\n")
	checkProblem(t, server.Do(http.StatusNotFound, get, jobPath(job.ID)+"/barycenter.json", noBody), "matrix")
}

func TestClassification(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	test := func(name, x string) webtest.Part {
		return webtest.Part{Field: "tests", FileName: name, Data: "x\n" + x}
	}
	job := server.Solve(webtest.Multipart(
		file("low/a.csv", "x\n0"), file("high/b.csv", "x\n10"), file("low/c.csv", "x\n2"),
		field("kind", "classification"),
		test("p", "2"), test("q", "8"), test("r", "7"), test("s", "0"), test("u", "11"),
		field("test_labels", "low,high,low,,other")))
	if len(job.Runs) != 2 || job.Runs[0].Label != "low" || !near(job.Runs[0].Objective, 1) ||
		job.Inputs[0].Weight != 0.5 || job.Inputs[1].Weight != 1 {
		t.Fatalf("job %+v", job)
	}
	if *job.Accuracy != 0.5 || !reflect.DeepEqual(job.Confusion, [][]int{{1, 1, 0}, {0, 1, 0}, {0, 1, 0}}) {
		t.Errorf("accuracy %v, confusion %v of %v", *job.Accuracy, job.Confusion, job.Labels)
	}
	path := jobPath(job.ID)
	checkCSV(t, server.Get(path+"/predictions.csv"), "name,label,truth,distance to low,distance to high\n"+
		"p,low,low,1,64\nq,high,high,49,4\nr,high,low,36,9\ns,low,,1,100\nu,high,other,100,1\n")
	checkCSV(t, server.Get(path+"/confusion.csv"),
		"truth,predicted low,predicted high,predicted other\nlow,1,1,0\nhigh,0,1,0\nother,0,1,0\n")
	plans := webtest.Decode[struct{ Plans []transport.Plan }](t, server.Get(path+"/plans.json?run=0")).Plans
	if len(plans) != 3 || len(plans[1].Mass) != 0 || len(plans[2].Mass) != 1 {
		t.Errorf("plans %v", plans)
	}
}

func TestInterpolation(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	job := server.Solve(twoPoints(`, "kind": "interpolation", "steps": 3`))
	if len(job.Runs) != 3 || !reflect.DeepEqual(job.Runs[1].Weights, []float64{0.5, 0.5}) ||
		*job.Runs[2].Frame != (task.Frame{Column: 2}) {
		t.Fatalf("runs %+v", job.Runs)
	}
	middle := webtest.Decode[ingest.Points](t, server.Get(jobPath(job.ID)+"/barycenter.json?run=1"))
	if !near(middle.Points[0][0], 1) {
		t.Errorf("the middle frame is %v", middle)
	}
}

func TestAComparisonUnderAnotherCostIsNeverBest(t *testing.T) {
	t.Parallel()
	job := webtest.Start(t).Solve(webtest.JSON(`{"measures": [{"points": [[0]]}, {"points": [[6]]}],
		"method": "subset-enumeration", "t": 1, "compare": ["exact:w1", "subset-enumeration:2"]}`))
	if len(job.Runs) != 3 || !near(job.Runs[0].Objective, 18) || !near(job.Runs[1].Objective, 3) ||
		job.Runs[1].Cost != "w1" {
		t.Fatalf("runs %+v", job.Runs)
	}
	if *job.Best != 2 || !near(*job.Objective, 9) || job.LowerBound > 9 {
		t.Errorf("best %d, objective %v, lower bound %v", *job.Best, *job.Objective, job.LowerBound)
	}
}

func TestDemosTakeSettingsInEveryForm(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	for _, d := range webtest.Decode[struct{ Demos []demo.Demo }](t, server.Get("/api/v1/demos")).Demos {
		server.Do(http.StatusAccepted, post, "/api/v1/demos/"+d.Name, noBody)
	}
	if started := len(listJobs(server.Client, "").Jobs); started != len(demo.All()) {
		t.Errorf("%d demos started", started)
	}
	for query, body := range map[string]webtest.Body{
		"?count=3&t=1,3": noBody,
		"?count=9":       webtest.JSON(`{"count": 3, "t": [1, 3], "method": "multiset-enumeration", "seed": null}`),
		"":               webtest.Multipart(field("count", "3"), field("t", "1,3")),
	} {
		job := webtest.Decode[task.Job](t, server.Do(http.StatusAccepted, post, "/api/v1/demos/mnist"+query, body))
		if len(job.Inputs) != 3 || !reflect.DeepEqual(job.Options.T, []int{1, 3}) {
			t.Errorf("%s %s: %d inputs, options %+v", query, body.Data, len(job.Inputs), job.Options)
		}
	}
	checkProblem(t, server.Do(http.StatusNotFound, post, "/api/v1/demos/nothing", noBody), "ellipses")
}
