package web_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestReferenceCasesOfTheCosts(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server := webtest.Start(t)
	for _, c := range references(t, "costs") {
		t.Run(c.Name, func(t *testing.T) {
			job := webtest.Client{T: t, URL: server.URL}.Solve(webtest.JSON(string(c.Request)))
			switch {
			case c.Matrix != nil:
				if !slices.EqualFunc(slices.Concat(job.Matrix...), slices.Concat(c.Matrix...), near) {
					t.Errorf("the matrix is %v, want %v", job.Matrix, c.Matrix)
				}
			case c.Objective > 0:
				if !near(*job.Objective, c.Objective) || job.Runs[*job.Best].Status != solver.Optimal {
					t.Errorf("ended %s at %v, want %v", job.Runs[*job.Best].Status, *job.Objective, c.Objective)
				}
			case job.LowerBound > c.Optimum*(1+1e-9) || *job.Objective < c.Optimum*(1-1e-6) ||
				*job.Gap > solver.DefaultTargetGap:
				t.Errorf("the range %v to %v is not a close one about %v", job.LowerBound, *job.Objective, c.Optimum)
			}
		})
	}
}

// On a ring of four bins, the barycenter of bins 1 and 3 may be 0 or 2, and this matrix makes 0 cheaper.
const ring = "0,1,4,1\n1,0,1,4\n4,2,0,2\n1,4,1,0\n"

func TestACostMatrixStaysWithItsJob(t *testing.T) {
	t.Parallel()
	c := webtest.Client{T: t, URL: webtest.Start(t).URL}
	histograms := file("h.json", `[{"masses": [0, 1, 0, 0]}, {"masses": [0, 0, 0, 1]}]`)
	matrix := webtest.Part{Field: "cost_matrix", FileName: "ring.csv", Data: ring}
	job := c.Solve(webtest.Multipart(histograms, matrix))
	if *job.Objective != 1 || job.Bins != 4 || job.Options.Cost != "matrix" {
		t.Fatalf("objective %v on %d bins, under %s", *job.Objective, job.Bins, job.Options.Cost)
	}
	if got := string(c.Get(jobPath(job.ID) + "/mapped/1.csv").Body); !strings.HasSuffix(got, "\n0\n") {
		t.Errorf("the second input is mapped to %q", got)
	}
	matrix.Data = string(c.Get(jobPath(job.ID) + "/cost_matrix.npy").Body)
	inline := c.Solve(webtest.JSON(`{"measures": [{"points": [1]}, {"masses": [0, 0, 0, 1]}],
		"cost_matrix": [[0,1,4,1],[1,0,1,4],[4,2,0,2],[1,4,1,0]]}`))
	for _, earlier := range []*task.Job{job, inline} {
		for want, body := range map[float64]webtest.Body{
			4: webtest.JSON(`{"cost": "matrix", "kind": "distances"}`),
			9: webtest.JSON(`{"kind": "distances", "cost_matrix": [[0,0,0,0],[0,0,0,9],[0,0,0,0],[0,0,0,0]]}`),
			2: webtest.Multipart(field("kind", "distances"), field("cost_matrix", "0,0,0,0;0,0,0,2;0,0,0,0;0,0,0,0")),
		} {
			again := webtest.Decode[*task.Job](t,
				c.Do(http.StatusAccepted, http.MethodPost, jobPath(earlier.ID)+"/rerun", body))
			if got := c.Result(again.ID).Matrix[0][1]; got != want {
				t.Errorf("a rerun gave the distance %v, want %v", got, want)
			}
		}
	}
	form := c.Do(http.StatusSeeOther, http.MethodPost, "/new",
		webtest.Multipart(histograms, matrix, field("cost", "matrix")))
	if got := c.Result(strings.TrimPrefix(form.Header.Get("Location"), "/jobs/")); *got.Objective != 1 {
		t.Errorf("the form's job has the objective %v", *got.Objective)
	}
}

func TestEveryKindTakesEveryCost(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	c := webtest.Client{T: t, URL: webtest.Start(t).URL}
	for _, inputs := range []string{
		`"cost": "euclidean",
			"measures": [{"points": [[0, 0], [1, 1]]}, {"points": [[3, 4]]}, {"points": [[3, 5], [4, 4]]}],
			"tests": [{"points": [[3, 3]]}]`,
		`"cost": "geographic",
			"measures": [{"points": [[0, 170], [1, 171]]}, {"points": [[3, -174]]},
				{"points": [[3, -175], [4, -174]]}],
			"tests": [{"points": [[3, 180]]}]`,
		`"cost_matrix": [[1, 9, 9], [9, 0, 2], [9, 1, 0]],
			"measures": [{"masses": [1, 0, 0]}, {"masses": [0, 1, 0]}, {"masses": [0, 1, 1]}],
			"tests": [{"points": [2]}]`,
	} {
		untested, _, _ := strings.Cut(inputs, `"tests"`)
		untested = strings.TrimRight(untested, ",\n\t")
		for picture, request := range map[string]string{
			"barycenter.png":       untested,
			"matrix.png":           untested + `, "kind": "distances"`,
			"interpolation.png":    untested + `, "kind": "interpolation", "steps": 3`,
			"barycenter.png?run=0": untested + `, "kind": "clustering", "clusters": 2`,
			"barycenter.png?run=1": inputs + `, "kind": "classification", "labels": ["a", "b", "b"]`,
		} {
			job := c.Solve(webtest.JSON("{" + request + "}"))
			c.Get(jobPath(job.ID) + "/" + picture)
			c.Get("/jobs/" + job.ID)
			if job.Predictions != nil && job.Predictions[0].Label != "b" ||
				job.Kind == "clustering" && len(job.Runs[0].Members) != 1 {
				t.Errorf("%s: the first measure does not stand apart", request)
			}
		}
	}
}

func TestCostsRefuseBeforeAnyWork(t *testing.T) {
	t.Parallel()
	c := webtest.Client{T: t, URL: webtest.Start(t).URL}
	const bins = `"measures": [{"masses": [1, 2]}], `
	const place = `"measures": [{"points": [[1, 2]]}], "cost": "geographic", `
	for request, words := range map[string]string{
		bins + `"cost": "matrix"`:                                        "needs its costs",
		bins + `"cost": "w2"`:                                            "unless the cost is matrix",
		bins + `"cost": "w1", "cost_matrix": [[0, 1], [1, 0]]`:           "set cost to matrix",
		bins + `"cost_matrix": [[0, 1]]`:                                 "its shape is (1, 2)",
		bins + `"cost_matrix": [[0]]`:                                    "it has 2 masses, but cost_matrix has 1 bin",
		bins + `"cost_matrix": [[0, -1], [1, 0]]`:                        "entry [0][1] is -1",
		bins + `"cost_matrix": [[0, 1], [1, 0]], "method": "hybrid"`:     "use auto, fixed or exact",
		`"measures": [{"points": [2]}], "cost_matrix": [[0, 1], [1, 0]]`: "from 0 to 1",
		`"measures": [{"points": [[100, 2]]}], "cost": "geographic"`:     "the latitude 100",
		place + `"standardize": true`:                                    "no axes to scale",
		place + `"compare": ["exact:w2"]`:                                "points of different kinds",
	} {
		checkProblem(t, c.Do(http.StatusUnprocessableEntity, http.MethodPost, jobsPath, webtest.JSON("{"+request+"}")),
			words)
	}
}
