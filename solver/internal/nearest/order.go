package nearest

// kdOrder arranges the points by splitting each range at its middle, across its widest axis.
func kdOrder(dim int, coords []float64) []int32 {
	order := countUp(len(coords) / dim)
	keys := make([]float64, len(order))
	low, high := make([]float64, dim), make([]float64, dim)
	var arrange func(from, to int)
	arrange = func(from, to int) {
		if to-from <= 4 {
			return
		}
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
		mid := middle(from, to)
		partition(keys[from:to], order[from:to], mid-from)
		arrange(from, mid)
		arrange(mid, to)
	}
	arrange(0, len(order))
	return order
}

// partition moves the rank smallest keys to the front, and their items with them (Hoare's selection).
func partition(keys []float64, items []int32, rank int) {
	// Pivots at scattered places keep patterned input, such as pixels in rows, from taking quadratic time.
	scatter := uint64(len(keys))
	for left, right := 0, len(keys)-1; left < right; {
		scatter = scatter*6364136223846793005 + 1442695040888963407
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
