package web_test

import (
	"fmt"
	"math"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func saysItIsACopy(warnings []string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "those of a smaller copy") })
}

func estimate(c webtest.Client, query string, body webtest.Body) task.Estimate {
	c.T.Helper()
	return webtest.Decode[task.Estimate](c.T, c.Do(http.StatusOK, post, "/api/v1/estimates?"+query, body))
}

// strokes returns so many drawings of 1024×1024, each of one thin line of 300 pixels.
func strokes(count int) webtest.Body {
	var parts []webtest.Part
	for i := range count {
		parts = append(parts, file(fmt.Sprintf("%d.png", i), filetest.GreyPNG(1024, 1024, func(x, y int) uint8 {
			if x >= 100 && x < 400 && y == 200+30*i+x*i/7 {
				return 0
			}
			return 255
		})))
	}
	return webtest.Multipart(parts...)
}

func TestDrawingsWithLittleInkKeepTheirSize(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	// All their pixels would be past this limit, but their ink is not.
	server := webtest.Start(t, "--max-input-atoms=500000")
	body := strokes(4)
	for _, query := range []string{
		"", "t=1", "cost=w1", "cost=euclidean", "max_atoms=9", "method=exact", "kind=distances", "kind=interpolation",
		"kind=clustering&clusters=2", "kind=classification&labels=a,a,b,b",
	} {
		got := estimate(server.Client, query, body)
		if input := got.Inputs[3]; input.Canvas.Width != 1024 || input.Atoms != 300 || saysItIsACopy(got.Warnings) {
			t.Errorf("%s: %d atoms on %+v, with the warnings %q", query, input.Atoms, input.Canvas, got.Warnings)
		}
	}
}

func TestTheDistanceBetweenTwoScreenshotsIsThatOfTheirFullSize(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	var parts []webtest.Part
	for _, name := range []string{"shot0.png", "shot1.png"} {
		parts = append(parts, file(name, string(must(os.ReadFile("testdata/"+name)))))
	}
	job := start(webtest.Start(t).Client, jobsPath+"?wait=120&kind=distances", webtest.Multipart(parts...))
	// One is the other, moved by 4 of its 1280 pixels.
	const want = 9.765625e-6
	if math.Abs(job.Matrix[0][1]/want-1) > 1e-9 || job.MatrixBound != nil || len(job.Warnings) > 0 {
		t.Errorf("the matrix is %v above %v, with the warnings %q", job.Matrix, job.MatrixBound, job.Warnings)
	}
}

func TestDistancesTooLargeToBeExactAreBoundedAtFullSize(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	job := start(webtest.Start(t).Client, jobsPath+"?wait=60&kind=distances", images(512))
	if job.Inputs[0].Canvas.Width != 512 || job.MatrixBound == nil ||
		!strings.Contains(job.Warnings[0], "target_gap of 0.01") {
		t.Fatalf("job %+v", job)
	}
	if gap := task.WidestGap(job.Matrix, job.MatrixBound); gap > 0.01 || saysItIsACopy(job.Warnings) {
		t.Errorf("the gap is %v, with the warnings %q", gap, job.Warnings)
	}
}

func TestEveryRemedyForASmallerCopyKeepsMore(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server, body := webtest.Start(t), images(400)
	for _, query := range []string{
		"t=1", "cost=w1", "method=grid&time_limit=0.1", "kind=distances&cost=w1", "kind=clustering&clusters=1&cost=w1",
		"kind=interpolation&time_limit=0.5", "method=grid&max_side=50",
	} {
		first := estimate(server.Client, query, body)
		if !saysItIsACopy(first.Warnings) || len(first.Remedies) == 0 {
			t.Errorf("%s: the warnings are %q, with the remedies %+v", query, first.Warnings, first.Remedies)
		}
		for _, remedy := range first.Remedies {
			mended := must(url.ParseQuery(query))
			mended.Set(remedy.Option, remedy.Value)
			if remedy.TimeLimit > 0 {
				mended.Set("time_limit", fmt.Sprint(remedy.TimeLimit))
			}
			side := estimate(server.Client, mended.Encode(), body).Inputs[0].Canvas.Width
			promised := strings.Contains(first.Warnings[remedy.Warning], fmt.Sprintf("For %d pixels a side", side))
			if side <= first.Inputs[0].Canvas.Width || !promised {
				t.Errorf("%s: %+v gives %d pixels, after %q", query, remedy, side, first.Warnings)
			}
		}
	}
}

func TestNoLargerSizeIsAdvisedThatWouldBeRefused(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	for _, flag := range []string{
		"--max-candidates=40000", "--max-image-side=128", "--max-input-atoms=50000", "--memory=400MiB",
	} {
		got := estimate(webtest.Start(t, flag).Client, "t=1", images(400))
		if !saysItIsACopy(got.Warnings) || len(got.Remedies) > 0 || strings.Contains(got.Warnings[0], "max_side") {
			t.Errorf("%s: the warnings are %q, with the remedies %+v", flag, got.Warnings, got.Remedies)
		}
	}
}

func TestMaxSideIsNotAdvisedWhereThereAreNoFiles(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server := webtest.Start(t, "--workers=0", "--max-kept-size=0")
	unkept := server.Submit(images(200, field("max_side", "50")))
	demo := webtest.Decode[task.Job](t,
		server.Do(http.StatusAccepted, post, "/api/v1/demos/gears?side=128&max_side=32", noBody))
	for _, job := range []*task.Job{unkept, &demo} {
		if !saysItIsACopy(job.Warnings) || len(job.Remedies) > 0 || strings.Contains(job.Warnings[0], "max_side") {
			t.Errorf("the warnings are %q, with the remedies %+v", job.Warnings, job.Remedies)
		}
		form := string(server.Get("/jobs/" + job.ID + "/again").Body)
		if !strings.Contains(form, "smaller copy") || strings.Contains(form, "max_side") {
			t.Errorf("the form of %s advises max_side, or does not say that it has a copy", job.Name)
		}
	}
}

func TestAMemoryRefusalAdvisesOnlyWhatHelps(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	ball := func(centre float64) webtest.Part {
		return file("ball.nii", filetest.Volume{Side: 64, Step: 1, Value: filetest.Ball(centre, 25)}.NIfTI())
	}
	points := request{Measures: clouds(1, 6, 150, 2)}.body()
	server := webtest.Start(t, "--memory=64MiB")
	for _, c := range []struct {
		query string
		body  webtest.Body
		want  string
	}{
		{
			"", webtest.Multipart(ball(28), ball(34), ball(31)),
			"; give a lower max_side, or send fewer or smaller inputs",
		},
		{"t=1,2", points, "; use a smaller t, or send fewer or smaller inputs"},
		{"t=1&compare=subset-enumeration:2", points, "; leave out compare, or send fewer or smaller inputs"},
	} {
		checkProblem(t, server.Do(http.StatusRequestEntityTooLarge, post, jobsPath+"?"+c.query, c.body), c.want)
	}
}
