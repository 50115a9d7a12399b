package jobs

import (
	"bytes"
	"encoding/hex"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/task"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// checkFormat holds a value to the bytes that databases have for it. The first of them are what is written now.
func checkFormat[T any](
	t *testing.T, value T, encode func(T) []byte, decode func([]byte) (T, error), stored ...string,
) {
	t.Helper()
	if got := hex.EncodeToString(encode(value)); got != stored[0] {
		t.Errorf("%v is stored as %s", value, got)
	}
	for _, text := range stored {
		data, _ := hex.DecodeString(text)
		if got, err := decode(data); err != nil || !reflect.DeepEqual(got, value) {
			t.Errorf("%v comes back from %s as %v, %v", value, text, got, err)
		}
		for length := range data {
			if _, err := decode(data[:length]); err == nil {
				t.Errorf("%d of the %d bytes of %v pass for the whole", length, len(data), value)
			}
		}
		data[0] = cellFormat + 1
		if _, err := decode(data); err == nil {
			t.Error("a newer format is read")
		}
	}
}

func encodePlans(plans []transport.Plan) (blocks [][]byte) {
	for _, part := range planParts(0, plans) {
		var block bytes.Buffer
		_ = part.Encode(&block)
		blocks = append(blocks, block.Bytes())
	}
	return blocks
}

func readPlans(blocks ...[]byte) ([]transport.Plan, error) {
	stored, err := decodePlans(func(b int) ([]byte, error) { return blocks[b], nil })
	plans := make([]transport.Plan, stored.Len())
	// Going backwards makes it fetch blocks again.
	for i := len(plans) - 1; i >= 0 && err == nil; i-- {
		plans[i], err = stored.Whole(i)
	}
	return plans, err
}

func TestTheStoredFormatsStayTheSame(t *testing.T) {
	const one, two, half = "000000000000f03f", "0000000000000040", "000000000000e03f"
	checkFormat(t, measure.Measure{Dim: 2, Coords: []float64{2, 0.5}, Masses: []float64{1}},
		encodeMeasure, decodeMeasure,
		"02"+"0402"+"0002"+two+"0002"+half+"0002"+one, "01"+"04"+"04"+two+half+"02"+one)
	checkFormat(t, measure.Measure{Dim: 2, Coords: []float64{2, 0.5}, Masses: []float64{1}, Cell: []float64{0.5, 1}},
		encodeMeasure, decodeMeasure, "03"+"0402"+"0002"+two+"0002"+half+"0002"+one+"04"+half+one)
	checkFormat(t, []transport.Plan{{From: []int{0, 1}, To: []int{64, 63}, Mass: []float64{0.5, 0.5}}},
		func(plans []transport.Plan) []byte { return encodePlans(plans)[0] },
		func(data []byte) ([]transport.Plan, error) { return readPlans(data) },
		"02"+"0208"+"0004"+"800203"+"0004"+"02"+half, "01"+"02"+"04"+half+half+"0002"+"800101")
	checkFormat(t, []solver.Bounds{{Elapsed: time.Nanosecond, Objective: 2, LowerBound: 0.5}},
		encodeHistory, decodeHistory,
		"02"+"06"+one+two+half, "01"+"06"+one+two+half)
	checkFormat(t, task.Listing{Rows: []int32{0, 1, 2, -1}, Bins: []float64{2}}, encodeListing, decodeListing,
		"02"+"08"+"00"+"0604"+"0b"+"02"+two)
}

func disc(side int) measure.Measure {
	m := measure.Measure{Dim: 2}
	for pixel := range side * side {
		x, y := (float64(pixel%side)+0.5)/float64(side), (float64(pixel/side)+0.5)/float64(side)
		if math.Hypot(x-0.5, y-0.5) < 0.45 {
			m.Coords = append(m.Coords, x, y)
			m.Masses = append(m.Masses, math.Ceil(255*x)/1e7)
		}
	}
	return m
}

func TestMeasuresComeBackToTheBitAndImagesAreSmall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	cloud := func(atoms, dim int) measure.Measure {
		m := measure.Measure{Dim: dim, Coords: make([]float64, atoms*dim), Masses: slices.Repeat([]float64{1}, atoms)}
		for i := range m.Coords {
			m.Coords[i] = random.NormFloat64()
		}
		m.Coords[0] = 0
		m.Coords[dim] = math.Copysign(0, -1)
		return m
	}
	for _, c := range []struct {
		measure.Measure
		bytesPerAtom float64
	}{{disc(300), 3}, {cloud(70_000, 3), 24.01}, {cloud(3, 300), 2410}} {
		data := encodeMeasure(c.Measure)
		got, err := decodeMeasure(data)
		sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
		if err != nil || !slices.EqualFunc(got.Coords, c.Coords, sameBits) || !slices.Equal(got.Masses, c.Masses) {
			t.Errorf("%d atoms in %d dimensions have changed: %v", c.Len(), c.Dim, err)
		}
		if size := float64(len(data)) / float64(c.Len()); size > c.bytesPerAtom {
			t.Errorf("an atom in %d dimensions takes %.2f bytes", c.Dim, size)
		}
	}
}

func randomPlans(lengths ...int) []transport.Plan {
	random := rand.New(rand.NewPCG(3, 4))
	plans := make([]transport.Plan, len(lengths))
	for i, length := range lengths {
		for arc := range length {
			p := &plans[i]
			p.From = append(p.From, arc/2)
			p.To = append(p.To, arc/2+random.IntN(2000))
			p.Mass = append(p.Mass, random.Float64())
		}
	}
	return plans
}

func TestPlansComeBackAcrossBlocks(t *testing.T) {
	plans := randomPlans(5, blockArcs-5, 0, 2*blockArcs+1, 7)
	blocks := encodePlans(plans)
	if got, err := readPlans(blocks...); err != nil || len(blocks) != 4 || !reflect.DeepEqual(got, plans) {
		t.Errorf("the plans have changed in %d blocks: %v", len(blocks), err)
	}
	blocks[2] = blocks[2][:100]
	if _, err := readPlans(blocks...); err == nil {
		t.Error("a damaged block is read")
	}
}

func TestOnlyChangedRunsAreWrittenAgain(t *testing.T) {
	small := solver.Run{Barycenter: disc(4), Plans: randomPlans(3)}
	large := solver.Run{Barycenter: disc(4), Plans: randomPlans(blockArcs + 1)}
	written := map[string]bool{}
	for _, part := range runParts([]solver.Run{large, small}, []solver.Run{large, large, small}) {
		written[part.Name] = part.Data != nil || part.Encode != nil
	}
	want := map[string]bool{
		indexed(barycenterPart, 1): true,
		blockName(1, 0):            true,
		blockName(1, 1):            false,
		indexed(barycenterPart, 2): false,
		blockName(2, 0):            false,
	}
	if !maps.Equal(written, want) {
		t.Errorf("written or deleted: %v", written)
	}
}

func BenchmarkCodecs(b *testing.B) {
	image, plans := disc(1024), randomPlans(1<<20)
	data := encodeMeasure(image)
	blocks := encodePlans(plans)
	for name, work := range map[string]func(){
		"encode image": func() { encodeMeasure(image) }, "decode image": func() { _, _ = decodeMeasure(data) },
		"encode plans": func() { encodePlans(plans) }, "decode plans": func() { _, _ = readPlans(blocks...) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				work()
			}
		})
	}
}
