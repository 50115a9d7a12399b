package solver_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

var onGrid = solver.Options{Method: solver.Grid}

// sampled returns a density on a box of cells with the given sides.
func sampled(shape []int, steps []float64, density func(x []float64) float64) measure.Measure {
	var coords, masses []float64
	cells := 1
	for _, n := range shape {
		cells *= n
	}
	for cell := range cells {
		for a, n := range shape {
			coords = append(coords, (float64(cell%n)+0.5)*steps[a])
			cell /= n
		}
		masses = append(masses, max(0, density(coords[len(coords)-len(shape):])))
	}
	return must(measure.FromCoords(len(shape), coords, masses))
}

func squared(x float64) float64 { return x * x }

// dome is a smooth hill with the given middle and radii.
func dome(middle, radii []float64) func([]float64) float64 {
	return func(x []float64) float64 {
		height := 1.0
		for a := range x {
			height -= squared((x[a] - middle[a]) / radii[a])
		}
		return height
	}
}

func wantEnclosed(t *testing.T, result *solver.Result, optimum, slack, gap float64) {
	t.Helper()
	if result.LowerBound > optimum+slack || result.Objective < optimum-slack || result.Gap() > gap {
		t.Errorf("the optimum %.9g should lie between %.9g and %.9g, with a gap below %g",
			optimum, result.LowerBound, result.Objective, gap)
	}
}

// tinyImages have a few pixels each, of one lattice: thin, disconnected, single or identical, with masses over many
// orders, and now and then a far outlier.
func tinyImages(random *rand.Rand) solver.Problem {
	var problem solver.Problem
	dim, k := 2+random.IntN(2), 2+random.IntN(3)
	steps := []float64{1, 1 + float64(random.IntN(3))*0.7, 0.5}
	scale := math.Pow10(random.IntN(41) - 20)
	for i := range k {
		var coords, masses []float64
		cell := []int{random.IntN(30), random.IntN(9), random.IntN(3)}
		thin := random.IntN(3) == 0
		for j := range 1 + random.IntN(min(5, 7-k)) {
			if j == 1 {
				cell[0]++
			} else {
				cell[0] = random.IntN(30)
			}
			if j != 1 && !thin {
				cell[1], cell[2] = random.IntN(9), random.IntN(3)
			}
			for a := range dim {
				coords = append(coords, scale*steps[a]*float64(cell[a]))
			}
			masses = append(masses, math.Pow10(-random.IntN(1+random.IntN(2)*24)))
			if random.IntN(15) == 0 {
				coords[len(coords)-1] = scale * math.Pow10(3+random.IntN(6))
				masses[j] = 1e-4 * masses[j]
			}
		}
		problem.Measures = append(problem.Measures, must(measure.FromCoords(dim, coords, masses)))
		if random.IntN(6) == 0 {
			problem.Measures[i] = problem.Measures[0]
		}
		problem.Weights = append(problem.Weights, []float64{1, 1, 3, 1e-9, float64(1 - min(i, 1))}[random.IntN(5)])
	}
	return problem
}

func TestGridBoundsEncloseTheOptimumOfImages(t *testing.T) {
	t.Parallel()
	eachSeed(t, problems(), func(t *testing.T, random *rand.Rand) {
		checkBounds(t, random, tinyImages(random), []solver.Options{onGrid})
	})
}

// Each input has its own fence, so clamping can part atoms that lay together, and raise the optimum.
func TestGridBoundsAllowForUnlikeFences(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Weights: []float64{1, 3}, Measures: []measure.Measure{
		must(measure.FromCoords(2, []float64{8, 10.2, 9, 10.2, 27, 0}, []float64{1e-21, 1, 1})),
		must(measure.FromCoords(2, []float64{5, 0, 6, 0, 16, 0, 2, 11.9}, []float64{1, 1, 0.01, 0.01})),
	}}
	checkBounds(t, rand.New(rand.NewPCG(1, 2)), problem, []solver.Options{onGrid})
}

// The barycenter of shifted and stretched copies is the copy with the mean shift and stretch.
func TestGridFindsTheMeanOfStretchedCopies(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		shape []int
		steps []float64
		gap   float64
	}{
		"image": {[]int{230, 150}, []float64{1, 1}, 0.001}, "oblong pixels": {[]int{460, 50}, []float64{0.5, 3}, 0.006},
		"volume": {[]int{46, 38, 20}, []float64{5, 4, 7}, 0.04},
	} {
		t.Run(name, func(t *testing.T) {
			middles := [][]float64{{60, 50, 60}, {150, 80, 70}, {110, 100, 80}}
			radii := [][]float64{{50, 20, 50}, {25, 60, 30}, {70, 40, 40}}
			problem, dim := solver.Problem{Weights: []float64{0.5, 0.3, 0.2}}, len(c.shape)
			middle := make([]float64, dim)
			radius := make([]float64, dim)
			for i, weight := range problem.Weights {
				problem.Measures = append(problem.Measures, sampled(c.shape, c.steps, dome(middles[i], radii[i])))
				for a := range dim {
					middle[a] += weight * middles[i][a]
					radius[a] += weight * radii[i][a]
				}
			}
			// A dome of radius 1 has the variance 1/(d+4) along each axis.
			// Pixels move the optimum by less than their own.
			var optimum, pixel float64
			for a := range dim {
				for i, weight := range problem.Weights {
					optimum += weight * (squared(middles[i][a]-middle[a]) +
						squared(radii[i][a]-radius[a])/float64(dim+4))
				}
				pixel += c.steps[a] * c.steps[a] / 12
			}
			result := solve(problem, onGrid)
			run := result.Runs[0]
			checkRun(t, problem, run)
			wantEnclosed(t, result, optimum, pixel, c.gap)
			// The barycenter is on the inputs' pixels, and is the mean dome there.
			want := sampled(c.shape, c.steps, dome(middle, radius))
			misplaced := 2.0
			masses := map[[3]int]float64{}
			cellOf := func(x []float64) (cell [3]int) {
				for a := range x {
					cell[a] = int(x[a] / c.steps[a])
					wantClose(t, "coordinate", x[a], (float64(cell[a])+0.5)*c.steps[a], 1e-12)
				}
				return cell
			}
			for j, mass := range want.Masses {
				masses[cellOf(want.Point(j))] = mass
			}
			for j, mass := range run.Barycenter.Masses {
				misplaced -= 2 * min(mass, masses[cellOf(run.Barycenter.Point(j))])
			}
			if misplaced > 0.02*float64(dim*dim-3) || !run.ApproximatePlans {
				t.Errorf("%.3g of the mass is misplaced; approximate plans: %t", misplaced, run.ApproximatePlans)
			}
		})
	}
}

// stretchedClouds returns copies of one sample, whose optimal tuples are the copies of each point, and their optimum.
func stretchedClouds(random *rand.Rand, atoms, dim int, outlier float64) (problem solver.Problem, optimum float64) {
	sample := cloud(random, atoms, dim)
	stretches := [][]float64{{1, 2, 1}, {3, 1, 2}, {2, 3, 3}}
	sample.Coords[0] += outlier
	for _, stretch := range stretches {
		m := measure.Measure{Dim: dim, Coords: slices.Clone(sample.Coords), Masses: sample.Masses}
		for at, x := range sample.Coords {
			m.Coords[at] *= stretch[at%dim]
			optimum += sample.Masses[at/dim] * squared(m.Coords[at]-2*x) / 3
		}
		problem.Measures = append(problem.Measures, m)
	}
	return problem, optimum
}

func TestGridSolvesCloudsEvenWithAFarOutlier(t *testing.T) {
	t.Parallel()
	for dim := 2; dim <= 3; dim++ {
		for _, outlier := range []float64{0, 30, 1e6} {
			problem, optimum := stretchedClouds(rand.New(rand.NewPCG(1, 2)), 3000, dim, outlier)
			result := solve(problem, onGrid)
			checkRun(t, problem, result.Runs[0])
			wantEnclosed(t, result, optimum, 1e-12*optimum, 0.02)
			if atoms := result.Runs[0].Barycenter.Len(); atoms < 3000 || atoms > 4000 {
				t.Errorf("%d-D clouds of 3000 points have a barycenter of %d", dim, atoms)
			}
		}
	}
}

func TestGridGivesIdenticalInputsBack(t *testing.T) {
	t.Parallel()
	ring := rings(rand.New(rand.NewPCG(1, 2)), 1, 50)[0]
	result := solve(solver.Problem{Measures: []measure.Measure{ring, ring, ring}}, onGrid)
	run := result.Runs[0]
	if result.Objective != 0 || run.Status != solver.Optimal || !reflect.DeepEqual(run.Barycenter, ring) {
		t.Errorf("ended %s with the objective %g", run.Status, result.Objective)
	}
}

func TestGridHasTheSameBitsOnAnyNumberOfThreads(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 4))
	for _, measures := range [][]measure.Measure{
		rings(random, 3, 200), clouds(random, 3, 2000, 3), clouds(random, 2, 5000, 2),
	} {
		problem := solver.Problem{Measures: measures}
		one := solve(problem, solver.Options{Method: solver.Grid, Threads: 1}).Runs[0]
		all := solve(problem, onGrid).Runs[0]
		one.Elapsed = all.Elapsed
		if !reflect.DeepEqual(one, all) {
			t.Errorf("one thread gives %.17g, and all give %.17g", one.Objective, all.Objective)
		}
	}
}

func TestGridSharpensItsPictureAndStopsWithAnAnswer(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(5, 6)), 3, 256)}
	whole := solve(problem, onGrid)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var sizes []int
	result := must(solver.Solve(ctx, problem, solver.Options{Method: solver.Grid, Progress: func(p solver.Progress) {
		if p.Preview != nil {
			sizes = append(sizes, p.Preview.Len())
			if len(sizes) == 3 {
				cancel()
			}
		}
	}}))
	checkRun(t, problem, result.Runs[0])
	if len(sizes) != 3 || !slices.IsSorted(sizes) || result.Runs[0].Barycenter.Len() != sizes[2] ||
		result.Interrupted != solver.Cancelled {
		t.Errorf("pictures of %v atoms, then %s with %d", sizes, result.Interrupted, result.Runs[0].Barycenter.Len())
	}
	if result.LowerBound > whole.Objective || result.Gap() > 0.1 {
		t.Errorf("stopped at %v, while the whole solve gives %v", result.Bounds, whole.Bounds)
	}
}

func TestGridRefusesWhatItCannotSolve(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for _, problem := range []solver.Problem{
		{Measures: clouds(random, 2, 5, 1)}, {Measures: clouds(random, 2, 5, 4)},
		{Measures: clouds(random, 2, 5, 2), Cost: measure.W1},
	} {
		if _, err := solver.Estimate(problem, onGrid); !errors.As(err, new(*solver.InputError)) {
			t.Errorf("%d dimensions under %q gave %v", problem.Measures[0].Dim, problem.Cost, err)
		}
	}
}

func TestDistancesKeepToTheirTargetGap(t *testing.T) {
	t.Parallel()
	shape, steps := []int{130, 130}, []float64{1, 1}
	measures := []measure.Measure{
		sampled(shape, steps, dome([]float64{65, 65}, []float64{60, 25})),
		sampled(shape, steps, dome([]float64{50, 60}, []float64{30, 55})),
	}
	exact := must(transport.Solve(context.Background(), measures[0], measures[1], measure.W2)).Cost
	near := must(solver.CompareAll(context.Background(), measures, measure.W2, solver.Options{TargetGap: 0.01}))
	if cost, bound := near.Matrix[0][1], near.Bounds[1][0]; bound > exact || cost < exact || cost-bound > 0.01*cost {
		t.Errorf("%g is not between %g and %g", exact, bound, cost)
	}
	problem := solver.Problem{Measures: measures[1:]}
	checkRun(t, problem, solver.Run{
		Barycenter: measures[0],
		Plans:      []transport.Plan{near.Plan},
		Distances:  near.Matrix[0][1:],
		Objective:  near.Matrix[0][1],
	})
	// The grid cannot prove so narrow a gap, so the simplex finishes.
	narrow := must(solver.CompareAll(context.Background(), measures, measure.W2, solver.Options{TargetGap: 1e-7}))
	wantClose(t, "cost", narrow.Matrix[0][1], exact, 1e-12)
	if narrow.Bounds != nil {
		t.Errorf("an exact matrix has the bounds %v", narrow.Bounds)
	}
}

func TestADistanceThatIsTooDearToFinishKeepsItsBound(t *testing.T) {
	t.Parallel()
	var measures []measure.Measure
	for _, radius := range []float64{200, 201} {
		measures = append(measures,
			sampled([]int{420, 420}, []float64{1, 1}, dome([]float64{210, 210}, []float64{radius, radius})))
	}
	c := must(solver.CompareAll(context.Background(), measures, measure.W2, solver.Options{TargetGap: 0.01}))
	if cost, bound := c.Matrix[0][1], c.Bounds[0][1]; bound <= 0 || bound > 0.99*cost || cost > 1.5 {
		t.Errorf("domes that differ by a pixel are between %g and %g apart", bound, cost)
	}
}

func TestLargeInterpolationsRunOnTheGrid(t *testing.T) {
	t.Parallel()
	var n solver.Interpolation
	// The first two are so alike that the grid cannot prove the target between them.
	for _, radii := range [][]float64{{30, 25}, {31, 24}, {18, 44}} {
		n.Measures = append(n.Measures, sampled([]int{90, 90}, []float64{1, 1}, dome([]float64{45, 45}, radii)))
	}
	n.Steps = 4
	for _, method := range []solver.Method{solver.Auto, solver.Grid} {
		for _, frame := range must(solver.Interpolate(context.Background(), n, solver.Options{Method: method})).Frames {
			problem, run := solver.Problem{Measures: n.Measures, Weights: frame.Weights}, frame.Run
			checkRun(t, problem, run)
			cold := solve(problem, onGrid)
			if run.LowerBound > cold.Objective || run.Objective-run.LowerBound > 1.2*(cold.Objective-cold.LowerBound) {
				t.Errorf("%s, %v: between %g and %g, but by itself %v",
					method, frame.Weights, run.LowerBound, run.Objective, cold.Bounds)
			}
			alike := frame.Weights[2] == 0 && frame.Weights[0]*frame.Weights[1] > 0
			if alike && (method == solver.Auto) != (run.Method == solver.Exact) {
				t.Errorf("%s, %v: the frame is from %s", method, frame.Weights, run.Method)
			}
		}
	}
}

// Spots are torn apart on their way, and mass that is left in the middle of a tear is dear.
func TestGridIsAccurateOnScatteredSpots(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	var problem solver.Problem
	for range 3 {
		spots := cloud(random, 12, 2)
		low := slices.Min(spots.Coords)
		high := slices.Max(spots.Coords)
		floats.AddConst(-low, spots.Coords)
		floats.Scale(400/(high-low), spots.Coords)
		problem.Measures = append(problem.Measures,
			sampled([]int{400, 400}, []float64{1, 1}, func(x []float64) (height float64) {
				for j := range spots.Len() {
					height = max(height, dome(spots.Point(j), []float64{8, 8})(x))
				}
				return height
			}))
	}
	if result := solve(problem, onGrid); result.Gap() > 0.005 {
		t.Errorf("the gap is %g", result.Gap())
	}
}
