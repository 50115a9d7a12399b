package solver_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

func cluster(problem solver.Problem, clusters int, options solver.Options) *solver.Clustered {
	return must(solver.Cluster(context.Background(), solver.Clustering{Problem: problem, Clusters: clusters}, options))
}

// checkClustering holds a clustering to what it promises even when it is cut short.
func checkClustering(t *testing.T, problem solver.Problem, clusters int, result *solver.Clustered) {
	t.Helper()
	weights, counted := weightsOf(problem), 0
	var objective float64
	for at, group := range result.Groups {
		own := solver.Problem{Cost: problem.Cost}
		for place, i := range group.Members {
			counted++
			if result.Assignments[i] != at {
				t.Errorf("measure %d is a member of %d, and assigned to %d", i, at, result.Assignments[i])
			}
			own.Measures = append(own.Measures, problem.Measures[i])
			own.Weights = append(own.Weights, weights[i])
			objective += weights[i] * group.Run.Distances[place]
		}
		if floats.Max(own.Weights) == 0 {
			own.Weights = nil
		}
		checkRun(t, own, group.Run)
	}
	if len(result.Groups) != clusters || counted != len(weights) {
		t.Errorf("%d clusters have %d members", len(result.Groups), counted)
	}
	wantClose(t, "objective", result.Objective, objective, 1e-12)
	for at, round := range result.Rounds[1:] {
		if round.Objective > result.Rounds[at].Objective*(1+1e-12) {
			t.Errorf("the objective rises: %v", result.Rounds)
		}
	}
	wantClose(t, "the last round", result.Rounds[len(result.Rounds)-1].Objective, result.Objective, 0)
}

// wantNearest solves every transport that the clustering ruled out.
func wantNearest(t *testing.T, problem solver.Problem, result *solver.Clustered) {
	t.Helper()
	for i, m := range problem.Measures {
		var costs []float64
		for _, group := range result.Groups {
			costs = append(costs,
				must(transport.Solve(context.Background(), group.Run.Barycenter, m, problem.Cost)).Cost)
		}
		if costs[result.Assignments[i]] > floats.Min(costs)*(1+1e-9)+1e-25 {
			t.Errorf("measure %d is in cluster %d, and its costs are %v", i, result.Assignments[i], costs)
		}
	}
}

func TestPlantedClustersAreRecovered(t *testing.T) {
	t.Parallel()
	for dim := 1; dim <= 2; dim++ {
		eachSeed(t, shortOrLong(1, 3), func(t *testing.T, random *rand.Rand) {
			// All have about the same mean, and differ in their widths.
			const clusters = 3
			var problem solver.Problem
			var planted []int
			for i := range 8 * clusters {
				coords := make([]float64, dim*(30+random.IntN(10)))
				for at := range coords {
					coords[at] = float64(2*(at/dim%2)-1)*float64(2*(i%clusters)) + 0.3*random.NormFloat64()
				}
				problem.Measures = append(problem.Measures, must(measure.FromCoords(dim, coords, nil)))
				planted = append(planted, i%clusters)
			}
			result := cluster(problem, clusters, solver.Options{Seed: random.Uint64()})
			checkClustering(t, problem, clusters, result)
			if !slices.Equal(result.Assignments, planted) {
				t.Errorf("in %d dimensions the clusters are %v", dim, result.Assignments)
			}
		})
	}
}

func TestNoClusterKeepsAllInManyDimensions(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	var problem solver.Problem
	for i := range 40 {
		coords := make([]float64, 10*20)
		for at := range coords {
			coords[at] = float64(1+i%2) * random.NormFloat64()
		}
		problem.Measures = append(problem.Measures, must(measure.FromCoords(10, coords, nil)))
	}
	result := cluster(problem, 2, solver.Options{TargetGap: 0.9})
	checkClustering(t, problem, 2, result)
	if !slices.Equal(result.Assignments, slices.Repeat([]int{0, 1}, 20)) {
		t.Errorf("the clusters are %v", result.Assignments)
	}
}

func TestEveryMeasureEndsWithItsNearestBarycenter(t *testing.T) {
	t.Parallel()
	eachSeed(t, 24, func(t *testing.T, random *rand.Rand) {
		problem := solver.Problem{Cost: []measure.Cost{measure.W2, measure.W1}[random.IntN(2)]}
		dim := []int{1, 2, 5}[random.IntN(3)]
		count := 2 + random.IntN(14)
		for i := range count {
			m := cloud(random, 1+random.IntN(6), dim)
			if i > 0 && random.IntN(5) == 0 {
				m = problem.Measures[0]
			}
			problem.Measures = append(problem.Measures, m)
			problem.Weights = append(problem.Weights, float64(random.IntN(4)))
		}
		problem.Weights[0]++
		clusters := 1 + random.IntN(count)
		result := cluster(problem, clusters, solver.Options{Seed: random.Uint64(), TargetGap: 0.2})
		checkClustering(t, problem, clusters, result)
		wantNearest(t, problem, result)
	})
}

func TestOneClusterIsTheBarycenter(t *testing.T) {
	t.Parallel()
	eachSeed(t, 6, func(t *testing.T, random *rand.Rand) {
		problem := tinyProblem(random, true)
		wantClose(t, "objective", cluster(problem, 1, solver.Options{}).Objective,
			solve(problem, solver.Options{Method: solver.Exact}).Objective, 2e-4)
	})
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(1, 1)), 4, 16)}
	run := cluster(problem, 1, solver.Options{}).Groups[0].Run
	if run.Objective > run.LowerBound/(1-solver.DefaultTargetGap) ||
		run.LowerBound > solve(problem, solver.Options{}).Objective {
		t.Errorf("the objective is %g and the bound %g", run.Objective, run.LowerBound)
	}
}

func TestAClusterForEachMeasureCostsNothing(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	for dim := 1; dim <= 2; dim++ {
		problem := solver.Problem{Measures: append(clouds(random, 3, 5, dim), cloud(random, 600, dim))}
		problem.Measures = append(problem.Measures, problem.Measures[0])
		result := cluster(problem, 5, solver.Options{})
		checkClustering(t, problem, 5, result)
		if result.Objective != 0 {
			t.Errorf("the objective is %g", result.Objective)
		}
	}
}

func TestClusteringIsTheSameOnAnyThreads(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(2, 1)), 18, 16)}
	one := cluster(problem, 3, solver.Options{Threads: 1})
	all := cluster(problem, 3, solver.Options{})
	for at := range one.Groups {
		one.Groups[at].Run.Elapsed = all.Groups[at].Run.Elapsed
	}
	wantNearest(t, problem, one)
	if !reflect.DeepEqual(one, all) {
		t.Errorf("one thread gives %v, and all give %v", one.Rounds, all.Rounds)
	}
}

func TestACancelledClusteringKeepsWhatItHas(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(3, 1)), 12, 16)}
	for _, stage := range []string{"Choosing", "Clustering", "cluster 2"} {
		ctx, cancel := context.WithCancel(context.Background())
		options := solver.Options{Progress: func(p solver.Progress) {
			if strings.Contains(p.Stage, stage) {
				cancel()
			}
		}}
		result := must(solver.Cluster(ctx, solver.Clustering{Problem: problem, Clusters: 3}, options))
		cancel()
		checkClustering(t, problem, 3, result)
		if result.Interrupted != solver.Cancelled || result.Groups[0].Run.Barycenter.Len() == 1 {
			t.Errorf("cancelled at %q, it ends %q with %d atoms",
				stage, result.Interrupted, result.Groups[0].Run.Barycenter.Len())
		}
	}
}

func TestClusteringRefusals(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: []measure.Measure{line(0), line(1)}}
	for _, c := range []struct {
		clusters int
		options  solver.Options
		field    string
	}{
		{0, solver.Options{}, "clusters"}, {3, solver.Options{}, "clusters"},
		{1, solver.Options{Method: solver.Exact}, "method"},
	} {
		_, err := solver.EstimateClustering(solver.Clustering{Problem: problem, Clusters: c.clusters}, c.options)
		if wrong, ok := errors.AsType[*solver.InputError](err); !ok || wrong.Field != c.field {
			t.Errorf("%+v gives %v", c, err)
		}
	}
}
