package export

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

// settingOf gathers what is known of inputs beyond their atoms.
func settingOf(inputs []task.Input, axes []string) render.Setting {
	setting := render.Setting{Axes: axes}
	for _, input := range inputs {
		setting.Names = append(setting.Names, input.Name)
	}
	if shared := task.SharedCanvas(inputs); shared != nil {
		setting.Canvas = render.Canvas{
			Width:       shared.Width,
			Height:      shared.Height,
			LightOnDark: shared.Mode == ingest.Light || shared.Mode == ingest.Density,
			ColorWeight: shared.ColorWeight,
		}
	}
	if AreVolumes(inputs) {
		setting.Volume = &render.Volume{Unit: inputs[0].Volume.Unit, AsImage: !inputs[0].Volume.NIfTI}
		for _, input := range inputs {
			var steps [3]float64
			for a, row := range input.Volume.Affine {
				steps[a] = floats.Norm(row[:3], 2)
			}
			setting.Volume.Steps = append(setting.Volume.Steps, steps)
		}
	}
	return setting
}

// AreVolumes reports whether all the inputs were read from voxels.
func AreVolumes(inputs []task.Input) bool {
	return !slices.ContainsFunc(inputs, func(in task.Input) bool { return in.Volume == nil })
}

// CellOf names what the inputs are made of, if they lie on a common raster: pixel, voxel, or else nothing.
func CellOf(inputs []task.Input) string {
	switch {
	case task.SharedCanvas(inputs) != nil:
		return "pixel"
	case AreVolumes(inputs):
		return "voxel"
	default:
		return ""
	}
}

// NewScene returns the scene of a job's measures: its inputs, followed by its tests if they are given.
func NewScene(job *task.Job, measures []measure.Measure) *render.Scene {
	inputs := slices.Concat(job.Inputs, job.Tests)[:len(measures)]
	setting := settingOf(inputs, job.Axes)
	setting.Globe = job.Options.Cost == measure.Geographic
	if job.Options.Cost == measure.Matrix && job.Axes == nil {
		setting.Axes = []string{"bin"}
	}
	return render.NewScene(measures, setting)
}

// SceneOf returns the scene of a task's inputs, followed by its tests.
func SceneOf(t *task.Task) *render.Scene {
	return NewScene(&t.Job, slices.Concat(t.Measures, t.TestMeasures))
}
