package jobs

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestAPlotOfTTakesASmallerCopyOnlyIfItMust(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	s := newTestService(t, storetest.Database{Folder: t.TempDir()})
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		atoms, dim int
		whole      bool
	}{{20, 2, true}, {20_000, 2, false}, {20_000, 3, false}, {2000, 6, false}} {
		request := task.Request{Options: task.Options{Weights: []float64{1, 2, 1}}}
		for i := range 3 {
			points := make([][]float64, c.atoms)
			for j := range points {
				for range c.dim {
					points[j] = append(points[j], float64(i)+random.Float64())
				}
			}
			request.Inputs.Measures = append(request.Inputs.Measures, ingest.Points{Points: points})
		}
		job, err := s.PlotOfT(t.Context(), submit(t, s, request))
		if err != nil {
			t.Fatal(err)
		}
		whole := job.Inputs[2].Atoms == c.atoms
		if whole != c.whole || whole != (len(job.Warnings) == 0) || job.Inputs[2].Atoms < 20 ||
			!slices.Equal(job.Options.T, []int{1, 2}) || job.Inputs[1].Weight != 0.5 {
			t.Errorf("%+v: job %+v", c, job)
		}
		copied, err := s.Result(job).Input(t.Context(), 2)
		if err != nil || !c.whole && math.Abs(copied.Mean()[0]-2.5) > 0.1 {
			t.Errorf("%+v: the copy lies at %v: %v", c, copied.Mean(), err)
		}
	}
}

func TestAPlotOfTKeepsEveryOptionThatApplies(t *testing.T) {
	t.Parallel()
	s := newTestService(t, storetest.Database{Folder: t.TempDir()})
	kept := task.Options{
		Cost:        measure.W1,
		Standardize: true,
		Weights:     []float64{1, 2, 3},
		Seed:        new(uint64(7)),
		MaxAtoms:    4,
		Refine:      true,
		Tolerance:   1e-3,
		TimeLimit:   33,
		Method:      solver.SubspaceSampling,
		Repeats:     2,
	}
	asked := kept
	asked.Alpha, asked.Compare = 0.5, []string{"auto"}
	job, err := s.PlotOfT(t.Context(), submit(t, s, task.Request{Options: asked, Inputs: randomClouds(3, 5, 2)}))
	if err != nil {
		t.Fatal(err)
	}
	kept.Name, kept.T = "3 measures, t = 1 and 2", []int{1, 2}
	if !reflect.DeepEqual(job.Options, kept) {
		t.Errorf("the options are %+v, want %+v", job.Options, kept)
	}
}

func TestAPlotOfTThatCannotBeRunIsNotOfferedAndSaysWhy(t *testing.T) {
	t.Parallel()
	s := newTestService(t, storetest.Database{Folder: t.TempDir()})
	start(t, s)
	bins := ingest.Source{Measures: []ingest.Points{{Masses: []float64{1, 2}}, {Masses: []float64{2, 1}}}}
	for why, request := range map[string]task.Request{
		"cost is euclidean":  {Options: task.Options{Cost: measure.Euclidean}, Inputs: randomClouds(2, 3, 2)},
		"cost is geographic": {Options: task.Options{Cost: measure.Geographic}, Inputs: randomClouds(2, 3, 2)},
		"cost is matrix":     {CostMatrix: new(ingest.Bytes("m.csv", []byte("0,1\n1,0\n"))), Inputs: bins},
		"dimension":          {Options: task.Options{Cost: measure.W1}, Inputs: randomClouds(2, 3, 1)},
		"positive weight":    {Options: task.Options{Weights: []float64{1, 0}}, Inputs: randomClouds(2, 3, 2)},
	} {
		job := await(t, s, submit(t, s, request), (*task.Job).Ended)
		_, err := s.PlotOfT(t.Context(), job.ID)
		if job.OffersPlotOfT() || !fault.Is(err, fault.Invalid) || !strings.Contains(err.Error(), why) {
			t.Errorf("%s: offered %v, with the error %v", why, job.OffersPlotOfT(), err)
		}
	}
}

func TestAPlotOfTForHundredsOfInputsIsSampled(t *testing.T) {
	t.Parallel()
	s := newTestService(t, storetest.Database{Folder: t.TempDir()})
	job, err := s.PlotOfT(t.Context(), submit(t, s, task.Request{Inputs: randomClouds(300, 10, 6)}))
	if err != nil || job.Options.Method != solver.MultisetSampling {
		t.Errorf("job %+v: %v", job, err)
	}
}
