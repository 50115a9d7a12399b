package pictures

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver"
)

func (o order) chartFile(chart render.Chart) file {
	if o.format == "svg" {
		return func(w io.Writer) error { return chart.WriteSVG(w, o.style) }
	}
	return func(w io.Writer) error { return chart.Figure(o.style).WritePNG(w) }
}

func (*Server) objective(_ context.Context, o order) (file, error) {
	outcomes := outcomesOf(o.job)
	return o.chartFile(render.Objective(outcomes, o.job.LowerBound, objectiveLabel(o.job))), checkResult(o.job, len(outcomes) > 0)
}

func (*Server) gap(_ context.Context, o order) (file, error) {
	outcomes := outcomesOf(o.job)
	return o.chartFile(render.Gap(outcomes, o.job.LowerBound)), checkResult(o.job, len(outcomes) > 0)
}

func objectiveLabel(job *jobs.Job) string {
	return "objective, the mean " + export.Quantities(job, export.CostOf(job))[0].Title()
}

func outcomesOf(job *jobs.Job) []render.Outcome {
	var outcomes []render.Outcome
	for _, run := range job.Runs {
		// Objectives under another cost are in another unit.
		if run.Cost != export.CostOf(job) {
			continue
		}
		outcome := render.Outcome{Method: run.Method, T: *cmp.Or(run.T, new(solver.NoT)), Objective: run.Objective}
		if run.Guarantee != nil && run.Guarantee.Kind == solver.WorstCase && run.Status == solver.Optimal {
			outcome.Ratio = run.Guarantee.Ratio
		}
		if export.IsOpenSearch(run) {
			outcome.Name = "search"
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes
}

func (s *Server) convergence(ctx context.Context, o order) (file, error) {
	progress := o.job.Progress
	isUnderWay := !o.job.Ended() && progress != nil && (progress.Objective != nil || progress.LowerBound > 0)
	if err := checkResult(o.job, o.job.Ended() && o.job.Best != nil || isUnderWay); err != nil {
		return nil, err
	}
	history, err := s.jobs.History(ctx, o.job)
	if err != nil {
		return nil, err
	}
	if isUnderWay {
		now := solver.Bounds{Elapsed: time.Duration(progress.Seconds * float64(time.Second)), Objective: *cmp.Or(progress.Objective, new(0.0)), LowerBound: progress.LowerBound}
		history = append(slices.DeleteFunc(history, func(b solver.Bounds) bool { return b.Elapsed >= now.Elapsed }), now)
	} else if len(history) == 0 {
		// A job that ended between two attempts has its runs, but no record of their course.
		history = []solver.Bounds{{Elapsed: o.job.FinishedAt.Sub(o.job.StartedAt), Objective: *o.job.Objective, LowerBound: o.job.LowerBound}}
	}
	return o.chartFile(render.Convergence(history, objectiveLabel(o.job))), nil
}

func (*Server) rounds(_ context.Context, o order) (file, error) {
	var objectives []float64
	for _, round := range o.job.Rounds {
		objectives = append(objectives, round.Objective)
	}
	return o.chartFile(render.Rounds(objectives, objectiveLabel(o.job))), checkResult(o.job, len(objectives) > 0)
}

func (*Server) matrix(_ context.Context, o order) (file, error) {
	if err := checkResult(o.job, o.job.Tables.Matrix.Rows > 0); err != nil {
		return nil, err
	}
	matrix, err := o.job.Tables.Matrix.Whole()
	return o.chartFile(export.MatrixChart(o.job, matrix)), err
}

func (*Server) confusion(_ context.Context, o order) (file, error) {
	if err := checkResult(o.job, o.job.Ended() && len(o.job.Runs) > 0); err != nil {
		return nil, err
	}
	if o.job.Tables.Known == 0 {
		return nil, fault.New(fault.NotFound, "test_labels", "no test that was classified has a label, so there is no confusion matrix")
	}
	counts, err := o.job.ConfusionTable().Whole()
	return o.chartFile(render.Confusion(counts, o.job.Labels)), err
}
