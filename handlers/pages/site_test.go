package pages_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/web"
	"github.com/barycenter/barycenter/web/webtest"
)

func find(t *testing.T, page []byte, pattern string) string {
	t.Helper()
	match := regexp.MustCompile("(?s)" + pattern).FindSubmatch(page)
	if match == nil {
		t.Fatalf("the page has no %s", pattern)
	}
	return html.UnescapeString(string(match[len(match)-1]))
}

func TestFormOffersEveryOption(t *testing.T) {
	page := webtest.Start(t, "--workers=0").Get("/new").Body
	for _, option := range jobs.AllOptions() {
		find(t, page, `name="`+option.Name+`"`)
		for _, choice := range option.Choices {
			find(t, page, `(>|value=")`+choice+`[<"]`)
		}
	}
}

func TestEveryMistakeStandsBesideItsField(t *testing.T) {
	server := webtest.Start(t, "--workers=0")
	table := webtest.Part{Field: "files", FileName: "a.csv", Data: "x,y\n0,0\n1,2\n"}
	for _, c := range []struct {
		parts  []webtest.Part
		fields []string
	}{
		{nil, []string{"files"}},
		{[]webtest.Part{table, {Field: "t", Data: "two"}, {Field: "time_limit", Data: "soon"}}, []string{"t", "time_limit"}},
		{[]webtest.Part{table, {Field: "weights", Data: "1,2"}}, []string{"weights"}},
		{[]webtest.Part{table, {Field: "cost", Data: "w1"}, {Field: "method", Data: "hybrid"}}, []string{"method"}},
		{[]webtest.Part{table, {Field: "kind", Data: "classification"}}, []string{"files"}},
		{[]webtest.Part{table, {Field: "kind", Data: "other"}}, []string{"kind"}},
	} {
		page := server.Do(http.StatusUnprocessableEntity, http.MethodPost, "/new", webtest.Multipart(c.parts...)).Body
		for _, field := range c.fields {
			find(t, page, `id="`+field+`-mistake"[^>]*>[^<]`)
		}
	}
}

func TestFieldsOfOtherKindsAreIgnored(t *testing.T) {
	server := webtest.Start(t, "--workers=0")
	server.Do(http.StatusSeeOther, http.MethodPost, "/new", webtest.Multipart(
		webtest.Part{Field: "files", FileName: "a.csv", Data: "x,y\n0,0\n"},
		webtest.Part{Field: "tests", FileName: "b.csv", Data: "x,y\n0,0\n"},
		webtest.Part{Field: "steps", Data: "many"},
	))
}

func TestDemoMistakeKeepsTheSettings(t *testing.T) {
	form := webtest.Body{Type: "application/x-www-form-urlencoded", Data: []byte("digit=12&count=7")}
	page := webtest.Start(t, "--workers=0").Do(http.StatusUnprocessableEntity, http.MethodPost, "/demos/mnist", form).Body
	find(t, page, `id="demo-mnist-digit-mistake"[^>]*>[^<]*0 to 9`)
	find(t, page, `value="7"[^>]*name="count"`)
}

func TestJobListIsPaged(t *testing.T) {
	server := webtest.Start(t, "--workers=0")
	for i := range 21 {
		server.Submit(webtest.JSON(fmt.Sprintf(`{"name": "job %d.", "measures": [{"points": [[0]]}]}`, i)))
	}
	first := server.Get("/jobs").Body
	second := server.Get(find(t, first, `rel="next" href="(.*?)"`)).Body
	if bytes.Contains(first, []byte("job 0.")) || !bytes.Contains(second, []byte("job 0.")) || bytes.Contains(second, []byte("job 1.")) {
		t.Error("the oldest job, and no other, belongs on the second page")
	}
}

func TestEveryLinkOfAResultWorks(t *testing.T) {
	server := webtest.Start(t)
	for _, kind := range []string{"barycenter", "distances", "interpolation", "classification", "clustering"} {
		for _, points := range []string{"[%d]", "[%d, 1, 2]", "[%d, 1, 2, 3]"} {
			measure := func(x int) string {
				return fmt.Sprintf(`{"points": [`+points+`], "label": "class %[1]d"}`, x)
			}
			tests := map[string]string{"classification": `"tests": [` + measure(0) + `],`, "clustering": `"clusters": 2,`}[kind]
			job := server.Solve(webtest.JSON(fmt.Sprintf(`{"kind": %q, %s "measures": [%s, %s]}`, kind, tests, measure(0), measure(2))))
			page := server.Get("/jobs/" + job.ID).Body
			for _, link := range regexp.MustCompile(`(?:href|src)="(/[^"#]*`+job.ID+`[^"#]*)`).FindAllSubmatch(page, -1) {
				server.Get(html.UnescapeString(string(link[1])))
			}
		}
	}
}

// TestCommandLinesReproduceTheJob runs the lines in a real shell, with names that a shell or curl could misread.
func TestCommandLinesReproduceTheJob(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("curl is not installed")
	}
	const title = `@it's "$(touch ran)"; <b> ` + "`touch ran`"
	server := webtest.Start(t)
	t.Chdir(t.TempDir())
	parts := []webtest.Part{{Field: "name", Data: title}, {Field: "weights", Data: "1,2,5"}, {Field: "method", Data: "multiset-enumeration"}, {Field: "t", Data: "2"}}
	for name, table := range map[string]string{`-a, $(touch ran); it's.csv`: "x,y\n0,0\n1,3\n", "two.csv": "measure,x,y\np,4,4\nq,7,0\nq,9,1\n"} {
		parts = append(parts, webtest.Part{Field: "files", FileName: name, Data: table})
		if err := os.WriteFile(name, []byte(table), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	job := server.Solve(webtest.Multipart(parts...))
	page := server.Get("/jobs/" + job.ID).Body
	for _, id := range []string{"curl", "solve", "curl-files", "solve-files"} {
		line := find(t, page, `<pre id="`+id+`"[^>]*>(.*?)</pre>`)
		// The program is not installed, so the shell only hands back its arguments.
		output, err := exec.CommandContext(t.Context(), "sh", "-c", `barycenter() { printf '%s\n' "$@"; }; `+line).Output()
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		if strings.HasPrefix(id, "solve") {
			var printed bytes.Buffer
			if code := web.Run(t.Context(), strings.Split(string(output)+"--json", "\n"), &printed, io.Discard); code != 0 {
				t.Fatalf("%s: exit code %d", line, code)
			}
			output = printed.Bytes()
		}
		again := new(jobs.Job)
		if err := json.Unmarshal(output, again); err != nil {
			t.Fatalf("%s: %s", line, output)
		}
		if !again.Ended() {
			again = server.Result(again.ID)
		}
		if again.Name != title || math.Abs(*again.Objective / *job.Objective - 1) > 1e-9 {
			t.Errorf("%s: %q with the objective %v, want %v", line, again.Name, *again.Objective, *job.Objective)
		}
	}
	if ran, _ := filepath.Glob("ran"); len(ran) > 0 {
		t.Error("the shell ran a part of a name")
	}
}

func TestCommandLinesNameNoFileOutsideTheFolder(t *testing.T) {
	server := webtest.Start(t)
	for _, name := range []string{"/home/a.csv", "../a.csv", ".config/a.json"} {
		job := server.Solve(webtest.Multipart(webtest.Part{Field: "files", FileName: name, Data: `{"points": [[0]]}`}))
		if bytes.Contains(server.Get("/jobs/"+job.ID).Body, []byte(`id="curl-files"`)) {
			t.Errorf("a command line sends %s", name)
		}
	}
}
