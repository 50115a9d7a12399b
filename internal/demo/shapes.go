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
	folded := polar(r2.Norm(p), angle)
	// The point is inside if it lies on the inner side of the edge from the tip to the notch.
	return r2.Cross(r2.Sub(notch, tip), r2.Sub(folded, tip)) >= 0
}

// heart is a square on its corner with a disc on each upper side.
func heart(p r2.Vec) bool {
	const halfDiagonal, squareY = 0.8, 0.08
	// Mirror the left half onto the right.
	p = r2.Vec{X: math.Abs(p.X), Y: p.Y - squareY}
	discCentre := r2.Vec{X: halfDiagonal / 2, Y: -halfDiagonal / 2}
	inSquare := p.X+math.Abs(p.Y) <= halfDiagonal
	return inSquare || r2.Norm(r2.Sub(p, discCentre)) <= halfDiagonal/math.Sqrt2
}

func ring(p r2.Vec) bool {
	const inner, outer = 0.55, 0.92
	radius := r2.Norm(p)
	return inner <= radius && radius <= outer
}

// crescent is a disc with a bite out of its upper right.
func crescent(p r2.Vec) bool {
	const radius, biteRadius = 0.95, 0.74
	bite := r2.Vec{X: 0.42, Y: -0.22}
	return r2.Norm(p) <= radius && r2.Norm(r2.Sub(p, bite)) >= biteRadius
}
