package pictures_test

import (
	"bytes"
	"image"
	_ "image/gif"
	_ "image/png"
	"net/http"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/web/webtest"
)

func request(kind string) webtest.Body {
	tests := map[string]string{"classification": `"tests": [{"points": [[0, 1]], "label": "a"}],`}[kind]
	return webtest.JSON(`{"kind": "` + kind + `", ` + tests +
		`"measures": [{"points": [[0, 0], [1, 0]], "label": "a"}, {"points": [[0, 4]], "label": "b"}]}`)
}

func TestEachKindHasItsPicturesAtTheSizeAskedFor(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	document := string(server.Get("/openapi.json").Body)
	for kind, names := range map[string][]string{
		"barycenter": {
			"barycenter.png", "live.png", "average.png", "inputs/{i}.png", "transport/{i}.png", "objective.png",
			"objective.svg", "convergence.png", "convergence.svg",
		},
		"distances":      {"matrix.png", "matrix.svg", "thumbnail.png"},
		"classification": {"confusion.png", "confusion.svg", "tests/{i}.png", "thumbnail.png"},
		"interpolation":  {"interpolation.png", "interpolation.gif", "thumbnail.png"},
	} {
		job := server.Solve(request(kind))
		for _, name := range names {
			if !strings.Contains(document, `"/api/v1/jobs/{id}/`+name+`"`) {
				t.Errorf("%s is not in the OpenAPI document", name)
			}
			answer := server.Get(webtest.JobsPath + "/" + job.ID + "/" + strings.Replace(name, "{i}", "0", 1) +
				"?size=200&colormap=viridis")
			if strings.HasSuffix(name, ".svg") {
				if answer.Header.Get("Content-Type") != "image/svg+xml" ||
					!bytes.Contains(answer.Body, []byte(`<svg width="150pt"`)) {
					t.Errorf("%s: %.200s", name, answer.Body)
				}
				continue
			}
			config, format, err := image.DecodeConfig(bytes.NewReader(answer.Body))
			if err != nil || config.Width != 200 || answer.Header.Get("Content-Type") != "image/"+format {
				t.Errorf("%s: %d pixels wide, as %s (%v)", name, config.Width, answer.Header.Get("Content-Type"), err)
			}
		}
	}
}

func TestETagFollowsThePicture(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	job := webtest.JobsPath + "/" + server.Solve(request("barycenter")).ID
	first := server.Get(job + "/barycenter.png")
	tag := first.Header.Get("ETag")
	server.Do(http.StatusNotModified, http.MethodGet, job+"/barycenter.png", webtest.Body{}, "If-None-Match", tag)
	for _, other := range []string{
		"/barycenter.png?size=64", "/barycenter.png?colormap=magma", "/barycenter.png?bare=true", "/inputs/0.png",
	} {
		if bytes.Equal(server.Get(job+other, "If-None-Match", tag).Body, first.Body) {
			t.Errorf("%s is the same picture", other)
		}
	}
	server.Do(http.StatusNoContent, http.MethodDelete, job, webtest.Body{})
	server.Do(http.StatusNotFound, http.MethodGet, job+"/barycenter.png", webtest.Body{}, "If-None-Match", tag)
}

func TestRefusalsNameTheirCause(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0", "--max-picture-size=300")
	job := webtest.JobsPath + "/" + server.Submit(request("barycenter")).ID + "/"
	for _, c := range []struct {
		path   string
		status int
		detail string
	}{
		{"inputs/0.png?size=301", http.StatusUnprocessableEntity, "from 16 to 300"},
		{"inputs/0.png?size=large", http.StatusUnprocessableEntity, "size"},
		{"inputs/0.png?colormap=jet", http.StatusUnprocessableEntity, "viridis"},
		{"inputs/2.png", http.StatusNotFound, "no input 2"},
		{"inputs/-1.png", http.StatusNotFound, "count from 0"},
		{"barycenter.png?run=last", http.StatusUnprocessableEntity, "run"},
		{"barycenter.png", http.StatusConflict, "queued"},
		{"objective.svg", http.StatusConflict, "queued"},
		{"interpolation.gif", http.StatusNotFound, "kind interpolation"},
	} {
		answer := server.Do(c.status, http.MethodGet, job+c.path, webtest.Body{})
		detail := webtest.Decode[problem.Problem](t, answer).Detail
		if !strings.Contains(detail, c.detail) || answer.Header.Get("ETag") != "" {
			t.Errorf("%s: %q with the ETag %q", c.path, detail, answer.Header.Get("ETag"))
		}
	}
	config, _, err := image.DecodeConfig(bytes.NewReader(server.Get(job + "inputs/0.png").Body))
	if err != nil || config.Width != 300 {
		t.Errorf("the default size is %d, want the limit (%v)", config.Width, err)
	}
}
