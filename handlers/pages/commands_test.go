package pages_test

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web"
	"github.com/barycenter/barycenter/web/webtest"
)

// original is a job to reproduce. It comes from files and a query, or else from a demo or JSON.
type original struct {
	title, query, demo, json string
	files                    []localFile
	// python and r hold of the script's result. Printed is a figure that every command prints.
	python, r, printed string
	// lacks lists the commands that the page does not offer.
	lacks string
}

// localFile is sent under a name. It lies at a path, if that is another.
type localFile struct{ field, name, path, data string }

const (
	hostileTitle = `@it's "$(touch ran)"); stop('%s') \ 𝜇 <b> ` + "`touch ran`"
	fromFiles    = "curl-files python-files r-files solve-files"
)

func originals() []original {
	file := func(name, data string) localFile { return localFile{field: "files", name: name, data: data} }
	at := func(x int) string { return fmt.Sprintf("x,y\n%d,0\n", x) }
	image := func(x float64) string { return filetest.GreyPNG(24, 16, filetest.Ellipse(x, 5, 3, 2)) }
	volume := func(centre float64) string {
		return filetest.Volume{Side: 6, Step: 2, Value: filetest.Ball(centre, 1.2)}.NIfTI()
	}
	histograms := []localFile{file("a.csv", "x,mass\n0,1\n1,0\n2,0\n"), file("b.csv", "x,mass\n0,0\n1,0\n2,1\n")}
	return []original{{
		title: "no options", files: histograms,
		python: "list(result) == [0, 1, 0]", r: "result == c(0, 1, 0)",
	}, {
		title: "hostile names", query: "weights=1,1,2&method=multiset-enumeration&t=4&columns=x",
		files:   []localFile{file(`-a, $(touch ran); it's {é}.csv`, at(0)), file("~/b.csv", at(2)), file("-", at(6))},
		python:  "result.tolist() == [[3.5, 1]]",
		r:       "result == c(3.5, 1)",
		printed: "6.75",
	}, {
		title: "repeated names", query: "kind=distances",
		files: []localFile{
			file("data.csv", at(0)), {"files", "data.csv", "data (2).csv", at(11)},
			file("all.zip", filetest.Zip("data.csv", at(5))),
		},
		python: "result[0, 1] == 121", r: "result[1, 2] == 121", printed: "121",
	}, {
		title: "images", query: "max_side=12", files: []localFile{file("a.png", image(6)), file("b.png", image(14))},
		python: "result.shape == (8, 12) and result[:4].sum() > 0.99", lacks: "solve",
		r: "dim(result) == c(8, 12), sum(result[1:4, ]) > 0.99",
	}, {
		title: "volumes", files: []localFile{file("a.nii", volume(1)), file("b.nii", volume(3))},
		python: "result.shape == (6, 6, 6)", r: "dim(result) == c(36, 6)", lacks: "solve",
	}, {
		title: "places", query: "cost=geographic",
		files:  []localFile{file("a.csv", "lon,lat\n170,0\n"), file("b.csv", "lon,lat\n-150,0\n")},
		python: "np.allclose(result, [[0, -170, 1]])", r: "abs(result - c(0, -170, 1)) < 1e-6",
	}, {
		title: "interpolation", query: "kind=interpolation&steps=3", files: histograms,
		python: "(np.array(result) == np.eye(3)).all()", r: "sapply(result, c) == diag(3)",
	}, {
		title: "classes in folders", query: "kind=classification",
		files: []localFile{
			file("oak/0.csv", at(0)), file("elm, old/0.csv", at(20)),
			{"tests", "oak/1.csv", "", at(1)}, {"tests", "unknown.csv", "", at(19)},
		},
		python: "len(result) == 2", r: "length(result) == 2", printed: "361",
	}, {
		title: "tests in a folder", query: "kind=classification", lacks: "r-files solve-files",
		files: []localFile{
			file("train/oak/0.csv", at(0)), file("train/elm/0.csv", at(20)), file("test/oak/1.csv", at(1)),
		},
		python: "len(result) == 2", r: "length(result) == 2", printed: "361",
	}, {
		title: "tests in an archive", query: "kind=classification",
		files: []localFile{
			file("all.zip", filetest.Zip("train/oak/0.csv", at(0), "train/elm/0.csv", at(20), "test/oak/1.csv", at(1))),
		},
		python: "len(result) == 2", r: "length(result) == 2", printed: "361",
	}, {
		title: "clusters with some labels", query: "kind=clustering&clusters=2&seed=5&labels=a,,b",
		files:  []localFile{file("0.csv", at(0)), file("1.csv", at(3)), file("2.csv", at(50))},
		python: "len(result) == 2", r: "length(result) == 2", printed: "1.5",
	}, {
		title: "a cost matrix", lacks: fromFiles,
		json:   `{"measures": [{"masses": [1, 0]}, {"masses": [0, 1]}], "cost_matrix": [[0, 6.5], [8, 0]]}`,
		python: "list(result) == [1, 0]", r: "result == c(1, 0)", printed: "3.25",
	}, {
		title: "a demo in colour", demo: "color?side=32&max_side=6", lacks: "solve " + fromFiles,
		python: "result.shape[1] == 6", r: "ncol(result) == 6",
	}}
}

// solve also leaves the job's files in the working folder.
func (o original) solve(t *testing.T, server *webtest.Server, access []string) *task.Job {
	var parts []webtest.Part
	for _, file := range o.files {
		parts = append(parts, webtest.Part{Field: file.field, FileName: file.name, Data: file.data})
		place := cmp.Or(file.path, file.name)
		err := cmp.Or(os.MkdirAll(filepath.Dir(place), 0o700), os.WriteFile(place, []byte(file.data), 0o600))
		if err != nil {
			t.Fatal(err)
		}
	}
	if o.query != "" {
		parts = append(parts, webtest.Part{Field: "name", Data: hostileTitle})
	}
	path := webtest.JobsPath + "?wait=600&" + o.query
	body := webtest.Multipart(parts...)
	switch {
	case o.json != "":
		body = webtest.JSON(o.json)
	case o.demo != "":
		path, body = "/api/v1/demos/"+o.demo+"&wait=600", webtest.Body{}
	}
	return webtest.Decode[*task.Job](t, server.Do(http.StatusAccepted, http.MethodPost, path, body, access...))
}

// eachCommand visits a command of every original, and its twin that starts from the files.
func eachCommand(t *testing.T, id string, visit func(t *testing.T, c command)) {
	const token = "a-secret-of-some-length"
	t.Setenv("BARYCENTER_TOKEN", token)
	server := webtest.Start(t)
	access := []string{"Authorization", "Bearer " + token}
	all := originals()
	// Python and R take half a second to start, so the short run takes only the first few.
	if testing.Short() {
		all = all[:2]
	}
	for _, o := range all {
		t.Run(o.title, func(t *testing.T) {
			t.Chdir(t.TempDir())
			get := func(path string) webtest.Answer { return server.Get(path, access...) }
			job := o.solve(t, server, access)
			page := get("/jobs/" + job.ID).Body
			for _, id := range []string{id, id + "-files"} {
				if !slices.Contains(strings.Fields(o.lacks), id) {
					visit(t, command{o, job, id, find(t, page, `<pre id="`+id+`"[^>]*>(.*?)</pre>`), get})
				} else if bytes.Contains(page, []byte(`<pre id="`+id+`"`)) {
					t.Errorf("the page offers %s", id)
				}
			}
			if _, err := os.Stat("ran"); err == nil {
				t.Error("a part of a name was run")
			}
		})
	}
}

// command is one of those on the page of a job.
type command struct {
	original
	job      *task.Job
	id, text string
	get      func(path string) webtest.Answer
}

// figuresOf lists the numbers that are a job's answer.
func figuresOf(job *task.Job) []float64 {
	figures := slices.Concat(job.Matrix...)
	for _, run := range job.Runs {
		figures = append(figures, run.Objective)
	}
	for _, prediction := range job.Predictions {
		figures = append(figures, prediction.Distances...)
	}
	for _, share := range []*float64{job.Accuracy, job.Purity} {
		figures = append(figures, *cmp.Or(share, new(-1.0)))
	}
	return figures
}

func (c command) checkAnswer(t *testing.T, again *task.Job, output string) {
	t.Helper()
	isClose := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(a) }
	want, got := figuresOf(c.job), figuresOf(again)
	if !slices.EqualFunc(want, got, isClose) {
		t.Errorf("%s gives %v, want %v:\n%s", c.id, got, want, c.text)
	}
	if again.Options.Name != c.job.Options.Name || !strings.Contains(output, c.printed) {
		t.Errorf("%s names its job %q, and should print %s:\n%s", c.id, again.Name, c.printed, output)
	}
}

// checkJob wants a job on the server that is the original over again.
func (c command) checkJob(t *testing.T, id, output string) {
	t.Helper()
	again := webtest.Decode[*task.Job](t, c.get(webtest.JobsPath+"/"+id))
	c.checkAnswer(t, again, output)
	if id == c.job.ID || !reflect.DeepEqual(again.Options, c.job.Options) {
		t.Errorf("%s starts no job, or one with the options %+v", c.id, again.Options)
	}
	// httr cannot send a file under another name than the end of its path.
	if c.id == "r-files" {
		return
	}
	picture := func(id string) []byte { return c.get(webtest.JobsPath + "/" + id + "/thumbnail.png").Body }
	if !reflect.DeepEqual(again.Inputs, c.job.Inputs) || !bytes.Equal(picture(id), picture(c.job.ID)) {
		t.Errorf("%s gives another picture, or the inputs %+v", c.id, again.Inputs)
	}
}

func (c command) checkScript(t *testing.T, interpreter, assertion string) {
	t.Helper()
	output := webtest.Output(t, interpreter, c.text+"\n"+assertion)
	address, result, _ := strings.Cut(output, "\n")
	c.checkJob(t, find(t, []byte(address), `^http://.*/jobs/(\w+)$`), result)
	if !regexp.MustCompile(`\d`).MatchString(result) {
		t.Errorf("%s prints only %q", c.id, output)
	}
}

func TestThePagesCurlReproducesTheJob(t *testing.T) {
	shell := webtest.Shell(t)
	eachCommand(t, "curl", func(t *testing.T, c command) {
		output := webtest.Output(t, shell, c.text)
		printed := webtest.Decode[*task.Job](t, webtest.Answer{Body: []byte(output)})
		c.checkAnswer(t, printed, output)
		c.checkJob(t, printed.ID, output)
	})
}

func TestThePagesPythonReproducesTheJob(t *testing.T) {
	python := webtest.Python(t)
	eachCommand(t, "python", func(t *testing.T, c command) { c.checkScript(t, python, "assert "+c.python) })
}

func TestThePagesRReproducesTheJob(t *testing.T) {
	r := webtest.R(t)
	eachCommand(t, "r", func(t *testing.T, c command) { c.checkScript(t, r, "stopifnot("+c.r+")") })
}

func TestThePagesCommandLineReproducesTheJob(t *testing.T) {
	shell := webtest.Shell(t)
	eachCommand(t, "solve", func(t *testing.T, c command) {
		// The program is not installed, so the shell only hands back its arguments.
		arguments := webtest.Output(t, shell, `barycenter() { printf '%s\n' "$@"; }; `+c.text)
		var printed, log bytes.Buffer
		if code := web.Run(t.Context(), strings.Split(arguments+"--json", "\n"), &printed, &log); code != 0 {
			t.Fatalf("%s: %s", c.text, &log)
		}
		c.checkAnswer(t, webtest.Decode[*task.Job](t, webtest.Answer{Body: printed.Bytes()}), printed.String())
	})
}

func TestCommandsNameNoFileOutsideTheFolder(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	for _, name := range []string{"/home/a.csv", "../a.csv", ".config/a.json"} {
		job := server.Solve(webtest.Multipart(tables(name, `{"points": [[0]]}`)...))
		if bytes.Contains(server.Get("/jobs/"+job.ID).Body, []byte(`id="curl-files"`)) {
			t.Errorf("a command line sends %s", name)
		}
	}
}
