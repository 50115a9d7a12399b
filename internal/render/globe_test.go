package render

import (
	"math"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

// A small step north and one as long to the east must be as long as each other on the map, at a right angle, and
// turn clockwise.
func TestTheGlobeKeepsShapes(t *testing.T) {
	t.Parallel()
	for name, places := range map[string][]float64{
		"date line": {-10, 175, 5, -170},
		"pole":      {85, 0, 80, 120, 70, 240},
		"world":     {60, 10, -30, 130, 10, -100, -60, -40, 0, 60, 20, 170},
	} {
		m, err := measure.FromCoords(2, places, nil)
		if err != nil {
			t.Fatal(err)
		}
		g, _ := newGlobe([]measure.Measure{m}).holding(m).(globe)
		if g.world != (name == "world") || !g.world && g.x.width() > 0.5 {
			t.Errorf("%s: the map is %+v", name, g)
		}
		for _, place := range m.Points() {
			const step = 1e-5
			x, y := g.at(place)
			northX, northY := g.at([]float64{place[0] + step, place[1]})
			eastX, eastY := g.at([]float64{place[0], place[1] + step/math.Cos(place[0]*degree)})
			if math.Hypot(eastX-x-(northY-y), eastY-y+(northX-x)) > 1e-4*math.Hypot(northX-x, northY-y) {
				t.Errorf("%s: the map bends shapes at %v", name, place)
			}
		}
	}
}
