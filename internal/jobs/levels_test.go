package jobs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

func TestLevelsTakeASmallerCopyOnlyIfTheyMust(t *testing.T) {
	s := newTestService(t, storetest.Database{Folder: t.TempDir()})
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		atoms, dim int
		whole      bool
	}{{20, 2, true}, {20_000, 2, false}, {20_000, 3, false}, {2000, 6, false}} {
		request := Request{Options: Options{Weights: []float64{1, 2, 1}}}
		for i := range 3 {
			points := make([][]float64, c.atoms)
			for j := range points {
				for range c.dim {
					points[j] = append(points[j], float64(i)+random.Float64())
				}
			}
			request.Inputs.Measures = append(request.Inputs.Measures, ingest.Points{Points: points})
		}
		job, err := s.Levels(t.Context(), submit(t, s, request))
		if err != nil {
			t.Fatal(err)
		}
		if whole := job.Inputs[2].Atoms == c.atoms; whole != c.whole || whole != (len(job.Warnings) == 0) || job.Inputs[2].Atoms < 20 ||
			!slices.Equal(job.Options.T, []int{1, 2}) || job.Inputs[1].Weight != 0.5 {
			t.Errorf("%+v: job %+v", c, job)
		}
		copied, err := s.Input(t.Context(), job, 2)
		if err != nil || !c.whole && math.Abs(copied.Mean()[0]-2.5) > 0.1 {
			t.Errorf("%+v: the copy lies at %v: %v", c, copied.Mean(), err)
		}
	}
}
