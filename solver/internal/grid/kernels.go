package grid

// addScaled adds weight · from to to.
func addScaled[T number](to []T, weight T, from []T) {
	for j, x := range from[:len(to)] {
		to[j] += weight * x
	}
}

// relaxRow sets next to a damped Jacobi step from u. Index 0 of each is the row's first cell, and u and the
// conductances reach a stride further each way. The conductance at a cell is that of its face towards the cell before.
func relaxRow(next, source, gain []float32, u []float32, at int, conductance *[3][]float32, strides [3]int) {
	n := len(next)
	source, gain = source[:n], gain[:n]
	here := u[at:][:n]
	copy(next, source)
	for a, stride := range strides {
		if conductance[a] == nil {
			continue
		}
		before, after := u[at-stride:][:n], u[at+stride:][:n]
		in, out := conductance[a][at:][:n], conductance[a][at+stride:][:n]
		for j := range next {
			next[j] += in[j]*(before[j]-here[j]) + out[j]*(after[j]-here[j])
		}
	}
	for j := range next {
		next[j] = here[j] + gain[j]*next[j]
	}
}

// accelerate sets velocity to momentum · velocity + step · force, and adds it to place.
func accelerate(place []float64, velocity []float32, momentum, step float32, force []float32) {
	place, velocity = place[:len(force)], velocity[:len(force)]
	for j, x := range force {
		velocity[j] = momentum*velocity[j] + step*x
		place[j] += float64(velocity[j])
	}
}

// boxOf returns the corners of the box around some parcels.
func boxOf(parcels []parcel) (low, high [3]float32) {
	low, high = parcels[0].place, parcels[0].place
	for j := range parcels {
		for a, x := range &parcels[j].place {
			low[a], high[a] = min(low[a], x), max(high[a], x)
		}
	}
	return low, high
}
