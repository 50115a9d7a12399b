package web_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func TestClustering(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	job := server.Solve(webtest.Multipart(
		file("low/=a.csv", "x\n0"), file("high/b.csv", "x\n100"), file("low/c.csv", "x\n4"),
		file("<b>/d.csv", "x\n102"),
		field("kind", "clustering"), field("clusters", "2"), field("weights", "3,2,1,2")))
	if !slices.Equal(job.Assignments, []int{0, 1, 0, 1}) || !slices.Equal(job.Runs[1].Members, []int{1, 3}) ||
		!job.Settled || *job.Purity != 0.75 {
		t.Fatalf("job %+v", job)
	}
	if !near(*job.Objective, 2) || !near(job.Runs[0].Objective, 3) || job.Runs[0].Gap > 1e-9 ||
		job.Inputs[0].Weight != 0.375 {
		t.Errorf("objective %v, runs %+v, inputs %+v", *job.Objective, job.Runs, job.Inputs)
	}
	if job.Gap != nil || job.LowerBound != 0 || job.Best != nil {
		t.Errorf("the partition claims the gap %v and the bound %v", job.Gap, job.LowerBound)
	}
	path := jobPath(job.ID)
	checkCSV(t, server.Get(path+"/assignments.csv"),
		"name,label,cluster,cost\nlow/=a.csv,low,0,1\nhigh/b.csv,high,1,1\nlow/c.csv,low,0,9\n<b>/d.csv,<b>,1,1\n")
	checkCSV(t, server.Get(path+"/barycenter.csv?run=1"), "x,mass\n101,1\n")
	page := string(server.Get("/jobs/" + job.ID).Body)
	if !strings.Contains(page, "Nothing is proven about the partition") ||
		!strings.Contains(page, "Clusters against labels") || strings.Contains(page, "<b>") {
		t.Errorf("page %s", page)
	}
	if list := string(server.Get("/jobs").Body); !strings.Contains(list, "2 clusters") {
		t.Errorf("list %s", list)
	}
}

func TestClusteringUnderOtherCosts(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	const places = `"measures": [{"points": [[0, 179], [1, 179]]}, {"points": [[0, 10], [1, 10]]},
		{"points": [[0, 178], [1, 178]]}, {"points": [[0, 12]]}]`
	for _, inputs := range []string{
		`"cost": "euclidean", ` + places,
		`"cost": "geographic", ` + strings.ReplaceAll(places, "178", "-179"),
		`"cost": "matrix", "cost_matrix": [[0, 9, 1, 9], [8, 0, 8, 1], [2, 9, 0, 9], [8, 2, 8, 0]],
			"measures": [{"masses": [3, 0, 1, 0]}, {"masses": [0, 1, 0, 1]},
				{"masses": [1, 0, 1, 0]}, {"masses": [0, 1, 0, 4]}]`,
	} {
		job := server.Solve(webtest.JSON(`{"kind": "clustering", "clusters": 2, ` + inputs + `}`))
		server.Get("/jobs/" + job.ID)
		if !slices.Equal(job.Assignments, []int{0, 1, 0, 1}) || !job.Settled {
			t.Errorf("%s: the clusters are %v", inputs, job.Assignments)
		}
	}
}

func TestClusteringRefusals(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	for options, want := range map[string]string{
		`, "kind": "clustering", "clusters": 3`:                 "from 1 to the number of measures, 2",
		`, "kind": "clustering"`:                                "needs the number of clusters",
		`, "clusters": 2`:                                       "set kind to clustering",
		`, "kind": "clustering", "clusters": 2, "max_atoms": 1`: "max_atoms",
	} {
		checkProblem(t, server.Do(http.StatusUnprocessableEntity, post, "/api/v1/jobs", twoPoints(options)), want)
	}
}
