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

func TestFormOffersEveryOption(t *testing.T) {
	page := webtest.Start(t, "--workers=0").Get("/new").Body
	for _, option := range task.AllOptions() {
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
