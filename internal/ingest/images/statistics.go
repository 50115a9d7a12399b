package images

import (
	"math"
	"math/rand/v2"
	"slices"
)

// span is a range of values.
type span struct{ low, high float64 }

var emptySpan = span{math.Inf(1), math.Inf(-1)}

func spanOf(values []float64) span {
	s := emptySpan
	for _, value := range values {
		if value < s.low {
			s.low = value
		}
		if value > s.high {
			s.high = value
		}
	}
	return s
}

func (s span) width() float64 { return s.high - s.low }

func (s span) with(t span) span { return span{min(s.low, t.low), max(s.high, t.high)} }

// median returns the lower median, which is one of the values.
func median(values []float64) float64 { return nthSmallest(slices.Clone(values), (len(values)-1)/2) }

// share returns the fraction of the values that pass a test.
func share[T any](values []T, holds func(T) bool) float64 {
	var n int
	for _, value := range values {
		if holds(value) {
			n++
		}
	}
	return float64(n) / float64(len(values))
}

// nthSmallest counts from 0, and reorders values. It is Hoare's selection, whose result no pivot changes.
func nthSmallest(values []float64, n int) float64 {
	for len(values) > 1 {
		pivot := values[rand.IntN(len(values))]
		i, j := 0, len(values)-1
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case n <= j:
			values = values[:j+1]
		case n >= i:
			values = values[i:]
			n -= i
		default:
			return pivot
		}
	}
	return values[0]
}
