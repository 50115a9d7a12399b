package transport_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

func ExampleSolve() {
	source := measure.Measure{Dim: 1, Coords: []float64{0, 4}, Masses: []float64{0.5, 0.5}}
	target := measure.Measure{Dim: 1, Coords: []float64{6, 1}, Masses: []float64{0.25, 0.75}}
	result, err := transport.Solve(context.Background(), source, target, measure.W2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", result)
	// Output: {Cost:3.75 Plan:{From:[0 1 1] To:[1 0 1] Mass:[0.5 0.25 0.25]}}
}

func TestSolveFails(t *testing.T) {
	pair := measure.Measure{Dim: 1, Coords: []float64{0, 4}, Masses: []float64{0.5, 0.5}}
	plane := measure.Measure{Dim: 2, Coords: []float64{0, 4}, Masses: []float64{1}}
	for _, other := range []measure.Measure{{}, plane} {
		if _, err := transport.Solve(context.Background(), pair, other, measure.W2); err == nil {
			t.Errorf("a transport to %v gave no error", other)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := transport.Solve(ctx, pair, pair, measure.W2); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled transport gave %v", err)
	}
}
