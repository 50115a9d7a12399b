package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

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
func Classify(ctx context.Context, c Classification, options Options) (*Classified, error) {
	classes, problems, err := c.plan(options)
	if err != nil {
		return nil, err
	}
	ctx, pool, r, end := options.start(ctx)
	defer end()
	// The classes get half of the time, and the tests all that they leave.
	training := span{0, 1}
	shares := 1.0
	if len(c.Tests) > 0 {
		training = span{0, 0.5}
		shares = 2
	}
	trainingCtx, release := method.ShareTime(ctx, shares)
	defer release()
	runs, interrupted := solveEach(trainingCtx, pool, r, training, problems, options.Resume, true)
	for at := range classes {
		classes[at].Run = runs[at]
	}
	r.leaveProblem()
	r.begin("Classifying", span{training.to, 1})
	predictions := c.predict(ctx, pool, r, problems[0].Cost, classes)
	result := &Classified{Classes: classes, Predictions: predictions, Interrupted: interrupted}
	if len(result.Predictions) < len(c.Tests) {
		result.Interrupted = interruption(ctx)
	}
	return result, nil
}

// EstimateClassification checks the input as Classify does, and describes its runs.
func EstimateClassification(c Classification, options Options) (*Forecast, error) {
	classes, problems, err := c.plan(options)
	if err != nil {
		return nil, err
	}
	total := &Forecast{}
	for at, p := range problems {
		own := forecast(p.Problem, p.steps)
		for i := range own.Runs {
			own.Runs[i].Label = classes[at].Label
		}
		total.add(own)
		addWork(&total.Work, p.TestWork(c.Tests))
	}
	total.Bytes += transportBytes(problems[0].Cost, slices.Concat(c.Training.Measures, c.Tests))
	return total, nil
}

func (c Classification) check(cost *ground.Cost) error {
	training := c.Training.Measures
	if err := checkMeasures("measures", training, cost); err != nil {
		return err
	}
	if len(c.Labels) != len(training) {
		return refuse("labels", "there are %d labels for %d measures; give each measure a label",
			len(c.Labels), len(training))
	}
	if i := slices.Index(c.Labels, ""); i >= 0 {
		return refuse(fmt.Sprintf("measures[%d]", i), "it has no label; give each measure a label")
	}
	if len(c.Tests) == 0 {
		return nil
	}
	if dim := c.Tests[0].Dim; dim != training[0].Dim {
		return refuse("tests[0]", "its dimension is %d but that of the measures is %d; they need the same dimension",
			dim, training[0].Dim)
	}
	return checkMeasures("tests", c.Tests, cost)
}

// plan gives the classes and their steps, to both Classify and EstimateClassification.
func (c Classification) plan(options Options) (classes []Class, problems []subproblem, err error) {
	cost, err := options.ground(c.Training.Cost)
	if err != nil {
		return nil, nil, err
	}
	if err := c.check(cost); err != nil {
		return nil, nil, err
	}
	weights, err := normalWeights(c.Training.Weights, len(c.Labels))
	if err != nil {
		return nil, nil, err
	}
	for i, label := range c.Labels {
		at := slices.IndexFunc(classes, func(class Class) bool { return class.Label == label })
		if at < 0 {
			at = len(classes)
			classes = append(classes, Class{Label: label})
		}
		classes[at].Members = append(classes[at].Members, i)
	}
	for _, class := range classes {
		problem := Problem{Cost: c.Training.Cost}
		for _, i := range class.Members {
			problem.Measures = append(problem.Measures, c.Training.Measures[i])
			problem.Weights = append(problem.Weights, weights[i])
		}
		p := subproblem{subject: fmt.Sprintf("class %q", class.Label)}
		p.Problem, p.steps, err = prepare(problem, options)
		if err != nil {
			if wrong, ok := errors.AsType[*InputError](err); ok {
				wrong.Reason = "in " + p.subject + ", " + wrong.Reason
			}
			return nil, nil, err
		}
		problems = append(problems, p)
	}
	return classes, problems, nil
}

// predict solves the transports side by side, in the order of the tests, and returns those that it completed.
func (c Classification) predict(
	ctx context.Context, pool *workpool.Pool, r *reporter, cost *ground.Cost, classes []Class,
) []Prediction {
	barycenters := make([]network.Side, len(classes))
	for at, class := range classes {
		barycenters[at] = network.NewSide(nil, class.Run.Barycenter)
	}
	tests := method.IndexAll(pool, c.Tests)
	total := len(tests) * len(classes)
	distances := make([]float64, total)
	errs := make([]error, total)
	var mutex sync.Mutex
	var begun int
	pool.Each(total, func(int) {
		mutex.Lock()
		at := begun
		begun++
		r.Advance(float64(at)/float64(total), nil)
		mutex.Unlock()
		errs[at] = ctx.Err()
		if errs[at] != nil {
			return
		}
		barycenter, test := barycenters[at%len(classes)], tests[at/len(classes)]
		solution, err := network.Solve(ctx, nil, cost, barycenter, test, network.Start{})
		distances[at], errs[at] = solution.Cost, err
	})
	var predictions []Prediction
	for from := 0; from < total; from += len(classes) {
		to := from + len(classes)
		if cmp.Or(errs[from:to]...) != nil {
			break
		}
		own := distances[from:to:to]
		predictions = append(predictions, Prediction{Class: floats.MinIdx(own), Distances: own})
	}
	return predictions
}
