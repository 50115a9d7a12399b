package pictures

import (
	"context"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver/measure"
)

// NewScene returns the scene of the measures that inputs describes.
func NewScene(inputs []jobs.Input, measures []measure.Measure) *render.Scene {
	return export.NewScene(&jobs.Job{Inputs: inputs}, measures)
}

// scene returns the scene of a job's inputs, followed by its tests.
func (s *Server) scene(ctx context.Context, job *jobs.Job) (*render.Scene, error) {
	numbers := 0
	for _, input := range slices.Concat(job.Inputs, job.Tests) {
		numbers += input.Atoms * (input.Dimension + 1)
	}
	return s.scenes.get(job.ID, numbers, func() (*render.Scene, error) {
		// Other requests may be waiting for this scene, so it outlives the one that asked first.
		task, err := s.jobs.Task(context.WithoutCancel(ctx), job.ID)
		if err != nil {
			return nil, err
		}
		return export.SceneOf(task), nil
	})
}

// barycenterOf returns the barycenter of the run that is ordered.
func (s *Server) barycenterOf(ctx context.Context, o order) (measure.Measure, error) {
	run, err := o.job.ChooseRun(o.run)
	if err != nil {
		return measure.Measure{}, err
	}
	key, numbers := fmt.Sprint(o.job.ID, " ", o.job.Revision, " ", run), o.job.Runs[run].Atoms*(o.job.Inputs[0].Dimension+1)
	return s.barycenters.get(key, numbers, func() (measure.Measure, error) {
		return s.jobs.Barycenter(context.WithoutCancel(ctx), o.job, run)
	})
}
