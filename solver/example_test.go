package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func measures(clouds ...[][]float64) (list []measure.Measure) {
	for _, points := range clouds {
		m, err := measure.New(points, nil)
		if err != nil {
			log.Fatal(err)
		}
		list = append(list, m)
	}
	return list
}

// The zero options choose the method, and prove how close the answer is.
func ExampleSolve() {
	problem := solver.Problem{Measures: measures([][]float64{{0, 0}, {4, 0}}, [][]float64{{0, 2}, {4, 6}})}
	result, err := solver.Solve(context.Background(), problem, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	best := result.Runs[result.Best].Barycenter
	fmt.Println(best.Points(), best.Masses)
	fmt.Printf("objective %.4f, within %.2f%% of the best possible\n", result.Objective, 100*result.Gap())
	// Output:
	// [[0 1] [4 3]] [0.5 0.5]
	// objective 5.0000, within 0.00% of the best possible
}

// A larger t has more candidates, and a better guarantee.
func ExampleSolve_enumeration() {
	problem := solver.Problem{Measures: measures([][]float64{{0}}, [][]float64{{1}}, [][]float64{{5}})}
	options := solver.Options{Method: solver.SubsetEnumeration, T: []int{1, 2, 3}}
	result, err := solver.Solve(context.Background(), problem, options)
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range result.Runs {
		fmt.Printf("t=%d: %v, objective %.3f, at most %.2f times the optimum\n",
			run.T, run.Barycenter.Points(), run.Objective, run.Guarantee.Ratio)
	}
	// Output:
	// t=1: [[1]], objective 5.667, at most 2.00 times the optimum
	// t=2: [[2.5]], objective 4.917, at most 1.25 times the optimum
	// t=3: [[2]], objective 4.667, at most 1.00 times the optimum
}

func ExampleEstimate() {
	problem := solver.Problem{Measures: measures([][]float64{{0}, {1}}, [][]float64{{5}}), Weights: []float64{1, 3}}
	_, err := solver.Estimate(problem, solver.Options{Method: solver.SubsetEnumeration})
	fmt.Println(err)
	// Output:
	// weights: subset-enumeration needs equal weights; use multiset-enumeration or multiset-sampling for unequal ones
}

func ExampleInterpolate() {
	task := solver.Interpolation{Measures: measures([][]float64{{0}, {1}}, [][]float64{{4}, {9}}), Steps: 3}
	result, err := solver.Interpolate(context.Background(), task, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, frame := range result.Frames {
		fmt.Println(frame.Weights, frame.Run.Barycenter.Points())
	}
	// Output:
	// [1 0] [[0] [1]]
	// [0.5 0.5] [[2] [5]]
	// [0 1] [[4] [9]]
}
