package solver

import (
	"fmt"
	"math"

	"github.com/barycenter/barycenter/solver/measure"
)

func (m Method) samples() bool {
	return m == MultisetSampling || m == SubsetSampling || m == SubspaceSampling
}

// enumeration returns the enumeration with the best guarantee that holds for the task.
func (t *task) enumeration() Method {
	switch {
	case t.cost == measure.W1:
		return SubspaceEnumeration
	case t.equalWeights() && t.MaxAtoms == 0:
		return SubsetEnumeration
	}
	return MultisetEnumeration
}

// tRange returns the least and the greatest t of a method, and the reason for the greatest.
func (t *task) tRange(method Method) (low, high int, reason string) {
	switch k := len(t.measures); {
	case method == SubspaceSampling || method == SubspaceEnumeration:
		return 0, t.dim(), ", the dimension"
	case (method == SubsetSampling || method == SubsetEnumeration) && k <= maxT:
		return 1, k, ", the number of measures with a positive weight; the multiset methods allow more"
	}
	return 1, maxT, ""
}

// ratio returns the paper's bound on v(S) / v*.
func (t *task) ratio(method Method, level int) float64 {
	switch k, d := len(t.measures), t.dim(); {
	case method == SubspaceSampling || method == SubspaceEnumeration:
		return 1 + float64(d-level)/float64(d)
	case method == MultisetSampling || method == MultisetEnumeration:
		return 1 + 1/float64(level)
	case k == 1:
		return 1
	default:
		return 1 + float64(k-level)/float64(level*(k-1))
	}
}

// guarantee returns nil under a limit on atoms, which only the enumeration of multisets has a ratio for.
func (t *task) guarantee(method Method, level int) *Guarantee {
	switch {
	case t.MaxAtoms > 0 && method != MultisetEnumeration:
		return nil
	case method.samples():
		return &Guarantee{t.ratio(method, level), Expected}
	}
	return &Guarantee{t.ratio(method, level), WorstCase}
}

// levels returns the values of t that the options ask of a method, or nil if they leave it open.
func (t *task) levels(method Method) ([]int, error) {
	low, high, reason := t.tRange(method)
	if t.Alpha > 0 {
		for level := low; level <= high; level++ {
			// The slack lets an alpha of 0.1 choose t = 10.
			if t.ratio(method, level) <= (1+t.Alpha)*(1+0x1p-50) {
				return []int{level}, nil
			}
		}
		return nil, refuse("alpha", fmt.Sprintf("an alpha of %g needs a t above the limit of %d; use a larger alpha, or the method exact", t.Alpha, high))
	}
	for _, level := range t.T {
		if level < low || level > high {
			return nil, refuse("t", fmt.Sprintf("t is %d, but %s needs t from %d to %d%s", level, method, low, high, reason))
		}
	}
	if len(t.T) > maxLevels {
		return nil, refuse("t", fmt.Sprintf("there are %d values of t; give at most %d", len(t.T), maxLevels))
	}
	return t.T, nil
}

// idealBound turns a bound over a set as it was built into one over the set as it is defined. Under W2, moving
// every atom by at most the displacement changes √F by at most that.
func idealBound(bound, displacement float64) float64 {
	if displacement > 0 {
		root := max(0, math.Sqrt(max(0, bound))-displacement)
		bound = root * root
	}
	return bound * (1 - 0x1p-46)
}
