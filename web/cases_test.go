package web_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// reference is a request with its right answers, which HiGHS found on the dense LP or MILP.
type reference struct {
	Name               string
	Request            json.RawMessage
	Optimum, Objective float64
	Matrix             [][]float64
	Runs               []struct {
		T, Candidates *int
		Objective     float64
	}
}

func references(t testing.TB, file string) []reference {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", file+".json"))
	if err != nil {
		t.Fatal(err)
	}
	return webtest.Decode[[]reference](t, webtest.Answer{Body: data})
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-6*math.Abs(want) }

func TestReferenceCases(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server := webtest.Start(t)
	for _, file := range []string{"w2", "w1", "sparse", "exact", "plain"} {
		for _, c := range references(t, file) {
			t.Run(file+"/"+c.Name, func(t *testing.T) {
				job := webtest.Client{T: t, URL: server.URL}.Solve(webtest.JSON(string(c.Request)))
				checkRuns(t, job, c)
				ceiling := c.Optimum
				if job.Options.MaxAtoms > 0 {
					ceiling = *job.Objective
				}
				// The reference itself is rounded.
				if job.LowerBound < 0 || job.LowerBound > ceiling*(1+1e-12) {
					t.Errorf("lower bound %v, above %v", job.LowerBound, ceiling)
				}
			})
		}
	}
}

func checkRuns(t *testing.T, job *task.Job, c reference) {
	t.Helper()
	if len(job.Runs) != len(c.Runs) {
		t.Fatalf("%d runs, want %d", len(job.Runs), len(c.Runs))
	}
	for i, want := range c.Runs {
		run := job.Runs[i]
		if !near(run.Objective, want.Objective) || run.Objective < *job.Objective {
			t.Errorf("run %d: objective %v, want %v; the job's is %v", i, run.Objective, want.Objective, *job.Objective)
		}
		if want.T != nil && (run.T == nil || *run.T != *want.T) {
			t.Errorf("run %d: t is not %d", i, *want.T)
		}
		if want.Candidates != nil && run.Candidates != *want.Candidates {
			t.Errorf("run %d: %d candidates, want %d", i, run.Candidates, *want.Candidates)
		}
		var sum float64
		for j, distance := range run.Distances {
			sum += job.Inputs[j].Weight * distance
		}
		if !near(sum, run.Objective) {
			t.Errorf("run %d: the distances sum to %v, and the objective is %v", i, sum, run.Objective)
		}
	}
}
