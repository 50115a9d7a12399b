package pictures

import (
	"cmp"
	"context"
	"io"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func (o order) chartFile(chart render.Chart) file {
	if o.format == "svg" {
		return func(w io.Writer) error { return chart.WriteSVG(w, o.style) }
	}
	return pngFile(chart.Image(o.style))
}

func (*Server) objective(_ context.Context, o order) (file, error) {
	var outcomes []render.Outcome
	for _, run := range o.job.Runs {
		// Objectives under another cost are in another unit.
		if run.Cost != cmp.Or(o.job.Options.Cost, measure.W2) {
			continue
		}
		outcome := render.Outcome{Method: run.Method, T: *cmp.Or(run.T, new(solver.NoT)), Objective: run.Objective}
		if run.Guarantee != nil && run.Guarantee.Kind == solver.WorstCase && run.Status == solver.Optimal {
			outcome.Ratio = run.Guarantee.Ratio
		}
		outcomes = append(outcomes, outcome)
	}
	if err := checkResult(o.job, len(outcomes) > 0); err != nil {
		return nil, err
	}
	return o.chartFile(render.Objective(outcomes, o.job.LowerBound)), nil
}

func (s *Server) convergence(ctx context.Context, o order) (file, error) {
	if err := checkResult(o.job, o.job.Ended() && o.job.Best != nil); err != nil {
		return nil, err
	}
	history, err := s.jobs.History(ctx, o.job)
	if err != nil {
		return nil, err
	}
	if len(history) == 0 {
		// A job that ended between two attempts has its runs, but no record of their course.
		history = []solver.Bounds{{Elapsed: o.job.FinishedAt.Sub(o.job.StartedAt), Objective: *o.job.Objective, LowerBound: o.job.LowerBound}}
	}
	return o.chartFile(render.Convergence(history)), nil
}

func (*Server) matrix(_ context.Context, o order) (file, error) {
	if err := checkResult(o.job, len(o.job.Matrix) > 0); err != nil {
		return nil, err
	}
	return o.chartFile(render.Distances(o.job.Matrix, o.job.InputNames())), nil
}

func (*Server) confusion(_ context.Context, o order) (file, error) {
	if err := checkResult(o.job, o.job.Ended() && len(o.job.Runs) > 0); err != nil {
		return nil, err
	}
	if len(o.job.Confusion) == 0 {
		return nil, fault.New(fault.NotFound, "test_labels", "no test that was classified has a label, so there is no confusion matrix")
	}
	return o.chartFile(render.Confusion(o.job.Confusion, o.job.Labels)), nil
}
