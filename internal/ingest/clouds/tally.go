package clouds

import (
	"fmt"
	"math"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// CellKind is what holds a mass.
type CellKind string

// The kinds, as a message names them.
const (
	Bin   CellKind = "bin"
	Pixel CellKind = "pixel"
	Voxel CellKind = "voxel"
)

// Tally is what was found among values that are masses as they stand.
type Tally struct {
	missing  int
	infinite bool
	// above and below sum the magnitudes on each side of 0.
	above, below float64
}

// Clip gives 0 to the values that cannot be masses.
func (t *Tally) Clip(values []float64) {
	for i, value := range values {
		switch {
		case value == 0:
		case value > math.MaxFloat64:
			t.infinite = true
			values[i] = 0
		case value > 0:
			t.above += value
		case value < 0:
			t.below -= value
			values[i] = 0
		default:
			t.missing++
			values[i] = 0
		}
	}
}

// ReportTally refuses values without mass, and warns of those that were left out.
func ReportTally(r *session.Session, t Tally, name string, cell CellKind) error {
	switch {
	case t.infinite:
		return decode.Invalid("a %s is infinite; masses must be finite", cell)
	case t.above == 0 && t.below > 0:
		return decode.Invalid("no %s is positive, and a mass cannot be negative; "+
			"change the values' sign, or add a constant", cell)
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
		w := r.WarnOf(name, "In %s, negative values were given no mass. They make up %s of the sum of magnitudes; "+
			"to keep them, add a constant first.", part)
		if cell == Pixel {
			w.Offer("Measure from the background", "image_mode", string(model.Light))
		}
	}
	if t.missing > 0 {
		r.WarnOf(name, "In %s, the %ss that are NaN were given no mass.", cell)
	}
	return nil
}

// HasMass reports whether a value was positive.
func (t *Tally) HasMass() bool { return t.above != 0 }
