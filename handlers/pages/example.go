package pages

import (
	"context"
	"fmt"
	"image"
	"net/http"
	"net/url"
	"slices"
	"sync"

	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

const exampleInputs = 4

// example is the small problem that the first page shows. It is solved when it is first asked for.
type example struct {
	scene      func() (*render.Scene, error)
	barycenter func() (measure.Measure, error)
}

func newExample() example {
	return example{
		scene:      sync.OnceValues(func() (*render.Scene, error) { return sceneOf(exampleRequest()) }),
		barycenter: sync.OnceValues(solveExample),
	}
}

func exampleRequest() (task.Request, error) {
	ellipses, err := demo.Find("ellipses")
	if err != nil {
		return task.Request{}, err
	}
	return ellipses.Request(url.Values{
		"count":     {fmt.Sprint(exampleInputs)},
		"method":    {"subset-enumeration"},
		"t":         {"2"},
		"refine":    {"true"},
		"tolerance": {"1e-3"},
	})
}

func solveExample() (measure.Measure, error) {
	const threads = 1
	request, err := exampleRequest()
	if err != nil {
		return measure.Measure{}, err
	}
	result, err := task.Solve(context.Background(), request, task.DefaultLimits(), threads, func(task.Progress) {})
	if err != nil {
		return measure.Measure{}, err
	}
	return result.Barycenter(context.Background(), task.BestRun)
}

func sceneOf(request task.Request, err error) (*render.Scene, error) {
	if err != nil {
		return nil, err
	}
	read, err := task.Read(context.Background(), request, task.DefaultLimits())
	if err != nil {
		return nil, err
	}
	return export.SceneOf(read), nil
}

func (e example) draw(r *http.Request, style render.Style) (image.Image, error) {
	scene, err := e.scene()
	if err != nil {
		return nil, err
	}
	switch name := chi.URLParam(r, "name"); name {
	case "average":
		equalWeights := slices.Repeat([]float64{1}, exampleInputs)
		return scene.Average(equalWeights, style).Image(), nil
	case "barycenter":
		m, err := e.barycenter()
		if err != nil {
			return nil, err
		}
		return scene.Barycenter(m, style).Image(), nil
	default:
		i, err := pictureIndex(name, exampleInputs)
		if err != nil {
			return nil, err
		}
		return scene.Input(i, style).Image(), nil
	}
}

// pictureIndex reads a number below count. It takes only the plain spelling, so that each picture has one address.
func pictureIndex(name string, count int) (int, error) {
	for i := range count {
		if name == fmt.Sprint(i) {
			return i, nil
		}
	}
	return 0, fault.New(fault.NotFound, "", "there is no such picture")
}
