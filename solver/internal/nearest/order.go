package nearest

import "github.com/barycenter/barycenter/solver/internal/workpool"

// kdOrder arranges the points by splitting each range at its middle, across its widest axis.
func kdOrder(pool *workpool.Pool, dim int, coords []float64) []int32 {
	order := countUp(len(coords) / dim)
	keys := make([]float64, len(order))
	halve := func(box []float64, from, to int) (mid int) {
		low, high := box[:dim], box[dim:2*dim]
		enclose(low, high, coords, order[from:to])
		widest := 0
		for axis := range dim {
			if high[axis]-low[axis] > high[widest]-low[widest] {
				widest = axis
			}
		}
		for at := from; at < to; at++ {
			keys[at] = coords[int(order[at])*dim+widest]
		}
		mid = middle(from, to)
		partition(keys[from:to], order[from:to], mid-from)
		return mid
	}
	var arrange func(box []float64, from, to int)
	arrange = func(box []float64, from, to int) {
		if to-from > 4 {
			mid := halve(box, from, to)
			arrange(box, from, mid)
			arrange(box, mid, to)
		}
	}
	// The first ranges are halved in rounds, until every core has one of its own.
	ends := []int{0, len(order)}
	for len(ends) <= pool.Size() && ends[1] > partSize {
		finer := make([]int, 2*len(ends)-1)
		pool.Each(len(ends)-1, func(r int) {
			finer[2*r+1] = halve(make([]float64, 2*dim), ends[r], ends[r+1])
			finer[2*r+2] = ends[r+1]
		})
		ends = finer
	}
	pool.Each(len(ends)-1, func(r int) { arrange(make([]float64, 2*dim+cacheLine), ends[r], ends[r+1]) })
	return order
}

// cacheLine counts the numbers that keep one core's scratch memory apart from another's.
const cacheLine = 8

// partition moves the rank smallest keys to the front, and their items with them (Hoare's selection).
func partition(keys []float64, items []int32, rank int) {
	// Pivots at scattered places keep patterned input, such as pixels in rows, from taking quadratic time.
	scatter := uint64(len(keys))
	for left, right := 0, len(keys)-1; left < right; {
		scatter = scatter*6364136223846793005 + 1442695040888963407 // Knuth's linear congruential generator
		pivot := keys[left+int((scatter>>32)*uint64(right-left+1)>>32)]
		i, j := left, right
		for i <= j {
			for keys[i] < pivot {
				i++
			}
			for keys[j] > pivot {
				j--
			}
			if i <= j {
				keys[i], keys[j] = keys[j], keys[i]
				items[i], items[j] = items[j], items[i]
				i++
				j--
			}
		}
		switch {
		case rank <= j:
			right = j
		case rank >= i:
			left = i
		default:
			return
		}
	}
}

// Quantile returns the value that has the given share of the values below it. It rearranges them.
func Quantile(values []float64, share float64) float64 {
	rank := min(len(values)-1, int(share*float64(len(values))))
	partition(values, make([]int32, len(values)), rank)
	return values[rank]
}
