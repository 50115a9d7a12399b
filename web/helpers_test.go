package web_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/web/webtest"
)

const (
	get      = http.MethodGet
	post     = http.MethodPost
	jobsPath = webtest.JobsPath
)

var noBody webtest.Body

func jobPath(id string) string { return jobsPath + "/" + id }

// twoPoints has the barycenter 1 and the objective 1. Options is empty, or starts with a comma.
func twoPoints(options string) webtest.Body {
	return webtest.JSON(`{"measures": [{"points": [[0]]}, {"points": [[2]]}]` + options + `}`)
}

type request struct {
	Measures []ingest.Points `json:"measures"`
	task.Options
}

func (r request) body() webtest.Body {
	data, _ := json.Marshal(r)
	return webtest.JSON(string(data))
}

func clouds(seed uint64, measures, atoms, dimension int) []ingest.Points {
	random := rand.New(rand.NewPCG(seed, 0))
	all := make([]ingest.Points, measures)
	for i := range all {
		for range atoms {
			point := make([]float64, dimension)
			for axis := range point {
				point[axis] = random.Float64()
			}
			all[i].Points = append(all[i].Points, point)
		}
	}
	return all
}

// oneThread keeps a slow request from taking every core from the other tests.
const oneThread = "--threads=1"

// slowRequest has a first run that ends at once, and a second that lasts until it is stopped.
func slowRequest() request {
	return request{
		clouds(1, 20, 80, 6), task.Options{Method: solver.SubsetEnumeration, T: []int{1, 2}, Tolerance: 1e-6},
	}
}

func file(name, data string) webtest.Part {
	return webtest.Part{Field: "files", FileName: name, Data: data}
}
func field(name, data string) webtest.Part { return webtest.Part{Field: name, Data: data} }

// dot returns a 20×20 PNG with one bright pixel.
func dot(row, column int) string {
	picture := image.NewGray(image.Rect(0, 0, 20, 20))
	picture.SetGray(column, row, color.Gray{Y: 255})
	var data bytes.Buffer
	_ = png.Encode(&data, picture)
	return data.String()
}

func checkProblem(t *testing.T, answer webtest.Answer, words string) {
	t.Helper()
	p := webtest.Decode[problem.Problem](t, answer)
	if answer.Header.Get("Content-Type") != problem.ContentType || p.Status != answer.Status ||
		!strings.Contains(p.Detail, words) {
		t.Errorf("got %s %s; want a problem that says %q", answer.Header.Get("Content-Type"), answer.Body, words)
	}
}

func listJobs(c webtest.Client, query string) jobs.Page {
	c.T.Helper()
	return webtest.Decode[jobs.Page](c.T, c.Get(jobsPath+query))
}

// shortOrLong chooses between the size of make test and that of make test-long.
func shortOrLong(short, long int) int {
	if testing.Short() {
		return short
	}
	return long
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// images returns a form with two different PNGs, which have mass in every pixel.
func images(side int, options ...webtest.Part) webtest.Body {
	parts := []webtest.Part{field("image_mode", "density")}
	for i := range 2 {
		picture := image.NewGray(image.Rect(0, 0, side, side))
		for at := range picture.Pix {
			x, y := float64(at%side)/float64(side), float64(at/side)/float64(side)
			picture.Pix[at] = uint8(128 + 120*math.Sin(float64(5+i)*x+float64(i))*math.Cos(float64(7-2*i)*y))
		}
		var data bytes.Buffer
		must(0, png.Encode(&data, picture))
		parts = append(parts, file(fmt.Sprint(i, ".png"), data.String()))
	}
	return webtest.Multipart(append(parts, options...)...)
}
