package solver

import (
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

func refuse(field, reason string) error { return &InputError{Field: field, Reason: reason} }
