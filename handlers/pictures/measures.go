package pictures

import (
	"context"
	"io"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
)

// drawing makes one of a job's figures.
type drawing func(*Server, context.Context, order) (render.Figure, error)

// serving makes one of a job's pictures.
type serving func(*Server, context.Context, order) (file, error)

func whole(draw drawing) serving {
	return func(s *Server, ctx context.Context, o order) (file, error) {
		figure, err := draw(s, ctx, o)
		return o.figureFile(figure), err
	}
}

func colorBar(draw drawing) serving {
	return func(s *Server, ctx context.Context, o order) (file, error) {
		figure, err := draw(s, ctx, o)
		if err != nil {
			return nil, err
		}
		bar, has := figure.ColorBar()
		if !has {
			return nil, fault.New(fault.NotFound, "", "only grey images have a colour bar apart from their picture")
		}
		return o.figureFile(bar), nil
	}
}

// inScene returns the figure that draw makes in the job's scene.
func (s *Server) inScene(ctx context.Context, o order, draw func(*render.Scene) render.Figure) (render.Figure, error) {
	scene, err := s.scene(ctx, o.job)
	if err != nil {
		return render.Figure{}, err
	}
	return draw(scene), nil
}

func (s *Server) barycenter(ctx context.Context, o order) (render.Figure, error) {
	m, err := s.barycenterOf(ctx, o)
	if err != nil {
		return render.Figure{}, err
	}
	return s.inScene(ctx, o, func(scene *render.Scene) render.Figure { return scene.Barycenter(m, o.style) })
}

func (s *Server) live(ctx context.Context, o order) (render.Figure, error) {
	m, err := s.jobs.Live(ctx, o.job)
	if err != nil {
		return render.Figure{}, err
	}
	return s.inScene(ctx, o, func(scene *render.Scene) render.Figure { return scene.Barycenter(m, o.style) })
}

func (s *Server) marginals(ctx context.Context, o order) (render.Figure, error) {
	first, err := readWhole(o.query, "axis", 0, 0, o.job.Inputs[0].Dimension-1)
	if err != nil {
		return render.Figure{}, err
	}
	columns, err := readWhole(o.query, "columns", defaultColumns, 1, mostColumns)
	if err != nil {
		return render.Figure{}, err
	}
	m, err := s.barycenterOf(ctx, o)
	if err != nil {
		return render.Figure{}, err
	}
	return s.inScene(ctx, o, func(scene *render.Scene) render.Figure { return scene.Marginals(m, first, columns, o.style) })
}

func (s *Server) thumbnail(ctx context.Context, o order) (render.Figure, error) {
	o.style.Bare = true
	switch {
	case o.job.Best != nil:
		return s.barycenter(ctx, o)
	case o.job.Ended() && len(o.job.Runs) > 0:
		o.run = len(o.job.Runs) / 2
		return s.barycenter(ctx, o)
	default:
		return s.input(ctx, o)
	}
}

func checkIndex(index int, of []jobs.Input, what string) error {
	if index >= len(of) {
		return fault.New(fault.NotFound, "", "there is no %s %d; the job has %d, which count from 0", what, index, len(of))
	}
	return nil
}

func (s *Server) input(ctx context.Context, o order) (render.Figure, error) {
	if err := checkIndex(o.index, o.job.Inputs, "input"); err != nil {
		return render.Figure{}, err
	}
	return s.inScene(ctx, o, func(scene *render.Scene) render.Figure { return scene.Input(o.index, o.style) })
}

func (s *Server) test(ctx context.Context, o order) (render.Figure, error) {
	if err := checkIndex(o.index, o.job.Tests, "test"); err != nil {
		return render.Figure{}, err
	}
	return s.inScene(ctx, o, func(scene *render.Scene) render.Figure { return scene.Input(len(o.job.Inputs)+o.index, o.style) })
}

func (s *Server) average(ctx context.Context, o order) (render.Figure, error) {
	weights := make([]float64, len(o.job.Inputs))
	for i, input := range o.job.Inputs {
		weights[i] = input.Weight
	}
	return s.inScene(ctx, o, func(scene *render.Scene) render.Figure { return scene.Average(weights, o.style) })
}

func (s *Server) transport(ctx context.Context, o order) (render.Figure, error) {
	if err := checkIndex(o.index, o.job.Inputs, "input"); err != nil {
		return render.Figure{}, err
	}
	run, err := o.job.ChooseRun(o.run)
	if err != nil {
		return render.Figure{}, err
	}
	from, err := s.barycenterOf(ctx, o)
	if err != nil {
		return render.Figure{}, err
	}
	plan, err := s.jobs.Plan(ctx, o.job, run, o.index)
	if err != nil {
		return render.Figure{}, err
	}
	if len(plan.Mass) == 0 {
		return render.Figure{}, fault.New(fault.NotFound, "run", "input %d is not of the class of run %d; choose its own class's run", o.index, run)
	}
	return s.inScene(ctx, o, func(scene *render.Scene) render.Figure {
		return scene.Transport(from, o.index, plan, o.style)
	})
}

func (s *Server) interpolation(ctx context.Context, o order) (file, error) {
	if err := checkResult(o.job, o.job.Ended() && len(o.job.Runs) > 0); err != nil {
		return nil, err
	}
	barycenters, err := s.jobs.Barycenters(ctx, o.job)
	if err != nil {
		return nil, err
	}
	scene, err := s.scene(ctx, o.job)
	if err != nil {
		return nil, err
	}
	frames := export.Frames(o.job, barycenters)
	if o.format == "png" {
		return pngFile(scene.Sheet(frames, o.style)), nil
	}
	return func(w io.Writer) error { return scene.WriteGIF(w, frames, o.style) }, nil
}

// checkResult says why a job has no picture, unless it is ready.
func checkResult(job *jobs.Job, ready bool) error {
	switch {
	case ready:
		return nil
	case !job.Ended():
		return fault.New(fault.Conflict, "", "the job is %s, and has nothing to draw yet; wait for it with ?wait=30", job.Status)
	default:
		return fault.New(fault.NotFound, "", "the job has nothing to draw, because its status is %s", job.Status)
	}
}
