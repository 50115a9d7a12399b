package pointset

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// Values lists, for each axis, the distinct coordinates that some atom has, in increasing order.
type Values [][]float64

// ValuesOf returns the coordinates of the measures' atoms.
func ValuesOf(measures []measure.Measure) Values {
	values := make(Values, measures[0].Dim)
	for axis := range values {
		// Pixels repeat few values many times, so a small memo saves most of the sorting.
		var recent [256]float64
		for slot := range recent {
			recent[slot] = math.NaN()
		}
		for _, m := range measures {
			for j := range m.Len() {
				x := m.Point(j)[axis]
				slot := mix(0, x) % uint64(len(recent))
				if recent[slot] != x {
					recent[slot] = x
					values[axis] = append(values[axis], x)
				}
			}
		}
		slices.Sort(values[axis])
		values[axis] = slices.Compact(values[axis])
	}
	return values
}

// Snap moves each coordinate to an atom's where that is within the tolerance, so that a mean of equal numbers
// is that number. The points are listed one after another.
func (v Values) Snap(coords, tolerance []float64) {
	for at, x := range coords {
		axis := at % len(v)
		above, _ := slices.BinarySearch(v[axis], x)
		nearest := tolerance[axis]
		neighbours := v[axis][max(0, above-1):min(len(v[axis]), above+1)]
		for _, value := range neighbours {
			if distance := math.Abs(value - x); distance <= nearest {
				coords[at] = value
				nearest = distance
			}
		}
	}
}

// GridSize returns the number of points whose every coordinate is some atom's.
func (v Values) GridSize() float64 {
	size := 1.0
	for _, values := range v {
		size *= float64(len(values))
	}
	return size
}
