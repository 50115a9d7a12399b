package jobs

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// randomClouds returns so many uniform samples of the unit cube.
func randomClouds(count, atoms, dim int) (source ingest.Source) {
	random := rand.New(rand.NewPCG(1, 2))
	for range count {
		points := make([][]float64, atoms)
		for j := range points {
			for range dim {
				points[j] = append(points[j], random.Float64())
			}
		}
		source.Measures = append(source.Measures, ingest.Points{Points: points})
	}
	return source
}

func TestAJobsLaneFollowsItsWork(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	for _, c := range []struct {
		name              string
		count, atoms, dim int
		options           task.Options
		want              store.Lane
	}{
		{"a line", 3, 20_000, 1, task.Options{}, store.Quick},
		{"the grid", 3, 20_000, 2, task.Options{}, store.Quick},
		{"one transport", 2, 3000, 3, task.Options{}, store.Quick},
		{"frames of one transport", 2, 10_000, 4, task.Options{Kind: task.KindInterpolation, Steps: 40}, store.Quick},
		{"a short descent", 10, 300, 10, task.Options{}, store.Quick},
		{"distances on a line", 40, 1000, 1, task.Options{Kind: task.KindDistances}, store.Quick},
		{"distances on the grid", 3, 50_000, 2, task.Options{Kind: task.KindDistances, TargetGap: 0.01}, store.Quick},
		{"clusters on a line", 200, 100, 1, task.Options{Kind: task.KindClustering, Clusters: 4}, store.Quick},
		{"a short limit", 5, 10_000, 10, task.Options{TimeLimit: 5}, store.Quick},

		{"a long descent", 5, 10_000, 10, task.Options{}, store.Long},
		{"no grid under w1", 5, 3000, 2, task.Options{Cost: measure.W1}, store.Long},
		{"a refinement after the grid", 3, 50_000, 2, task.Options{Method: solver.Grid, Refine: true}, store.Long},
		{"a search among few atoms", 25, 10, 10, task.Options{Method: solver.Exact}, store.Long},
		{"many draws", 40, 400, 2, task.Options{Method: solver.SubsetSampling, T: []int{2}, Repeats: 50}, store.Long},
		{"many distances", 300, 300, 2, task.Options{Kind: task.KindDistances}, store.Long},
		{"many frames", 4, 1000, 5, task.Options{Kind: task.KindInterpolation, Steps: 10}, store.Long},
		{"many clusters", 500, 150, 2, task.Options{Kind: task.KindClustering, Clusters: 10}, store.Long},
	} {
		read, err := task.Read(t.Context(),
			task.Request{Options: c.options, Inputs: randomClouds(c.count, c.atoms, c.dim)}, task.DefaultLimits())
		if err != nil {
			t.Fatal(err)
		}
		forecast, err := read.Forecast(task.DefaultLimits(), math.MaxInt64)
		if err != nil {
			t.Fatal(err)
		}
		if got := laneOf(read, forecast); got != c.want {
			t.Errorf("%s: the lane is %s, for %v of work", c.name, got, forecast.Work)
		}
	}
}
