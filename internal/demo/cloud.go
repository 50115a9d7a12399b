package demo

import (
	"bytes"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

func cloudDemo() Demo {
	return Demo{
		Name:    "cloud",
		Title:   "Knots in space",
		About:   "Clouds of points along trefoil knots, each stretched, tilted and moved.",
		outlook: "Their barycenter is a knot again.",
		Parameters: []Parameter{
			wholeNumber("count", "Knots", "How many clouds to average.", 2, 4, 12),
			wholeNumber("points", "Points", "The size of each cloud.", 50, 400, 5000),
			seedParameter(),
		},
		inputs: func(s settings) (task.Request, error) {
			random := s.dice()
			request := task.Request{Options: task.Options{Name: fmt.Sprintf("%d knots in space", s["count"])}}
			for i := range s["count"] {
				m, err := knot(random, s["points"])
				if err != nil {
					return request, err
				}
				var file bytes.Buffer
				if err := export.MeasurePLY(&file, m); err != nil {
					return request, err
				}
				name := fmt.Sprintf("knot-%d.ply", i)
				request.Inputs.Files = append(request.Inputs.Files, ingest.Bytes(name, file.Bytes()))
			}
			return request, nil
		},
	}
}

// knot scatters points along a trefoil knot, which is stretched, tilted and moved at random.
func knot(random dice, points int) (measure.Measure, error) {
	const thickness, distanceFromOrigin = 0.07, 0.8
	direction := func() r3.Vec {
		return r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	stretch := r3.Vec{X: random.between(0.7, 1.3), Y: random.between(0.7, 1.3), Z: random.between(0.8, 1.8)}
	tilt := r3.NewRotation(random.between(0.15, 0.35), direction())
	shift := r3.Scale(distanceFromOrigin, direction())
	var coords []float64
	for j := range points {
		angle := 2 * math.Pi * (float64(j) + random.Float64()) / float64(points)
		p := r3.Vec{
			X: stretch.X * (math.Sin(angle) + 2*math.Sin(2*angle)),
			Y: stretch.Y * (math.Cos(angle) - 2*math.Cos(2*angle)),
			Z: stretch.Z * -math.Sin(3*angle),
		}
		p = r3.Add(tilt.Rotate(p), shift)
		p = r3.Add(p, r3.Scale(thickness, direction()))
		coords = append(coords, p.X, p.Y, p.Z)
	}
	return measure.FromCoords(3, coords, nil)
}
