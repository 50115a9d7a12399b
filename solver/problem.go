package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/measure"
)

// Problem asks for the measure P that minimises F(P) = Σ Weights[i] · OT(P, Measures[i]).
type Problem struct {
	Measures []measure.Measure
	// Weights are not negative, and are normalised to sum to 1. Nil means equal weights. A measure of
	// weight 0 has no say in the barycenter, but still gets its distance and plan.
	Weights []float64
	Cost    measure.Cost
}

// InputError reports a problem or an option that is wrong or too large. Its text is fit to show to a user.
type InputError struct {
	// Field is the name of the offending field in the JSON API, such as "t" or "measures[2]".
	Field string
	// Reason names the cause and what to do about it.
	Reason string
}

func (e *InputError) Error() string { return e.Field + ": " + e.Reason }

func refuse(field, format string, values ...any) error {
	return &InputError{Field: field, Reason: fmt.Sprintf(format, values...)}
}

// planned passes on a plan, with its refusal as an *InputError.
func planned(steps []method.Step, err error) ([]method.Step, error) {
	if refusal, ok := errors.AsType[*method.InputError](err); ok {
		return nil, (*InputError)(refusal)
	}
	return steps, err
}

// check returns the problem and its options as the methods take them.
func (problem Problem) check(options Options) (*method.Problem, error) {
	cost, err := options.ground(problem.Cost)
	if err != nil {
		return nil, err
	}
	if err := checkMeasures("measures", problem.Measures, cost); err != nil {
		return nil, err
	}
	weights, err := normalWeights(problem.Weights, len(problem.Measures))
	if err != nil {
		return nil, err
	}
	o := options.withDefaults()
	p := &method.Problem{Cost: cost, Settings: method.Settings{
		Method: string(o.Method), T: o.T, Alpha: o.Alpha, Tolerance: o.Tolerance, TargetGap: o.TargetGap,
		Seed: o.Seed, Repeats: o.Repeats, Neighbors: o.Neighbors,
		MaxAtoms: o.MaxAtoms, MaxCandidates: o.MaxCandidates, Support: o.Support, Refine: o.Refine,
	}}
	var zeroPlaces []int
	for i, m := range problem.Measures {
		if weights[i] == 0 {
			p.ZeroWeight = append(p.ZeroWeight, m)
			zeroPlaces = append(zeroPlaces, i)
			continue
		}
		p.Measures = append(p.Measures, m)
		p.Weights = append(p.Weights, weights[i])
		p.Places = append(p.Places, i)
	}
	p.Places = append(p.Places, zeroPlaces...)
	return p, o.checkRanges()
}

// ground returns the cost of a name. Options remember a table, which takes a while to check and to lay out.
func (o *Options) ground(name measure.Cost) (*ground.Cost, error) {
	if err := name.Validate(); err != nil {
		return nil, refuse("cost", "%v", err)
	}
	if name != measure.Matrix {
		if o.CostMatrix.Bins > 0 {
			return nil, refuse("cost_matrix", "only the cost matrix takes one; set cost to matrix, or leave it out")
		}
		return ground.Named(string(name)), nil
	}
	if o.table == nil {
		if err := o.CostMatrix.Validate(); err != nil {
			return nil, refuse("cost_matrix", "%v", err)
		}
		o.table = ground.NewTable(o.CostMatrix.Bins, o.CostMatrix.Entries)
	}
	return &o.table.Cost, nil
}

func checkMeasures(field string, measures []measure.Measure, cost *ground.Cost) error {
	if len(measures) == 0 {
		return refuse(field, "there are no measures; give at least one")
	}
	for i, m := range measures {
		if err := m.Validate(); err != nil {
			return refuse(fmt.Sprintf("%s[%d]", field, i), "%v", err)
		}
		if m.Dim != measures[0].Dim {
			return refuse(fmt.Sprintf("%s[%d]", field, i),
				"its dimension is %d but that of the first is %d; all measures need the same dimension",
				m.Dim, measures[0].Dim)
		}
		if err := cost.Check(m.Dim, m.Coords); err != nil {
			return refuse(fmt.Sprintf("%s[%d]", field, i), "%v", err)
		}
	}
	return nil
}

// normalWeights checks the weights of so many measures, and scales them to sum to 1. None means equal weights.
func normalWeights(given []float64, count int) ([]float64, error) {
	if len(given) == 0 {
		given = slices.Repeat([]float64{1}, count)
	}
	if len(given) != count {
		return nil, refuse("weights", "there are %d weights for %d measures; give one for each measure, or none",
			len(given), count)
	}
	for i, weight := range given {
		if !(weight >= 0) || math.IsInf(weight, 1) {
			field := fmt.Sprintf("weights[%d]", i)
			return nil, refuse(field, "the weight is %g; weights must be finite and not negative", weight)
		}
	}
	largest := floats.Max(given)
	if largest == 0 {
		return nil, refuse("weights", "every weight is 0; give at least one measure a positive weight")
	}
	weights := make([]float64, count)
	for i, weight := range given {
		weights[i] = weight / largest
	}
	total := floats.SumCompensated(weights)
	for i := range weights {
		weights[i] /= total
	}
	return weights, nil
}
