package grid

import (
	"math"
	"runtime"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

// Forecast is about what a solve takes.
type Forecast struct {
	// Work is in nanoseconds of one core. Bytes is the peak memory, of which the result keeps ResultBytes. The
	// measures themselves are not counted.
	Work, Bytes, ResultBytes float64
}

// OfImages reports whether the measures seem to be images or volumes on one lattice.
func OfImages(measures []measure.Measure) bool {
	return surveyed(nil, measures, samplesOf(measures)).images
}

func samplesOf(measures []measure.Measure) []measure.Measure {
	samples := make([]measure.Measure, len(measures))
	for i, m := range measures {
		const leastRuns, runsInAll = 8, 256
		samples[i] = sample(m, max(leastRuns, runsInAll/len(measures)))
	}
	return samples
}

// Estimate looks at a sample of each measure, so it takes no time to speak of.
func Estimate(measures []measure.Measure) Forecast {
	l := newLayout(nil, measures, samplesOf(measures))
	k, dim := float64(len(measures)), float64(l.dim)
	atoms, largest := float64(l.atoms), float64(l.largest)
	var cells float64
	for _, in := range l.inputs {
		cells += float64(in.lattice.cells())
	}
	const perSweep, perAtom = 18, 250
	// An ascent mostly stalls within usualSteps. A level's lift and its bound take about extraSweeps.
	const usualSteps, extraSweeps = 15, 3
	f := Forecast{Work: perAtom * (atoms + largest)}
	levels := l.levels()
	widest := float64(levels[0].cells())
	for _, level := range levels {
		sweeps := min(mostSteps(level.cells()), usualSteps) + extraSweeps
		f.Work += perSweep * dim * cells * float64(level.cells()) / widest * float64(sweeps)
	}
	// A barycenter of images has somewhat more atoms than they have on average. A plan has an arc for each of those,
	// and for each of its input's.
	leaves := largest
	if l.images {
		leaves = min(cells/k, (1+math.Log(k)/4)*atoms/k)
	}
	f.ResultBytes = 24*(atoms+k*leaves) + 8*(dim+1)*leaves
	workspaces := min(k, float64(runtime.GOMAXPROCS(0)))
	perWorkspace := (38+4*dim)*widest + 56*largest
	f.Bytes = 4<<20 + 32*cells + 32*widest + workspaces*perWorkspace + 48*leaves + f.ResultBytes
	if k > 2 {
		sharp := float64(sharpSupport(levels[0], len(measures)).cells())
		f.Bytes += (8*k*sharp + 20*workspaces*(sharp-widest)) / 2 // The sharper bound is not always needed.
	}
	return f
}

// sample returns some runs of a measure's atoms, which show a lattice as the whole would.
func sample(m measure.Measure, runs int) measure.Measure {
	const run = 128
	if m.Len() <= runs*run {
		return m
	}
	part := measure.Measure{Dim: m.Dim, Step: m.Step}
	for at := range runs {
		first := at * (m.Len() - run) / (runs - 1)
		part.Coords = append(part.Coords, m.Coords[first*m.Dim:][:run*m.Dim]...)
		part.Masses = append(part.Masses, m.Masses[first:][:run]...)
	}
	total := floats.Sum(part.Masses)
	for j := range part.Masses {
		part.Masses[j] /= total
	}
	return part
}
