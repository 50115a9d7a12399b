//go:build !amd64 || purego

package ground

const hasVectors = false

var vectorSquares, vectorAbsolutes func(a, b []float64) float64
