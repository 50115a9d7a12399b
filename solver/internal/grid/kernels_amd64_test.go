//go:build !purego

package grid

import (
	"context"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
)

// Whole solves on boxes of every remainder reach each kernel's head and tail.
func TestVectorsGiveThePlainLoopsBits(t *testing.T) {
	if !vectors {
		t.Skip("this processor has no AVX2")
	}
	defer func() { vectors = true }()
	random := rand.New(rand.NewPCG(1, 2))
	for side := 8; side < 24; side++ {
		measures := make([]measure.Measure, 3)
		for i := range measures {
			measures[i] = blotch(random, side+3*i, 2+side%2)
		}
		var outcomes [2]model.Outcome
		for at := range outcomes {
			vectors = at == 0
			outcomes[at] = New(nil, measures).Solve(context.Background(), []float64{0.5, 0.3, 0.2}, Settings{})
		}
		if !reflect.DeepEqual(outcomes[0], outcomes[1]) {
			t.Errorf("side %d: vectors give %.17g, and plain loops %.17g",
				side, outcomes[0].Best.Objective, outcomes[1].Best.Objective)
		}
	}
}
