package pictures

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver/measure"
)

// NewScene returns the scene of the measures that inputs describes.
func NewScene(inputs []jobs.Input, measures []measure.Measure) *render.Scene {
	return export.NewScene(inputs, measures)
}

// scene returns the scene of a job's inputs, followed by its tests.
func (s *Server) scene(ctx context.Context, job *jobs.Job) (*render.Scene, error) {
	return s.scenes.get(job, func() (*render.Scene, error) {
		// Other requests may be waiting for this scene, so it outlives the one that asked first.
		task, err := s.jobs.Task(context.WithoutCancel(ctx), job.ID)
		if err != nil {
			return nil, err
		}
		return export.SceneOf(task), nil
	})
}

// sceneCache keeps the latest scenes, because a page asks for many pictures of one job, and each needs all of
// its inputs. The zero value is ready.
type sceneCache struct {
	loading singleflight.Group
	mutex   sync.Mutex
	// kept has the newest first.
	kept []keptScene
}

type keptScene struct {
	jobID   string
	numbers int
	scene   *render.Scene
}

func (c *sceneCache) get(job *jobs.Job, load func() (*render.Scene, error)) (*render.Scene, error) {
	found, err, _ := c.loading.Do(job.ID, func() (any, error) {
		if scene := c.find(job.ID); scene != nil {
			return scene, nil
		}
		scene, err := load()
		if err == nil {
			c.keep(job, scene)
		}
		return scene, err
	})
	scene, _ := found.(*render.Scene)
	return scene, err
}

func (c *sceneCache) find(jobID string) *render.Scene {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if i := slices.IndexFunc(c.kept, func(k keptScene) bool { return k.jobID == jobID }); i >= 0 {
		return c.kept[i].scene
	}
	return nil
}

// keep adds a scene however large it is, and drops the older ones that no longer fit.
func (c *sceneCache) keep(job *jobs.Job, scene *render.Scene) {
	const mostScenes, mostNumbers = 32, 4 << 20
	newest := keptScene{jobID: job.ID, scene: scene}
	for _, input := range slices.Concat(job.Inputs, job.Tests) {
		newest.numbers += input.Atoms * (input.Dimension + 1)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	kept, total := []keptScene{newest}, newest.numbers
	for _, older := range c.kept {
		if total += older.numbers; total > mostNumbers || len(kept) == mostScenes {
			break
		}
		kept = append(kept, older)
	}
	c.kept = kept
}
