package pages_test

import (
	"bytes"
	"fmt"
	"html"
	"net/http"
	"regexp"
	"testing"

	"github.com/barycenter/barycenter/internal/task"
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

// fetchLinks wants an answer at each address that the pattern's first group finds on a page.
func fetchLinks(server *webtest.Server, page []byte, pattern *regexp.Regexp) {
	server.T.Helper()
	links := map[string]bool{}
	for _, match := range pattern.FindAllSubmatch(page, -1) {
		links[html.UnescapeString(string(match[1]))] = true
	}
	for link := range links {
		server.Get(link)
	}
}

func TestFormOffersEveryOption(t *testing.T) {
	t.Parallel()
	page := webtest.Start(t, "--workers=0").Get("/new").Body
	for _, option := range task.AllOptions() {
		find(t, page, `name="`+option.Name+`"`)
		for _, choice := range option.Choices {
			find(t, page, `(>|value=")`+choice+`[<"]`)
		}
	}
}

func TestEveryMistakeStandsBesideItsField(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	table := webtest.Part{Field: "files", FileName: "a.csv", Data: "x,y\n0,0\n1,2\n"}
	for _, c := range []struct {
		parts  []webtest.Part
		fields []string
	}{
		{nil, []string{"files"}},
		{
			[]webtest.Part{table, {Field: "t", Data: "two"}, {Field: "time_limit", Data: "soon"}},
			[]string{"t", "time_limit"},
		},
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
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	server.Do(http.StatusSeeOther, http.MethodPost, "/new", webtest.Multipart(
		webtest.Part{Field: "files", FileName: "a.csv", Data: "x,y\n0,0\n"},
		webtest.Part{Field: "tests", FileName: "b.csv", Data: "x,y\n0,0\n"},
		webtest.Part{Field: "steps", Data: "many"},
	))
}

func TestDemoMistakeKeepsTheSettings(t *testing.T) {
	t.Parallel()
	form := webtest.Body{Type: "application/x-www-form-urlencoded", Data: []byte("digit=12&count=7")}
	server := webtest.Start(t, "--workers=0")
	page := server.Do(http.StatusUnprocessableEntity, http.MethodPost, "/demos/mnist", form).Body
	find(t, page, `id="demo-mnist-digit-mistake"[^>]*>[^<]*0 to 9`)
	find(t, page, `value="7"[^>]*name="count"`)
}

func TestJobListIsPaged(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	for i := range 21 {
		server.Submit(webtest.JSON(fmt.Sprintf(`{"name": "job %d.", "measures": [{"points": [[0]]}]}`, i)))
	}
	first := server.Get("/jobs").Body
	second := server.Get(find(t, first, `rel="next" href="(.*?)"`)).Body
	if bytes.Contains(first, []byte("job 0.")) || !bytes.Contains(second, []byte("job 0.")) ||
		bytes.Contains(second, []byte("job 1.")) {
		t.Error("the oldest job, and no other, belongs on the second page")
	}
}

func TestEveryLinkOfAResultWorks(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	dimensions := []string{"[%d]", "[%d, 1, 2]", "[%d, 1, 2, 3]"}
	for k, kind := range []string{"barycenter", "distances", "interpolation", "classification", "clustering"} {
		for d, points := range dimensions {
			// The short run has each kind in one dimension.
			if testing.Short() && d != k%len(dimensions) {
				continue
			}
			measure := func(x int) string {
				return fmt.Sprintf(`{"points": [`+points+`], "label": "class %[1]d"}`, x)
			}
			tests := map[string]string{
				"classification": `"tests": [` + measure(0) + `],`, "clustering": `"clusters": 2,`,
			}[kind]
			job := server.Solve(webtest.JSON(fmt.Sprintf(`{"kind": %q, %s "measures": [%s, %s]}`,
				kind, tests, measure(0), measure(2))))
			page := server.Get("/jobs/" + job.ID).Body
			toJob := regexp.MustCompile(`(?:href|src)="(/[^"#]*` + job.ID + `[^"#]*)`)
			fetchLinks(server, page, toJob)
		}
	}
}
