package solver

import (
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

// A frame that follows from one transport has no rough answer, so a share of the time would leave it a single atom.
func TestOnlyInnerFramesGetAShareOfTheTime(t *testing.T) {
	var corners []measure.Measure
	for _, x := range []float64{0, 1, 2, 3} {
		corner, err := measure.New([][]float64{{x, 0}, {x, 1}}, nil)
		if err != nil {
			t.Fatal(err)
		}
		corners = append(corners, corner)
	}
	_, problems, err := Interpolation{Measures: corners, Steps: 3}.plan(Options{})
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range []float64{1, 1, 1, 1, 2, 1, 1, 1, 1} {
		if got := timeShares(problems[at:]); got != want {
			t.Errorf("frame %d gets 1/%g of the time that is left, want 1/%g", at, got, want)
		}
	}
}
