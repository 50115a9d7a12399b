package task

import (
	"math"
	"time"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
)

// imageAtoms returns how many atoms the grey images of one request may have when they are read, where max_side is not
// given. No method takes less memory for an atom than bytesPerAtom, and reading takes about a quarter of that.
func (l Limits) imageAtoms() int {
	const bytesPerAtom = 150
	return int(min(int64(l.Atoms), l.memory()/bytesPerAtom))
}

// fit plans a task, with its images at the size that its options ask for. If they ask for none, it tries smaller and
// smaller sizes until the task can afford one.
func (t *Task) fit() (*solver.Forecast, error) {
	if t.Options.MaxSide > 0 && t.greySide() > t.Options.MaxSide {
		t.shrink(t.Options.MaxSide)
	}
	asRead := *t
	var ofFullSize *solver.Forecast
	side := t.promisingSide()
	for {
		if side < asRead.greySide() {
			*t = asRead
			t.shrink(side)
		}
		forecast, err := t.plan()
		if side == asRead.greySide() {
			ofFullSize = forecast
		}
		switch {
		case err != nil && !t.choosesSize():
			return nil, err
		case err != nil:
			side = ingest.DefaultMaxSide // It may have had too many candidates.
		case t.choosesSize() && !t.keepsSize(forecast):
			side = t.smallerSide(forecast)
		default:
			t.warnOfSize(t.largerSizes(forecast, &asRead, ofFullSize))
			return forecast, nil
		}
	}
}

// plannedAtoms is about how many atoms any method can plan for in a second.
const plannedAtoms = 1_200_000

// promisingSide returns the first side to try. That is the images' own, unless the forecast of a small copy, scaled up,
// already shows it to be unaffordable. Counting the candidates of millions of atoms would take longer than solving the
// smaller size that follows.
func (t *Task) promisingSide() int {
	// The copy must stay large enough to take the same route.
	const atomsOfEach = 5000
	copyAtoms := max(plannedAtoms/4, atomsOfEach*len(t.Measures))
	if !t.choosesSize() || t.atoms() <= 4*copyAtoms {
		return t.greySide()
	}
	probe := *t
	copySide := sideFor(t.greySide(), float64(copyAtoms)/float64(t.atoms()))
	probe.shrink(max(ingest.DefaultMaxSide, copySide))
	forecast, err := probe.plan()
	if err != nil || forecast.Rough {
		return ingest.DefaultMaxSide
	}
	// The grid takes fewer steps on its finest levels, so its work grows a little less than the atoms.
	const economy = 1.5
	whole := grown(forecast, float64(t.atoms())/float64(probe.atoms())/economy)
	whole.Bytes = 0 // Much of a small job's memory does not grow.
	if t.load(whole) <= 1 {
		return t.greySide()
	}
	return t.smallerSide(whole)
}

// smallerSide returns the side to try after an unaffordable forecast. Only the grid method is worth every pixel that
// fits. Any other route goes straight to the smallest size.
func (t *Task) smallerSide(forecast *solver.Forecast) int {
	// The margin covers what does not shrink with the pixels.
	const margin = 0.9
	if !mostlyGrid(forecast) {
		return ingest.DefaultMaxSide
	}
	affordableShare := margin / max(1, t.load(forecast))
	return max(ingest.DefaultMaxSide, sideFor(t.greySide(), affordableShare))
}

// sideFor returns the side that has the given share of another's pixels.
func sideFor(side int, share float64) int { return int(float64(side) * math.Sqrt(share)) }

// grown scales a forecast in proportion to the atoms. For any route but the grid's, that is too little.
func grown(forecast *solver.Forecast, factor float64) *solver.Forecast {
	const longest = 365 * 24 * float64(time.Hour)
	return &solver.Forecast{
		Bytes:    int64(factor * float64(forecast.Bytes)),
		Work:     time.Duration(min(factor*float64(forecast.Work), longest)),
		GridWork: time.Duration(min(factor*float64(forecast.GridWork), longest)),
	}
}

// greySide returns the longer side of the task's grey images, or 0 if it has none.
func (t *Task) greySide() int {
	canvas, _ := t.canvas()
	return canvas.Side()
}

// choosesSize reports whether the task has images that it may average down as it sees fit.
func (t *Task) choosesSize() bool {
	return t.Options.MaxSide == 0 && t.greySide() > ingest.DefaultMaxSide
}

// keepsSize reports whether a planned task can afford its images, or would save less than a third of its work with the
// smallest copy.
func (t *Task) keepsSize(forecast *solver.Forecast) bool {
	switch {
	case forecast.Rough || forecast.Bytes > t.Limits.memory():
		return false
	case t.load(forecast) <= 1:
		return true
	case mostlyGrid(forecast):
		return false
	}
	smallest := *t
	smallest.shrink(ingest.DefaultMaxSide)
	least, err := smallest.plan()
	return err == nil && forecast.Work <= least.Work*3/2
}

// load returns the share of a worker's memory or of the time limit that a forecast needs, whichever is greater.
func (t *Task) load(forecast *solver.Forecast) float64 {
	ofMemory := float64(forecast.Bytes) / float64(t.Limits.memory())
	ofTime := float64(timeNeeded(forecast)) / float64(t.Options.timeLimit(t.Limits))
	return max(ofMemory, ofTime)
}

// timeNeeded returns a time limit that is safe for a forecast. The grid's work is well known, and it has an answer
// whenever it is stopped. That of an exact transport or an LP depends far more on the data.
func timeNeeded(forecast *solver.Forecast) time.Duration {
	return forecast.GridWork*3/2 + (forecast.Work-forecast.GridWork)*4
}

// mostlyGrid reports whether most of the work is the grid method's, and so about proportional to the pixels.
func mostlyGrid(forecast *solver.Forecast) bool { return 2*forecast.GridWork > forecast.Work }
