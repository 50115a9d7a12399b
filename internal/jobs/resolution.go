package jobs

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// What the grid method takes for a pixel of an input. Both lie on the safe side of docs/performance.md.
const (
	timePerPixel  = time.Microsecond
	bytesPerPixel = 150
)

// fullPixels returns how many pixels so many images may keep together, or 0 unless the options lead to the grid method.
func (o *Options) fullPixels(limits Limits, images int) int {
	passes := o.Kind.Traits().gridPasses
	if passes == nil || o.cost() != measure.W2 {
		return 0
	}
	n := passes(o, images)
	if n == 0 {
		return 0
	}
	return min(limits.Atoms, int(limits.memory()/bytesPerPixel), int(o.timeLimit(limits)/timePerPixel)/n)
}

func leadsToGrid(o solver.Options) bool {
	return (o.Method == solver.Auto || o.Method == solver.Grid) && len(o.T) == 0 && o.Alpha == 0 && o.MaxAtoms == 0
}

// fit plans a task, with its images at the size that its options ask for. Without max_side, that is more than the
// default only where the grid method will run, and as far as the limits allow.
func (t *Task) fit() (*solver.Forecast, error) {
	for {
		canvas, images := t.canvas()
		side := max(canvas.Width, canvas.Height)
		if t.Options.MaxSide > 0 && side > t.Options.MaxSide {
			t.shrink(t.Options.MaxSide)
		}
		if t.Options.MaxSide > 0 || side <= ingest.DefaultMaxSide {
			return t.plan()
		}
		room := float64(t.Options.fullPixels(t.limits, images)) / float64(images*canvas.Width*canvas.Height)
		if room >= 1 {
			forecast, err := t.plan()
			if err != nil {
				return nil, err
			}
			if room = float64(t.limits.memory()) / float64(forecast.Bytes); !usesGrid(forecast) && !t.allAlike() {
				room = 0
			} else if room >= 1 {
				return forecast, nil
			}
		}
		// The margin covers what does not shrink with the pixels.
		const margin = 0.9
		t.shrink(max(ingest.DefaultMaxSide, int(float64(side)*math.Sqrt(margin*room))))
	}
}

func usesGrid(forecast *solver.Forecast) bool {
	return slices.ContainsFunc(forecast.Runs, func(run solver.PlannedRun) bool { return run.Method == solver.Grid })
}

// allAlike holds where the answer is an input itself, so that it needs no method at any size.
func (t *Task) allAlike() bool {
	first := t.Measures[0]
	return !slices.ContainsFunc(t.Measures, func(m measure.Measure) bool {
		return !slices.Equal(m.Masses, first.Masses) || !slices.Equal(m.Coords, first.Coords)
	})
}

// canvas returns the one that the task's grey images share, and their number.
func (t *Task) canvas() (canvas ingest.Canvas, images int) {
	for _, input := range slices.Concat(t.Inputs, t.Tests) {
		if input.Canvas != nil && input.Canvas.Mode != ingest.Color {
			canvas, images = *input.Canvas, images+1
		}
	}
	return canvas, images
}

// shrink averages the grey images down to a canvas whose longer side is the given one.
func (t *Task) shrink(side int) {
	from, _ := t.canvas()
	scale := float64(side) / float64(max(from.Width, from.Height))
	width, height := max(1, int(math.Round(scale*float64(from.Width)))), max(1, int(math.Round(scale*float64(from.Height))))
	size := fmt.Sprintf("%d×%d", width, height)
	inputs, measures := slices.Concat(t.Inputs, t.Tests), slices.Concat(t.Measures, t.TestMeasures)
	inParallel(len(inputs), func(i int) {
		if in := &inputs[i]; in.Canvas != nil {
			in.Canvas = new(*in.Canvas)
			in.Canvas.Width, in.Canvas.Height = width, height
			measures[i] = averageDown(measures[i], from, *in.Canvas)
			reading, _, _ := strings.Cut(in.Reading, shrunkReading)
			in.Atoms, in.Reading = measures[i].Len(), reading+shrunkReading+size+"."
		}
	})
	k := len(t.Inputs)
	t.Inputs, t.Tests, t.Measures, t.TestMeasures = inputs[:k:k], inputs[k:], measures[:k:k], measures[k:]
	warning := shrunkWarning + size + " pixels. Raise max_side to keep more detail."
	if i := slices.IndexFunc(t.Warnings, func(w string) bool { return strings.HasPrefix(w, shrunkWarning) }); i >= 0 {
		t.Warnings = slices.Replace(slices.Clone(t.Warnings), i, i+1, warning)
	} else {
		t.Warnings = append(slices.Clip(t.Warnings), warning)
	}
}

const (
	shrunkReading = " It was then averaged down to "
	// shrunkWarning starts as that of ingest does, which it replaces.
	shrunkWarning = "Averaged down to fit "
)

// averageDown gives each pixel's mass to those of a smaller canvas, by the area that they share.
func averageDown(m measure.Measure, from, to ingest.Canvas) measure.Measure {
	// A pixel overlaps at most two larger ones. Whole numbers keep an empty one empty.
	overlap := func(place float64, fine, coarse int) (first int, share float64) {
		start := int(place*float64(max(from.Width, from.Height))) * coarse
		first = start / fine
		return first, float64(min(coarse, (first+1)*fine-start)) / float64(coarse)
	}
	stride := to.Width + 1
	cells := make([]float64, stride*(to.Height+1))
	for j, mass := range m.Masses {
		column, left := overlap(m.Coords[2*j], from.Width, to.Width)
		row, top := overlap(m.Coords[2*j+1], from.Height, to.Height)
		at := row*stride + column
		cells[at] += mass * top * left
		cells[at+1] += mass * top * (1 - left)
		cells[at+stride] += mass * (1 - top) * left
		cells[at+stride+1] += mass * (1 - top) * (1 - left)
	}
	side := float64(max(to.Width, to.Height))
	var coords, masses []float64
	for at, mass := range cells {
		if mass > 0 {
			coords, masses = append(coords, (float64(at%stride)+0.5)/side, (float64(at/stride)+0.5)/side), append(masses, mass)
		}
	}
	smaller, _ := measure.FromCoords(2, coords, masses) // They are a measure's.
	return smaller
}
