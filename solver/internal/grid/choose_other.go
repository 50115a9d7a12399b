//go:build !amd64 || purego

package grid

const vectors = false

// Without vectors, these are never called.
var (
	addScaled32AVX2 func([]float32, float32, []float32) int
	addScaled64AVX2 func([]float64, float64, []float64) int
	addFlowAVX2     func(sum, from, here, before, after, in, out []float32) int
	scaleAndAddAVX2 func(to, gain, here []float32) int
	accelerateAVX2  func([]float64, []float32, float32, float32, []float32) int
	transpose32AVX2 func([]float32, int, []float32, int, int, int) int
	transpose64AVX2 func([]float64, int, []float64, int, int, int) int
	addValuesAVX2   func([]float64, []int32, *float64, float64, float64, float64) (int, int)
	differencesAVX2 func([]float32, []float32, []float64) int
	partitionAVX2   func(*float32, int, int, float32) (int, int, int64)
	boxAVX2         func(*float32, int, *[2][4]float32) int
)
