package grid

// Where the processor has vectors, each kernel hands them as much of its work as they take, and does the rest itself.

// addScaled adds weight · from to to.
func addScaled[T number](to []T, weight T, from []T) {
	from = from[:len(to)]
	j := 0
	if vectors {
		switch to := any(to).(type) {
		case []float32:
			j = addScaled32AVX2(to, float32(weight), any(from).([]float32))
		case []float64:
			j = addScaled64AVX2(to, float64(weight), any(from).([]float64))
		}
	}
	for ; j < len(to); j++ {
		to[j] += weight * from[j]
	}
}

// addFlow sets sum to from plus what flows into each cell from the cells before and after it, through faces of the
// conductances in and out.
func addFlow(sum, from, here, before, after, in, out []float32) {
	n := len(sum)
	from, here, before, after, in, out = from[:n], here[:n], before[:n], after[:n], in[:n], out[:n]
	j := 0
	if vectors {
		j = addFlowAVX2(sum, from, here, before, after, in, out)
	}
	for ; j < n; j++ {
		sum[j] = from[j] + (in[j]*(before[j]-here[j]) + out[j]*(after[j]-here[j]))
	}
}

// scaleAndAdd sets to to gain · to + here.
func scaleAndAdd(to, gain, here []float32) {
	gain, here = gain[:len(to)], here[:len(to)]
	j := 0
	if vectors {
		j = scaleAndAddAVX2(to, gain, here)
	}
	for ; j < len(to); j++ {
		to[j] = here[j] + gain[j]*to[j]
	}
}

// accelerate sets velocity to momentum · velocity + step · force, and adds it to place.
func accelerate(place []float64, velocity []float32, momentum, step float32, force []float32) {
	place, velocity = place[:len(force)], velocity[:len(force)]
	j := 0
	if vectors {
		j = accelerateAVX2(place, velocity, momentum, step, force)
	}
	for ; j < len(force); j++ {
		velocity[j] = momentum*velocity[j] + step*force[j]
		place[j] += float64(velocity[j])
	}
}

// transpose copies a matrix of the given rows and columns, whose rows lie fromStride apart, into columns.
func transpose[T number](to []T, toStride int, from []T, fromStride, rows, columns int) {
	to, from = to[:(columns-1)*toStride+rows], from[:(rows-1)*fromStride+columns]
	var rowsDone, columnsDone int
	if vectors && rows >= 8 {
		switch to := any(to).(type) {
		case []float32:
			rowsDone = rows &^ 7
			columnsDone = transpose32AVX2(to, toStride, any(from).([]float32), fromStride, rows/8, columns)
		case []float64:
			rowsDone = rows &^ 3
			columnsDone = transpose64AVX2(to, toStride, any(from).([]float64), fromStride, rows/4, columns)
		}
	}
	for c := range columns {
		column := to[c*toStride:][:rows]
		r := 0
		if c < columnsDone {
			r = rowsDone
		}
		for ; r < rows; r++ {
			column[r] = from[r*fromStride+c]
		}
	}
}

// addValues adds each cell's parabola at its middle, and turns squared steps into costs. An owner stands only at its
// first cell, and owners rise along the line, so a running maximum finds them without a branch.
func (e *envelope) addValues(out []float64) {
	pieces, owners := e.pieces, e.owner[:len(out)]
	start, ratio, squaredStep := e.start, e.ratio, e.squaredStep
	var j, owner int
	if vectors {
		j, owner = addValuesAVX2(out, owners, &pieces[0].node, start, ratio, squaredStep)
	}
	for ; j < len(out); j++ {
		owner = max(owner, int(owners[j]))
		p := &pieces[owner]
		place := start + float64(j)*ratio
		out[j] = squaredStep * (out[j] + p.height + place*(place-2*p.node))
	}
}

// differences sets out to the rise of a broken line from each end to the next, and from 0 to the first. The line has
// the given heights at whole numbers, up to one past the last end.
func differences(out, ends []float32, heights []float64) {
	at := func(end float32) float64 {
		j := int(end)
		return heights[j] + float64(end-float32(j))*(heights[j+1]-heights[j])
	}
	ends = ends[:len(out)]
	node, before := 0, 0.0
	if vectors && len(out) >= 4 {
		node = differencesAVX2(out, ends, heights)
		before = at(ends[node-1])
	}
	for ; node < len(out); node++ {
		height := at(ends[node])
		out[node] = float32(height - before)
		before = height
	}
}

// partition moves the parcels that lie below the pivot to the front, and returns their number and mass. It has no
// branch that depends on the data.
func partition(parcels []parcel, axis uint8, pivot float32) (count int, mass int64) {
	a := min(int(axis), 2)
	if vectors {
		_, count, mass = partitionAVX2(&parcels[0].place[0], len(parcels), a, pivot)
		return count, mass
	}
	for j := range parcels {
		var below int64
		if parcels[j].place[a] < pivot {
			below = 1
		}
		mass += parcels[j].mass & -below
		parcels[j], parcels[count] = parcels[count], parcels[j]
		count += int(below)
	}
	return count, mass
}

// boxOf returns the corners of the box around some parcels.
func boxOf(parcels []parcel) (low, high [3]float32) {
	if vectors {
		var corners [2][4]float32
		boxAVX2(&parcels[0].place[0], len(parcels), &corners)
		return [3]float32(corners[0][:]), [3]float32(corners[1][:])
	}
	low, high = parcels[0].place, parcels[0].place
	for j := range parcels {
		for a, x := range &parcels[j].place {
			low[a], high[a] = min(low[a], x), max(high[a], x)
		}
	}
	return low, high
}
