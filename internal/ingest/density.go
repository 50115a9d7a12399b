package ingest

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/solver/measure"
)

// cellKind is what holds a mass.
type cellKind string

const (
	bin   cellKind = "bin"
	pixel cellKind = "pixel"
	voxel cellKind = "voxel"
)

// tally is what was found among values that are masses as they stand.
type tally struct {
	missing  int
	infinite bool
	// above and below sum the magnitudes on each side of 0.
	above, below float64
}

// clip gives 0 to the values that cannot be masses.
func (t *tally) clip(values []float64) {
	for i, value := range values {
		switch {
		case value == 0:
		case value > math.MaxFloat64:
			t.infinite, values[i] = true, 0
		case value > 0:
			t.above += value
		case value < 0:
			t.below, values[i] = t.below-value, 0
		default:
			t.missing, values[i] = t.missing+1, 0
		}
	}
}

// reportTally refuses values without mass, and warns of those that were left out.
func (r *reader) reportTally(t tally, name string, cell cellKind) error {
	switch {
	case t.infinite:
		return decode.Invalid("a %s is infinite; masses must be finite", cell)
	case t.above == 0 && t.below > 0:
		return decode.Invalid("no %s is positive, and a mass cannot be negative; change the values' sign, or add a constant", cell)
	case t.above == 0:
		return decode.Invalid("it is blank: no %s has a value above 0; send one that has some mass", cell)
	}
	if t.below > 0 {
		// A few steps let like files share one warning.
		part := "over 10%"
		for _, percent := range []float64{10, 1} {
			if 100*t.below <= percent*(t.above+t.below) {
				part = fmt.Sprintf("at most %g%%", percent)
			}
		}
		w := r.warnOf(name, "In %s, negative values were given no mass. They make up %s of the sum of magnitudes; to keep them, add a constant first.", part)
		if cell == pixel {
			w.offer("Measure from the background", "image_mode", string(Light))
		}
	}
	if t.missing > 0 {
		r.warnOf(name, "In %s, the %ss that are NaN were given no mass.", cell)
	}
	return nil
}

// distinctMeasure is measure.FromCoords for distinct points with positive masses. It takes over c's memory.
func (c cloud) distinctMeasure() (measure.Measure, error) {
	total := floats.SumCompensated(c.masses)
	if len(c.masses) == 0 || !(floats.Min(c.masses)/total > 0) {
		// The sum overflows, or a share underflows.
		return measure.FromCoords(c.dim, c.coords, c.masses)
	}
	for j := range c.masses {
		c.masses[j] /= total
	}
	return measure.Measure{Dim: c.dim, Coords: slices.Clip(c.coords), Masses: slices.Clip(c.masses)}, nil
}
