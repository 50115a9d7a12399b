package demo

import (
	"fmt"
	"math"
	"net/url"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

func solidsDemo() Demo {
	return Demo{
		Name:  "solids",
		Title: "Solids in voxels",
		About: "Three volumes, as a scanner gives them: a round ring, a square one and a six-sided nut, each in " +
			"its own place.",
		outlook: "Their barycenter is one ring, shown in three slices and a projection.",
		Parameters: []Parameter{
			wholeNumber("side", "Voxels a side", "The time grows with the number of voxels.", 24, 112, 160),
		},
		options: []task.Field{{Name: "array_layout", Value: "volume"}},
		small:   url.Values{"side": {"48"}},
		inputs: func(s settings) (task.Request, error) {
			request := task.Request{Options: task.Options{Name: "Three solids in voxels"}}
			add := func(name string, shape solid, centre r3.Vec) {
				file := ingest.Bytes(name+".npy", shape.npy(centre, s["side"]))
				request.Inputs.Files = append(request.Inputs.Files, file)
			}
			add("ring", torus, r3.Vec{X: 0.35, Y: 0.36, Z: 0.42})
			add("frame", pierced(4, 0.78, 0.3), r3.Vec{X: 0.68, Y: 0.42, Z: 0.5})
			add("nut", pierced(6, 0.84, 0.42), r3.Vec{X: 0.46, Y: 0.68, Z: 0.58})
			return request, nil
		},
	}
}

// solid gives a point's depth below a surface, which is negative outside. It lies within about 1 of the origin.
type solid func(r3.Vec) float64

func torus(p r3.Vec) float64 {
	const ringRadius, tubeRadius = 0.7, 0.3
	return tubeRadius - math.Hypot(math.Hypot(p.X, p.Y)-ringRadius, p.Z)
}

// pierced returns a regular prism about the z axis, with a round hole along it.
func pierced(sides, apothem, halfHeight float64) solid {
	const holeRadius = 0.45
	return func(p r3.Vec) float64 {
		radius := math.Hypot(p.X, p.Y)
		// The angle is measured from the middle of the nearest side.
		angle := math.Remainder(math.Atan2(p.Y, p.X), 2*math.Pi/sides)
		return min(apothem-radius*math.Cos(angle), radius-holeRadius, halfHeight-math.Abs(p.Z))
	}
}

// npy returns a NumPy file of the solid in the unit cube. Each voxel is a byte that says how full it is.
func (f solid) npy(centre r3.Vec, side int) []byte {
	const radius = 0.3
	// With the 10 bytes before it, the header fills a multiple of 64, as the format asks.
	const headerBytes = 118
	header := fmt.Sprintf("{'descr': '|u1', 'fortran_order': False, 'shape': (%d, %[1]d, %[1]d), }", side)
	file := fmt.Appendf(nil, "\x93NUMPY\x01\x00%c\x00%-*s\n", headerBytes, headerBytes-1, header)
	for i := range side * side * side {
		voxel := r3.Vec{X: float64(i%side) + 0.5, Y: float64(i/side%side) + 0.5, Z: float64(i/side/side) + 0.5}
		inCube := r3.Scale(1/float64(side), voxel)
		p := r3.Scale(1/radius, r3.Sub(inCube, centre))
		fullness := 0.0
		// Voxels that are far from every solid are skipped.
		if r3.Norm2(p) < 2 {
			depthInVoxels := f(p) * radius * float64(side)
			fullness = min(max(0.5+depthInVoxels, 0), 1)
		}
		file = append(file, uint8(0xff*fullness))
	}
	return file
}
