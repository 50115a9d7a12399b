package render

import (
	"cmp"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/barycenter/barycenter/internal/legible"
)

// roundTicks marks a few multiples of 1, 2 or 5 times a power of ten, with just the digits that tell them apart.
type roundTicks struct {
	// most is 6 by default.
	most float64
}

func (r roundTicks) Ticks(low, high float64) []plot.Tick {
	const shortLabel = 8
	most := cmp.Or(r.most, 6)
	ticks := ticksEvery(low, high, roundUp((high-low)/most))
	hasLongLabels := len(ticks) > 0 && len(ticks[len(ticks)-1].Label) > shortLabel
	if hasLongLabels {
		ticks = ticksEvery(low, high, roundUp((high-low)/(most-2)))
	}
	// One tick gives no scale. A step of up to half the range gives two.
	if len(ticks) < 2 {
		return ticksEvery(low, high, roundUp((high-low)/5))
	}
	return ticks
}

func ticksEvery(low, high, step float64) []plot.Tick {
	const mostTicks = 20
	var ticks []plot.Tick
	first := math.Ceil(low / step)
	for i := range mostTicks {
		value := (first + float64(i)) * step
		if !(value <= high) {
			break
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: legible.ToStep(value, step, max(-low, high))})
	}
	return ticks
}

func widestLabel(ticks []plot.Tick, fontSize vg.Length) (widest vg.Length) {
	for _, tick := range ticks {
		widest = max(widest, lettering(fontSize, nil).Width(tick.Label))
	}
	return widest
}

// roundUp returns the least of 1, 2 or 5 times a power of ten that reaches x.
func roundUp(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}
