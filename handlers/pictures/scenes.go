package pictures

import (
	"context"
	"fmt"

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
	return s.scenes.Get(job.ID, job.InputBytes(), func() (*render.Scene, error) {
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
	key := fmt.Sprint(o.job.ID, " ", o.job.Revision, " ", run)
	return s.barycenters.Get(key, o.job.AtomBytes(o.job.Runs[run].Atoms), func() (measure.Measure, error) {
		return s.jobs.Barycenter(context.WithoutCancel(ctx), o.job, run)
	})
}
