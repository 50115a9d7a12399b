package web_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestOnlyAFolderThatNamesAClassIsATestsTruth(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	classify := func(tests ...string) *task.Job {
		return server.Solve(webtest.Multipart(
			field("kind", "classification"), file("a.csv", "x\n0"), file("b.csv", "x\n10"), field("labels", "low,high"),
			webtest.Part{Field: "tests", FileName: "tests.zip", Data: filetest.Zip(tests...)}))
	}
	job := classify("unknown/1.csv", "x\n1", "unknown/2.csv", "x\n9")
	if job.Accuracy != nil || job.Confusion != nil || len(job.Warnings) > 0 || job.Predictions[1].Label != "high" {
		t.Errorf("tests in one folder gave %+v", job)
	}
	job = classify("low/1.csv", "x\n1", "unknown/2.csv", "x\n9")
	if *job.Accuracy != 1 || len(job.Warnings) != 1 || !strings.HasSuffix(job.Warnings[0], "the accuracy: unknown.") {
		t.Errorf("the accuracy is %v, with the warnings %q", *job.Accuracy, job.Warnings)
	}
	job = classify("1.csv", "x,label\n1,low\n9,other")
	if *job.Accuracy != 0.5 || len(job.Warnings) != 1 || !strings.HasSuffix(job.Warnings[0], "as mistakes: other.") {
		t.Errorf("the accuracy is %v, with the warnings %q", *job.Accuracy, job.Warnings)
	}
}

var dividedSet = filetest.Zip(
	"set/train/low/1.csv", "x\n0", "set/train/high/1.csv", "x\n10",
	"set/test/low/1.csv", "x\n1", "set/test/high/1.csv", "x\n2")

func TestADataSetIsTrainedOnTrainAndTestedOnTest(t *testing.T) {
	server := webtest.Start(t)
	job := server.Solve(webtest.Multipart(field("kind", "classification"), file("set.zip", dividedSet)))
	for _, job := range []*task.Job{job, server.Result(rerun(server.Client, job, "kind=classification").ID)} {
		if len(job.Inputs) != 2 || len(job.Predictions) != 2 || *job.Accuracy != 0.5 {
			t.Errorf("the job is %+v", job)
		}
	}
	inFolder(t, map[string]string{"set.zip": dividedSet, "train/a/1": "0", "train/b/1": "9", "test/b/1": "8"})
	for files, want := range map[string]string{"set.zip": "accuracy 50%", "train test": "accuracy 100%"} {
		code, out, log := run(t, append([]string{"solve", "--kind=classification"}, strings.Fields(files)...)...)
		if code != 0 || !strings.Contains(out, want) || strings.Contains(log, "nothing to classify") {
			t.Errorf("%s: code %d: %s%s", files, code, out, log)
		}
	}
	if _, _, log := run(t, "solve", "--kind=classification", "train"); !strings.Contains(log, "nothing to classify") {
		t.Errorf("without tests it says: %s", log)
	}
}

func TestAllCorruptFilesAreReportedAtOnce(t *testing.T) {
	archive := filetest.Zip("good.csv", "x\n1", "in/bad.csv", "x\n1\noops")
	answer := webtest.Start(t, "--workers=0").Do(http.StatusUnprocessableEntity, post, jobsPath,
		webtest.Multipart(file("a.csv", "x;y\n1.234;2.345"), file("a.csv", "x\n1"), file("set.zip", archive)))
	got := webtest.Decode[problem.Problem](t, answer)
	lines := strings.Split(strings.TrimPrefix(got.Detail, "decimal: "), "\n")
	if got.Field != "decimal" || got.Code != fault.Invalid || len(lines) != 2 || got.Files == nil {
		t.Fatalf("the answer is %s", answer.Body)
	}
	want := []fault.File{
		{Index: 0, Name: "a.csv", Field: "decimal", Message: lines[0]},
		{Index: 2, Name: "in/bad.csv", Archive: "set.zip", Field: "files", Message: lines[1]},
	}
	if !slices.Equal(*got.Files, want) {
		t.Errorf("the files are %+v", *got.Files)
	}

	inFolder(t, map[string]string{"set.zip": archive, "empty.csv": ""})
	code, _, log := run(t, "solve", "set.zip", "empty.csv")
	if code != 1 || !strings.Contains(log, "set.zip/in/bad.csv, row 3") || !strings.Contains(log, "\nempty.csv: ") {
		t.Errorf("code %d: %s", code, log)
	}
}
