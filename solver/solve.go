package solver

import (
	"context"
	"errors"

	"github.com/barycenter/barycenter/solver/measure"
)

// Solve computes a barycenter. A time limit or a cancelled context is no error: within about a second
// the result holds the best feasible barycenter so far. Wrong input gives an *InputError. A panic on any
// of the solver's goroutines is raised again on the caller's.
func Solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Estimate checks the input as Solve does, and describes its runs without starting them.
func Estimate(problem Problem, options Options) (*Forecast, error) { return nil, errors.ErrUnsupported }

// Distances returns the exact transport cost of each pair of measures. It uses the time limit, threads and
// progress of options. If it is cut short, the error wraps context.DeadlineExceeded or context.Canceled.
func Distances(ctx context.Context, measures []measure.Measure, cost measure.Cost, options Options) ([][]float64, error) {
	return nil, errors.ErrUnsupported
}

// EstimateDistances checks the input as Distances does, and estimates its memory.
func EstimateDistances(measures []measure.Measure, cost measure.Cost, options Options) (*Forecast, error) {
	return nil, errors.ErrUnsupported
}

// Classification asks for the class whose barycenter is nearest to each test measure.
type Classification struct {
	// Training holds the labelled measures. Its weights are normalised within each class.
	Training Problem
	// Labels has one entry for each training measure.
	Labels []string
	Tests  []measure.Measure
}

// Class is the barycenter of the training measures that share a label.
type Class struct {
	Label string
	// Members are indices of training measures. Run.Distances and Run.Plans follow them.
	Members []int
	// Run is the class's best.
	Run Run
}

// Prediction is the class of one test measure.
type Prediction struct {
	// Class is an index into Classified.Classes.
	Class int
	// Distances are the exact transport costs to each class's barycenter.
	Distances []float64
}

// Classified is the answer to a Classification.
type Classified struct {
	// Classes are in the order in which their labels first appear.
	Classes []Class
	// Predictions follow the tests. If the call was cut short, they cover only the first tests.
	Predictions []Prediction
	Interrupted Status
}

// Classify solves each class's barycenter, and gives each test the class of the nearest.
func Classify(ctx context.Context, task Classification, options Options) (*Classified, error) {
	return nil, errors.ErrUnsupported
}

// EstimateClassification checks the input as Classify does, and describes its runs.
func EstimateClassification(task Classification, options Options) (*Forecast, error) {
	return nil, errors.ErrUnsupported
}

// DefaultSteps is the number of frames along an edge where Interpolation.Steps is 0.
const DefaultSteps = 5

// Interpolation asks for the barycenters between two, three or four measures.
type Interpolation struct {
	Measures []measure.Measure
	Cost     measure.Cost
	// Steps is the number of frames along an edge, both ends included.
	Steps int
}

// Frame is one barycenter of an interpolation. Two measures give one row. Three give a triangle, whose row r
// has r+1 frames, with measure 0 at the top and 1 and 2 at the bottom left and right. Four give a grid, with
// measures 0 and 1 at the ends of the first row, and 2 and 3 at the ends of the last.
type Frame struct {
	Row, Column int
	Weights     []float64
	Run         Run
}

// Interpolated is the answer to an Interpolation.
type Interpolated struct {
	// Frames are listed row by row. A cancel leaves out those that had not started.
	Frames      []Frame
	Interrupted Status
}

// Interpolate solves one barycenter for each frame.
func Interpolate(ctx context.Context, task Interpolation, options Options) (*Interpolated, error) {
	return nil, errors.ErrUnsupported
}

// EstimateInterpolation checks the input as Interpolate does, and describes its frames.
func EstimateInterpolation(task Interpolation, options Options) (*Forecast, error) {
	return nil, errors.ErrUnsupported
}
