package export

import (
	"slices"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver/measure"
)

// NewScene returns the scene of the measures that inputs describes.
func NewScene(inputs []jobs.Input, measures []measure.Measure) *render.Scene {
	var setting render.Setting
	for _, input := range inputs {
		setting.Names = append(setting.Names, input.Name)
	}
	if shared := jobs.SharedCanvas(inputs); shared != nil {
		setting.Canvas = render.Canvas{Width: shared.Width, Height: shared.Height, LightOnDark: shared.Mode == ingest.Light || shared.Mode == ingest.Density, ColorWeight: shared.ColorWeight}
	}
	return render.NewScene(measures, setting)
}

// Frames places the barycenter of each of an interpolation's runs.
func Frames(job *jobs.Job, barycenters []measure.Measure) []render.Frame {
	frames := make([]render.Frame, len(barycenters))
	for i, run := range job.Runs {
		frames[i] = render.Frame{Row: run.Frame.Row, Column: run.Frame.Column, Barycenter: barycenters[i]}
	}
	return frames
}

// SceneOf returns the scene of a task's inputs, followed by its tests.
func SceneOf(t *jobs.Task) *render.Scene {
	return NewScene(slices.Concat(t.Inputs, t.Tests), slices.Concat(t.Measures, t.TestMeasures))
}

// MatrixChart returns the heat map of a job's distances.
func MatrixChart(job *jobs.Job, matrix [][]float64) render.Chart {
	terms := TermsOf(CostOf(job))
	return render.Distances(matrix, job.InputNames(), terms.Symbol+", by "+terms.Ground)
}
