package nearest

import "math"

// The Euclidean distance is no sum over axes, but it is convex. Over a box, each site's cost lies above its tangent
// plane at the centre, and the champion's lies little above its own.

// shortest stands in for a lesser distance, where a slope is divided by one.
const shortest = 1e-150

func rootValue(rows []float64, stride, site, dim int, point []float64, step int) float64 {
	return math.Sqrt(squaredDistance(rows, stride, site, dim, point, step)) - rows[dim*stride+site]
}

func squaredDistance(rows []float64, stride, site, dim int, point []float64, step int) (sum float64) {
	for axis := range dim {
		difference := point[axis*step] - rows[axis*stride+site]
		sum += difference * difference
	}
	return sum
}

// describeBox gives each axis the box's centre, its reach from there, and the champion's offset times a factor. It
// returns the square of the box's radius.
func (w *walker) describeBox(low, high []float64, list siteList, champion int, factor float64) (squaredRadius float64) {
	for axis, centre := range w.centre {
		ends := w.ends[4*axis:][:4]
		ends[0] = centre
		ends[1] = max(centre-low[axis], high[axis]-centre)
		ends[2] = factor * (centre - list.rows[axis*list.stride+champion])
		squaredRadius += ends[1] * ends[1]
	}
	return squaredRadius
}

// tilt returns the most by which a site's tangent plane falls against the champion's, from the centre of the box.
func tilt(rows []float64, stride, site int, ends []float64, factor float64) (sum float64) {
	for axis := range len(ends) / 4 {
		end := ends[4*axis:][:4]
		sum += math.Abs(factor*(end[0]-rows[axis*stride+site])-end[2]) * end[1]
	}
	return sum
}

func rootBar(w *walker, low, high []float64, list siteList, champion int) (rest, size float64) {
	d := math.Sqrt(squaredDistance(list.rows, list.stride, champion, len(low), w.centre, 1))
	radius := math.Sqrt(w.describeBox(low, high, list, champion, 1/max(d, shortest)))
	return d + radius*min(2, radius/max(2*d, shortest)), 2 * (d + 2*radius)
}

func rootLead(rows []float64, stride, site int, ends []float64) float64 {
	dim := len(ends) / 4
	d := math.Sqrt(squaredDistance(rows, stride, site, dim, ends, 4))
	return d - rows[dim*stride+site] - tilt(rows, stride, site, ends, 1/max(d, shortest))
}
