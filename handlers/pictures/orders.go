package pictures

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/output"
	"github.com/barycenter/barycenter/internal/query"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

func (s *Server) readOrder(r *http.Request, picture *output.Output, format string) (order output.Order, err error) {
	order = output.Order{Format: format, Run: task.BestRun, Query: r.URL.Query()}
	order.Style, err = s.readStyle(order.Query)
	if err != nil {
		return order, err
	}
	if picture.OfRun {
		order.Run, err = query.Int(order.Query, "run", task.BestRun, 0, query.Unbounded)
		if err != nil {
			return order, fault.New(fault.Invalid, "run", "give the index of a run, from 0")
		}
	}
	if picture.IsIndexed() {
		order.Index, err = strconv.Atoi(chi.URLParam(r, "i"))
		if err != nil || order.Index < 0 {
			return order, fault.New(fault.NotFound, "", "there is no such picture; inputs and tests count from 0")
		}
	}
	job, err := s.jobs.Get(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return order, err
	}
	stored := s.jobs.Result(job)
	order.Result = task.Result{Job: job, Data: cachedData{stored.Data, s, job}}
	order.Scene = func(ctx context.Context) (*render.Scene, error) { return s.scene(ctx, stored) }
	return order, picture.Check(job, format)
}

// NewScene returns the scene of the measures that inputs describes.
func NewScene(inputs []task.Input, measures []measure.Measure) *render.Scene {
	return export.NewScene(&task.Job{Inputs: inputs}, measures)
}

// scene keeps the scenes of recent jobs, since a page asks for many pictures of one.
func (s *Server) scene(ctx context.Context, result task.Result) (*render.Scene, error) {
	return s.scenes.Get(result.Job.ID, result.Job.InputBytes(), func() (*render.Scene, error) {
		// Other requests may be waiting for this scene, so it outlives the one that asked first.
		return output.NewScene(context.WithoutCancel(ctx), result)
	})
}

// cachedData keeps recent barycenters, as scene does scenes.
type cachedData struct {
	task.Data
	server *Server
	job    *task.Job
}

func (d cachedData) Barycenter(ctx context.Context, run int) (measure.Measure, error) {
	key := fmt.Sprint(d.job.ID, " ", d.job.Revision, " ", run)
	bytes := d.job.AtomBytes(d.job.Runs[run].Atoms)
	return d.server.barycenters.Get(key, bytes, func() (measure.Measure, error) {
		return d.Data.Barycenter(context.WithoutCancel(ctx), run)
	})
}

// memoryOf estimates what drawing takes. Measures count twice, for their stored form and for what is made from them.
func memoryOf(picture *output.Output, order output.Order) int64 {
	job := order.Job
	if picture.Chart {
		// The largest chart holds a square table of float64.
		side := int64(max(job.Tables.Matrix.Rows, len(job.Labels)))
		return pixelBytes(order.Style) + 8*side*side
	}
	shown := job.MeasureBytes()
	showsEveryRun := slices.Contains(picture.Formats, ".gif")
	if showsEveryRun {
		shown *= int64(len(job.Runs))
	}
	return pixelBytes(order.Style) + 2*(job.InputBytes()+shown)
}

func pixelBytes(style render.Style) int64 {
	const perPixel = 16
	return perPixel * int64(style.Size) * int64(style.Size)
}
