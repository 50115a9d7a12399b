package assign

import "math"

// kernels are the inner loops.
type kernels struct {
	// fillW2 and fillW1 set the costs from rowStep rows to all columns, row by row.
	fillW2, fillW1 func(rows, columns, costs []float32)
	// bestTwo returns a place with the least cost plus price, that sum, and the least of all other sums.
	bestTwo func(costs, prices []float32) (place int, best, second float32)
}

var chosen = fastestKernels()

// plainKernels run on every CPU, and are the reference for the others.
var plainKernels = kernels{plainFillW2, plainFillW1, plainBestTwo}

func plainFillW2(rows, columns, costs []float32) {
	eachGroup(rows, columns, costs, func(x float32, ys, sums *[columnStep]float32) {
		for lane, y := range ys {
			sums[lane] += (x - y) * (x - y)
		}
	})
}

const signBit = 1 << 31

func plainFillW1(rows, columns, costs []float32) {
	eachGroup(rows, columns, costs, func(x float32, ys, sums *[columnStep]float32) {
		for lane, y := range ys {
			sums[lane] += math.Float32frombits(math.Float32bits(x-y) &^ signBit)
		}
	})
}

// eachGroup calls add for each coordinate of each row, with that coordinate of a group of columns and their costs.
func eachGroup(rows, columns, costs []float32, add func(x float32, ys, sums *[columnStep]float32)) {
	dim, stride := len(rows)/rowStep, len(costs)/rowStep
	clear(costs)
	for first := 0; first < stride; first += columnStep {
		for i := range rowStep {
			sums := (*[columnStep]float32)(costs[i*stride+first:])
			for axis, x := range rows[i*dim:][:dim] {
				add(x, (*[columnStep]float32)(columns[first*dim+axis*columnStep:]), sums)
			}
		}
	}
}

func plainBestTwo(costs, prices []float32) (place int, best, second float32) {
	best, second = math.MaxFloat32, math.MaxFloat32
	for j, price := range prices[:len(costs)] {
		if value := costs[j] + price; value < second {
			second = value
			if value < best {
				place = j
				best, second = value, best
			}
		}
	}
	return place, best, second
}
