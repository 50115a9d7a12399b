package nearest

import "math"

// Work returns about the nanoseconds of one search, without picks. The filter leaves each leaf about the sites that are
// near its box, which in many dimensions is all of them.
func Work(dim, points, sites int) float64 {
	d, n, m := float64(dim), float64(points), float64(sites)
	tried := min(m, (1+m/n)*8*math.Pow(3, d))
	return n*tried*(d+2)/20 + (n+m)*(20+5*d)
}
