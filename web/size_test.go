package web_test

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"net/http"
	"testing"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/web/webtest"
)

// block returns a 512×384 PNG with a bright square of 256 pixels, whose corner is at the given place.
func block(left, top int) webtest.Part {
	picture := image.NewGray(image.Rect(0, 0, 512, 384))
	for y := range 256 {
		for x := range 256 {
			picture.SetGray(left+x, top+y, color.Gray{Y: 255})
		}
	}
	var data bytes.Buffer
	_ = png.Encode(&data, picture)
	return file("block.png", data.String())
}

// blocks lie 128 and 64 pixels apart along the axes, so W2² is 1/16 + 1/64.
func blocks() webtest.Body { return webtest.Multipart(block(32, 32), block(160, 96)) }

const blocksDistance = 1.0/16 + 1.0/64

func TestImagesKeepTheirSizeWhereTheJobCanAffordIt(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	body, server := blocks(), webtest.Start(t)
	sideOf := func(c webtest.Client, query string) int {
		estimate := webtest.Decode[task.Estimate](t, c.Do(http.StatusOK, post, "/api/v1/estimates?"+query, body))
		side := estimate.Inputs[0].Canvas.Width
		if warned := saysItIsACopy(estimate.Warnings); warned != (side < 512) {
			t.Errorf("%s: %d pixels, with the warnings %q", query, side, estimate.Warnings)
		}
		return side
	}
	for query, want := range map[string]int{
		"":                                    512,
		"method=grid":                         512,
		"kind=distances&target_gap=0.01":      512,
		"method=grid&kind=interpolation":      512,
		"method=grid&max_side=200":            200,
		"kind=distances":                      512,
		"kind=distances&cost=w1":              512,
		"kind=classification&labels=a,b":      512,
		"method=exact":                        512,
		"refine=true":                         512,
		"method=grid&refine=true":             512,
		"t=1,2":                               128,
		"method=hybrid":                       128,
		"kind=distances&cost=w1&time_limit=5": 128,
		"method=grid&time_limit=0.001":        128,
	} {
		if got := sideOf(server.Client, query); got != want {
			t.Errorf("%s: %d pixels, want %d", query, got, want)
		}
	}
	same := start(server.Client, jobsPath+"?wait=60", webtest.Multipart(block(9, 9), block(9, 9)))
	if same.Runs[0].Atoms != 256*256 || *same.Objective != 0 {
		t.Errorf("of equal images: %+v", same)
	}
	for _, limit := range []string{
		"--memory=20MiB", "--max-input-atoms=100000", "--max-image-side=300", "--max-time-limit=200ms",
	} {
		if got := sideOf(webtest.Start(t, limit).Client, "method=grid"); got <= 128 || got >= 512 {
			t.Errorf("%s: %d pixels", limit, got)
		}
	}
}

func TestARerunAveragesImagesDownAsReadingWould(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server := webtest.Start(t, "--max-kept-size=0")
	// The odd places make pixels overlap two larger ones.
	body := webtest.Multipart(block(33, 31), block(161, 95))
	full := start(server.Client, jobsPath+"?wait=60&method=grid", body)
	run := full.Runs[0]
	if full.Inputs[0].Atoms != 256*256 || run.Method != solver.Grid || full.LowerBound > blocksDistance/4 ||
		math.Abs(run.Objective/blocksDistance-0.25) > 0.0025 {
		t.Fatalf("job %+v", full)
	}
	for _, query := range []string{"?method=fixed&support=0,0&time_limit=1", "?method=grid&max_side=100"} {
		again := start(server.Client, jobPath(full.ID)+"/rerun"+query, noBody)
		fresh := start(server.Client, jobsPath+query, body)
		if *again.Inputs[0].Canvas != *fresh.Inputs[0].Canvas || len(again.Warnings) != 1 {
			t.Errorf("%s: the canvas is %+v, with the warnings %q", query, again.Inputs[0].Canvas, again.Warnings)
		}
		checkNumbers(t, numbersOf(server.Client, again, "inputs/1.csv"),
			numbersOf(server.Client, fresh, "inputs/1.csv")...)
	}
	checkProblem(t, server.Do(http.StatusUnprocessableEntity, post, jobPath(full.ID)+"/rerun?max_side=513", noBody),
		"send the files again")
}

func TestADistanceWithATargetGapHasItsBound(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	server := webtest.Start(t)
	job := start(server.Client, jobsPath+"?wait=60&kind=distances&target_gap=0.01", blocks())
	cost, bound := job.Matrix[0][1], job.Matrix[0][1]
	if job.MatrixBound != nil {
		bound = job.MatrixBound[0][1]
	}
	if job.Inputs[0].Atoms != 256*256 || bound > blocksDistance*(1+1e-12) || cost < blocksDistance*(1-1e-12) ||
		cost-bound > 0.01*cost {
		t.Errorf("W2² lies between %v and %v, with %d atoms", bound, cost, job.Inputs[0].Atoms)
	}
}
