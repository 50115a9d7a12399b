package web_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web"
	"github.com/barycenter/barycenter/web/webtest"
)

func run(t *testing.T, args ...string) (code int, out, log string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var stdout, stderr bytes.Buffer
	code = web.Run(ctx, args, &stdout, &stderr)
	return code, stdout.String(), stderr.String()
}

// inFolder makes the working folder a new one with these files.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, data := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestSolvePrintsTheJob(t *testing.T) {
	inFolder(t, map[string]string{"in/2.csv": "x\n0", "in/10.csv": "x\n4"})
	code, out, log := run(t, "solve", "in", "--method", "fixed", "--support=-1;1", "--weights=3,1", "--refine",
		"--time-limit", "30", "--json")
	if code != 0 || log != "" {
		t.Fatalf("code %d: %s", code, log)
	}
	job := webtest.Decode[task.Job](t, webtest.Answer{Body: []byte(out)})
	if job.Status != task.Succeeded || job.Inputs[0].Name != "in/2.csv" || len(job.Runs) != 2 ||
		!near(job.Runs[0].Objective, 3) {
		t.Errorf("job %s", out)
	}
}

func TestSolveSaysHowItRead(t *testing.T) {
	inFolder(t, map[string]string{
		"a.csv": "value,count\n1,2\n3,4", "b.csv": "value,count\n5,1", "c.csv": "x,note\n1,u",
	})
	const want = `read a.csv (and 1 like it): Table separated by commas; coordinates in value; masses in count: ` +
		`2 points in 1 dimension with a total mass of 6.
read c.csv: Table separated by commas; coordinates in x; equal masses; column note ignored: 1 point in 1 dimension.
warning: In c.csv, the column note holds text and was ignored. If it names measures, set measure_column.
`
	if code, _, log := run(t, "solve", "a.csv", "b.csv", "c.csv"); code != 0 || log != want {
		t.Errorf("code %d: %s", code, log)
	}
}

func TestSolveWritesEachKind(t *testing.T) {
	const png = "\x89PNG"
	for _, c := range []struct {
		args, prints string
		writes       map[string]string
	}{
		{
			"in/a in/b -o b.csv -o b.PNG -o b.npy", "best run",
			map[string]string{"b.csv": "x,mass\n2,1", "b.PNG": png, "b.npy": "NUMPY"},
		},
		{
			"in --kind distances -o d.csv -o d.png -o d.json", "16",
			map[string]string{"d.csv": ",0,16", "d.png": png, "d.json": `"matrix"`},
		},
		{
			"in --kind clustering --clusters 2 -o k.csv -o k.png", "Nothing is proven",
			map[string]string{"k.csv": "cluster,cost", "k-1.csv": "x,mass\n4,1", "k-0.png": png},
		},
		{
			"in --kind classification --tests t.csv --test-labels b -o c.csv -o c.png", "accuracy 100%",
			map[string]string{"c.csv": "t.csv,b,b,9,1", "c-1.png": png},
		},
		{
			"in --kind interpolation --steps 3 -o i.gif -o i.png -o i.csv", "[0.5 0.5]",
			map[string]string{"i.gif": "GIF", "i.png": png, "i-1.csv": "2,1"},
		},
	} {
		inFolder(t, map[string]string{"in/a/p.csv": "x\n0", "in/b/q.csv": "x\n4", "t.csv": "x\n3"})
		if code, out, log := run(t, strings.Fields("solve "+c.args)...); code != 0 || !strings.Contains(out, c.prints) {
			t.Errorf("%s: code %d: %s%s", c.args, code, out, log)
		}
		for name, want := range c.writes {
			if data, err := os.ReadFile(name); !strings.Contains(strings.ReplaceAll(string(data), "\r", ""), want) {
				t.Errorf("%s: %s is %.80q, %v", c.args, name, data, err)
			}
		}
	}
}

func TestWrongCommandLines(t *testing.T) {
	inFolder(t, map[string]string{"a.csv": "x\n0"})
	for line, want := range map[string]string{
		"solve missing.csv":                     "missing.csv",
		"solve a.csv --t one":                   "whole number",
		"solve a.csv -o out.txt":                ".ply",
		"solve a.csv -o nowhere/out.csv":        "nowhere",
		"solve a.csv --metod exact":             "--method",
		"serve --workers=-1":                    "--workers",
		"serve --retention=-1h":                 "--retention",
		"serve --retention=30d":                 "720h",
		"serve --max-files=0":                   "--max-files",
		"serve --memory=lots":                   "512MiB",
		"serve --addr=127.0.0.1:0 --database=x": "postgres://",
		"worker":                                "--database",
		"worker --database=postgres://u:secret@127.0.0.1:port/": "cannot be read",
	} {
		code, _, log := run(t, strings.Fields(line)...)
		if code == 0 || !strings.Contains(log, want) || strings.Contains(log, "secret") {
			t.Errorf("%s: code %d: %s", line, code, log)
		}
	}
}

func TestServeIsTheDefaultCommand(t *testing.T) {
	t.Setenv("BARYCENTER_ADDR", "127.0.0.1:0")
	webtest.Run(t, "--data="+t.TempDir(), "--retention=never").Get("/healthz")
	if code, out, _ := run(t, "version"); code != 0 || !strings.HasPrefix(out, "barycenter ") {
		t.Errorf("code %d: %s", code, out)
	}
}
