package jobs

import (
	"encoding/hex"
	"reflect"
	"testing"
	"time"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// checkFormat holds a value to the bytes that existing databases have for it.
func checkFormat[T any](t *testing.T, value T, stored string, encode func(T) []byte, decode func([]byte) (T, error)) {
	t.Helper()
	data := encode(value)
	if got := hex.EncodeToString(data); got != stored {
		t.Errorf("%v is stored as %s", value, got)
	}
	if got, err := decode(data); err != nil || !reflect.DeepEqual(got, value) {
		t.Errorf("%v comes back as %v, %v", value, got, err)
	}
	for length := range data {
		if _, err := decode(data[:length]); err == nil {
			t.Errorf("%d of the %d bytes of %v pass for the whole", length, len(data), value)
		}
	}
	data[0]++
	if _, err := decode(data); err == nil {
		t.Error("a newer format is read")
	}
}

func TestTheStoredFormatsStayTheSame(t *testing.T) {
	const one, two, half = "000000000000f03f", "0000000000000040", "000000000000e03f"
	checkFormat(t, measure.Measure{Dim: 2, Coords: []float64{2, 0.5}, Masses: []float64{1}},
		"01"+"04"+"04"+two+half+"02"+one, encodeMeasure, decodeMeasure)
	checkFormat(t, []transport.Plan{{From: []int{0, 1}, To: []int{64, 63}, Mass: []float64{0.5, 0.5}}},
		"01"+"02"+"04"+half+half+"0002"+"800101", encodePlans, decodePlans)
	checkFormat(t, []solver.Bounds{{Elapsed: time.Nanosecond, Objective: 2, LowerBound: 0.5}},
		"01"+"06"+one+two+half, encodeHistory, decodeHistory)
}
