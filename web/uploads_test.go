package web_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func rerun(c webtest.Client, job *task.Job, query string) *task.Job {
	return start(c, jobPath(job.ID)+"/rerun?"+query, noBody)
}

func TestARerunReadsTheKeptFilesInAnotherWay(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := webtest.Start(t, database.Flag())
		first := start(server.Client, jobsPath+"?wait=60",
			webtest.Multipart(file("a.csv", "x,y,z\n0,1,5\n4,3,5\n"), file("b.csv", "x,y,z\n2,1,5\n")))
		want := []task.KeptFile{{Name: "a.csv", Bytes: 18}, {Name: "b.csv", Bytes: 12}}
		if !slices.Equal(first.Files, want) {
			t.Fatalf("the finished job has the files %v", first.Files)
		}
		weighted := rerun(server.Client, first, "columns=x&mass_column=y")
		checkNumbers(t, numbersOf(server.Client, weighted, "inputs/0.csv"), 0, 0.25, 4, 0.75)

		// Each job has its own copy, and its own way of reading.
		server.Do(http.StatusNoContent, http.MethodDelete, jobPath(first.ID), noBody)
		wider := rerun(server.Client, weighted, "columns=auto")
		checkNumbers(t, numbersOf(server.Client, wider, "inputs/0.csv"), 0, 5, 0.25, 4, 5, 0.75)
		refusal := server.Do(http.StatusUnprocessableEntity, post, jobPath(weighted.ID)+"/rerun?columns=w", noBody)
		checkProblem(t, refusal, "a.csv: there is no column")
	})
}

func TestLabelsOutlastAnotherReading(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	labels := func(inputs []task.Input) (all []string) {
		for _, input := range inputs {
			all = append(all, input.Label)
		}
		return all
	}
	table := func(name string) webtest.Part { return file(name, "measure,x\na,0\nb,1\n") }
	test := webtest.Part{Field: "tests", FileName: "t.csv", Data: "x\n1\n"}
	for given, want := range map[string][]string{"p,q": {"p", "q"}, "p,q,r,s": {"q", "s"}} {
		job := server.Submit(webtest.Multipart(table("1.csv"), table("2.csv"), test, field("kind", "classification"),
			field("labels", given), field("test_labels", "q")))
		for range 2 {
			job = rerun(server.Client, job, "kind=classification&take=1")
			if !slices.Equal(labels(job.Inputs), want) || !slices.Equal(labels(job.Tests), []string{"q"}) {
				t.Errorf("from %s came the labels %q and %q", given, labels(job.Inputs), labels(job.Tests))
			}
		}
	}
}

func TestFilesPastTheLimitAreNotKept(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0", "--max-kept-size=15")
	table := file("a.csv", "x,y\n0,1\n")
	if job := server.Submit(webtest.Multipart(table)); !job.KeepsFiles() {
		t.Error("8 bytes were not kept")
	}
	job := server.Submit(webtest.Multipart(table, table))
	if again := rerun(server.Client, job, "t=1"); job.KeepsFiles() || len(again.Inputs) != 2 {
		t.Errorf("16 bytes gave the files %v, and a rerun of %d inputs", job.Files, len(again.Inputs))
	}
	checkProblem(t, server.Do(http.StatusUnprocessableEntity, post, jobPath(job.ID)+"/rerun?columns=x", noBody),
		"send the files again")
}

func TestTheSeedFixesTheSampleOfAMesh(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	job := server.Submit(webtest.Multipart(file("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")))
	sample := func(seed string) []float64 {
		return numbersOf(server.Client, rerun(server.Client, job, "surface_points=5&seed="+seed), "inputs/0.csv")
	}
	first := sample("7")
	if len(first) != 5*4 || !slices.Equal(first, sample("7")) || slices.Equal(first, sample("8")) {
		t.Errorf("the seed 7 gave %v", first)
	}
}
