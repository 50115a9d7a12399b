package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

const (
	maxT       = 1000
	maxLevels  = 100
	maxRepeats = 1000
	// minTolerance leaves room for the bounds' allowance for rounding.
	minTolerance = 1e-12
)

// task is a problem and its options, checked and with the defaults filled in.
type task struct {
	Options
	cost measure.Cost
	// measures have positive weights, and bystanders the weight 0.
	measures, bystanders []measure.Measure
	weights              []float64
	// places has the index in the problem of each measure, and then of each bystander.
	places []int
}

func newTask(problem Problem, options Options) (*task, error) {
	if err := checkMeasures("measures", problem.Measures, problem.Cost); err != nil {
		return nil, err
	}
	weights, err := normalWeights(problem.Weights, len(problem.Measures))
	if err != nil {
		return nil, err
	}
	t := &task{Options: options.withDefaults(), cost: cmp.Or(problem.Cost, measure.W2)}
	var idle []int
	for i, m := range problem.Measures {
		if weights[i] == 0 {
			t.bystanders, idle = append(t.bystanders, m), append(idle, i)
			continue
		}
		t.measures, t.weights, t.places = append(t.measures, m), append(t.weights, weights[i]), append(t.places, i)
	}
	t.places = append(t.places, idle...)
	return t, cmp.Or(t.checkRanges(), t.checkMethod())
}

func (t *task) dim() int { return t.measures[0].Dim }

// atoms returns N, the number of atoms in all measures.
func (t *task) atoms() (count int) {
	for _, m := range t.measures {
		count += m.Len()
	}
	return count
}

// equalWeights allows for weights such as 0.1 + 0.2 and 0.3.
func (t *task) equalWeights() bool { return slices.Max(t.weights) <= slices.Min(t.weights)*(1+0x1p-50) }

func checkMeasures(field string, measures []measure.Measure, cost measure.Cost) error {
	if err := cost.Validate(); err != nil {
		return refuse("cost", err.Error())
	}
	if len(measures) == 0 {
		return refuse(field, "there are no measures; give at least one")
	}
	for i, m := range measures {
		if err := m.Validate(); err != nil {
			return refuse(fmt.Sprintf("%s[%d]", field, i), err.Error())
		}
		if m.Dim != measures[0].Dim {
			return refuse(fmt.Sprintf("%s[%d]", field, i),
				fmt.Sprintf("its dimension is %d but that of the first is %d; all measures need the same dimension", m.Dim, measures[0].Dim))
		}
	}
	return nil
}

func normalWeights(given []float64, count int) ([]float64, error) {
	if len(given) == 0 {
		given = slices.Repeat([]float64{1}, count)
	}
	if len(given) != count {
		return nil, refuse("weights", fmt.Sprintf("there are %d weights for %d measures; give one for each measure, or none", len(given), count))
	}
	for i, weight := range given {
		if !(weight >= 0) || math.IsInf(weight, 1) {
			return nil, refuse(fmt.Sprintf("weights[%d]", i), fmt.Sprintf("the weight is %g; weights must be finite and not negative", weight))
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

func (o Options) withDefaults() Options {
	o.Method = cmp.Or(o.Method, Auto)
	if o.Method == Auto && len(o.Support) > 0 {
		o.Method = Fixed
	}
	o.Repeats = cmp.Or(o.Repeats, DefaultRepeats)
	o.Neighbors = cmp.Or(o.Neighbors, DefaultNeighbors)
	o.Tolerance = cmp.Or(o.Tolerance, DefaultTolerance)
	o.TargetGap = cmp.Or(o.TargetGap, DefaultTargetGap)
	o.MaxCandidates = cmp.Or(o.MaxCandidates, DefaultMaxCandidates)
	return o
}

func (o Options) checkRanges() error {
	for _, r := range []struct {
		field            string
		value, low, high float64
	}{
		{"alpha", o.Alpha, 0, math.MaxFloat64},
		{"repeats", float64(o.Repeats), 1, maxRepeats},
		{"neighbors", float64(o.Neighbors), 1, math.MaxFloat64},
		{"max_atoms", float64(o.MaxAtoms), 0, math.MaxFloat64},
		{"tolerance", o.Tolerance, minTolerance, 1},
		{"target_gap", o.TargetGap, 0, 1},
		{"time_limit", o.TimeLimit.Seconds(), 0, math.MaxFloat64},
	} {
		switch {
		case r.value >= r.low && r.value <= r.high:
		case r.high == math.MaxFloat64:
			return refuse(r.field, fmt.Sprintf("it is %g; it must be finite and positive", r.value))
		default:
			return refuse(r.field, fmt.Sprintf("it is %g; it must be from %g to %g", r.value, r.low, r.high))
		}
	}
	return nil
}

// checkMethod refuses a method that does not go with the cost, the weights or the other options.
func (t *task) checkMethod() error {
	w2Only := []Method{MultisetSampling, MultisetEnumeration, SubsetSampling, SubsetEnumeration, Hybrid}
	w1Only := []Method{SubspaceSampling, SubspaceEnumeration}
	method := t.Method
	hasT := len(t.T) > 0 || t.Alpha > 0
	switch {
	case !slices.Contains(slices.Concat(w2Only, w1Only, []Method{Auto, Fixed, Exact}), method):
		return refuse("method", fmt.Sprintf("there is no method %q; use %s", method, t.methodNames()))
	case t.cost == measure.W1 && slices.Contains(w2Only, method), t.cost == measure.W2 && slices.Contains(w1Only, method):
		return refuse("method", fmt.Sprintf("%s does not work under the cost %s; use %s", method, t.cost, t.methodNames()))
	case (method == SubsetSampling || method == SubsetEnumeration) && !t.equalWeights():
		return refuse("weights", fmt.Sprintf("%s needs equal weights; use multiset-enumeration or multiset-sampling for unequal ones", method))
	case method == Exact && t.MaxAtoms > 0:
		return refuse("max_atoms", fmt.Sprintf("exact cannot limit the number of atoms; use auto or %s with max_atoms", t.enumeration()))
	case len(t.T) > 0 && t.Alpha > 0:
		return refuse("alpha", "alpha chooses t; give one of them, not both")
	case hasT && (method == Fixed || method == Exact || method == Hybrid):
		return refuse("t", fmt.Sprintf("%s has no t; leave out t and alpha, or use %s", method, t.enumeration()))
	case method == Fixed && len(t.Support) == 0:
		return refuse("support", "fixed needs its candidate points; give them as support")
	case method != Fixed && len(t.Support) > 0:
		return refuse("support", fmt.Sprintf("%s builds its own candidates; leave out support, or use the method fixed", method))
	}
	return nil
}

func (t *task) methodNames() string {
	if t.cost == measure.W1 {
		return "auto, subspace-sampling, subspace-enumeration, fixed or exact"
	}
	return "auto, multiset-sampling, multiset-enumeration, subset-sampling, subset-enumeration, hybrid, fixed or exact"
}
