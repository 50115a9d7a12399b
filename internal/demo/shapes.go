package demo

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// These figures lie around the origin, within a radius of about 1.

func star(p r2.Vec) bool {
	const points, waist = 5, 0.45
	// Fold the plane onto the wedge between the upper tip and the notch beside it.
	angle := math.Abs(math.Remainder(math.Atan2(p.X, -p.Y), 2*math.Pi/points))
	tip, notch := polar(1, 0), polar(waist, math.Pi/points)
	return r2.Cross(r2.Sub(notch, tip), r2.Sub(polar(r2.Norm(p), angle), tip)) >= 0
}

// heart is a square on its corner with a disc on each upper side.
func heart(p r2.Vec) bool {
	const half = 0.8
	p = r2.Vec{X: math.Abs(p.X), Y: p.Y - 0.08}
	return p.X+math.Abs(p.Y) <= half || r2.Norm(r2.Sub(p, r2.Vec{X: half / 2, Y: -half / 2})) <= half/math.Sqrt2
}

func ring(p r2.Vec) bool { return 0.55 <= r2.Norm(p) && r2.Norm(p) <= 0.92 }

func crescent(p r2.Vec) bool {
	return r2.Norm(p) <= 0.95 && r2.Norm(r2.Sub(p, r2.Vec{X: 0.42, Y: -0.22})) >= 0.74
}
