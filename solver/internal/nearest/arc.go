package nearest

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// A search on the globe runs in space, where the date line and the poles are places like any other. The squared arc is
// a convex function of the squared chord, so tangents filter the sites as they do for the Euclidean distance.

const (
	// blur is more than the rounding of two unit vectors can change the angle between them: 45 nm on the globe. Every
	// angle is shortened by it, so that no Least is above the truth.
	blur = 0x1p-47
	// Past this squared chord the arc is too steep in it for tangents.
	farthest     = 3.9
	squaredEarth = ground.EarthRadius * ground.EarthRadius
)

// inSpace returns the cloud of the points' unit vectors.
func (c *Cloud) inSpace(pool *workpool.Pool) *Cloud {
	embedded := c.embedded.Load()
	if embedded == nil {
		// Neighbours on the map are neighbours in space, so the tree's splits serve again.
		embedded = &Cloud{Dim: 3, Coords: ground.Embed(c.Coords, 1), Order: c.Order}
		next := 0
		embedded.index(pool, func(_, _ int) int {
			// The splits are asked for in preorder, as the inner nodes are listed.
			for c.nodes[next].second == 0 {
				next++
			}
			second := c.nodes[next].second
			next++
			return int(c.nodes[second].from)
		})
		c.embedded.Store(embedded)
	}
	return embedded
}

func arcKernels() kernels {
	k := valuer(arcValue).kernels(arcBar, arcLead)
	k.least, k.rank = arcLeast, arcRank
	return k
}

// angle returns that of a chord of the unit sphere, from its square.
func angle(s float64) float64 {
	if s > 1.0/16 {
		return 2 * math.Asin(math.Sqrt(s)/2)
	}
	// The series of 2 asin(c/2). Its next term is below 2⁻⁵⁴ of the first.
	ss := s * s
	low := 1 + s*(1.0/24) + ss*(3.0/640+s*(5.0/7168))
	high := 35.0/294912 + s*(63.0/2883584) + ss*(231.0/54525952+s*(143.0/167772160))
	return math.Sqrt(s) * (low + ss*ss*high)
}

func arcCost(angle float64) float64 {
	if angle <= 0 {
		return 0
	}
	return squaredEarth * angle * angle
}

func arcValue(rows []float64, stride, site, _ int, point []float64, step int) float64 {
	x, y, z := point[0], point[step], point[2*step]
	a, b, c := rows[site], rows[stride+site], rows[2*stride+site]
	if s := (x-a)*(x-a) + (y-b)*(y-b) + (z-c)*(z-c); s <= 2 {
		return arcCost(angle(s)-blur) - rows[3*stride+site]
	}
	// Past a right angle, the chord to the antipode has more digits.
	return arcCost(math.Pi-angle((x+a)*(x+a)+(y+b)*(y+b)+(z+c)*(z+c))-blur) - rows[3*stride+site]
}

// arcFloor sets floors to a little less than a site's value at each packed point of a group. It uses the series of the
// squared arc, whose terms are all positive. That takes no root, and rules out most sites.
func arcFloor(floors *[lanes]float64, rows []float64, stride, site int, packed []float64) {
	const shrunk = squaredEarth * (1 - 0x1p-24)
	a, b, c := rows[site], rows[stride+site], rows[2*stride+site]
	base := -rows[3*stride+site] - squaredEarth*blur*blur*0x1p26
	points := (*[3 * lanes]float64)(packed)
	for lane := range floors {
		x, y, z := points[lane]-a, points[lanes+lane]-b, points[2*lanes+lane]-c
		s := x*x + y*y + z*z
		floors[lane] = base + s*(shrunk+s*(shrunk/12+s*(shrunk/90+s*(shrunk/560+s*(shrunk/3150)))))
	}
}

func arcLeast(rows []float64, stride, count, dim int, packed, least []float64) {
	var floors [lanes]float64
	// The last winner is tried first, so that the floors rule out most others.
	guess := 0
	for first := 0; first < len(least); first += lanes {
		group, best := packed[first*dim:], (*[lanes]float64)(least[first:])
		for lane := range best {
			best[lane] = arcValue(rows, stride, guess, dim, group[lane:], lanes)
		}
		tried := guess
		for site := range count {
			if site == tried {
				continue
			}
			arcFloor(&floors, rows, stride, site, group)
			for lane, floor := range floors {
				if floor < best[lane] {
					if value := arcValue(rows, stride, site, dim, group[lane:], lanes); value < best[lane] {
						best[lane], guess = value, site
					}
				}
			}
		}
	}
}

func arcRank(rows []float64, stride, count, dim int, packed, least []float64, keys []uint64) {
	var floors [lanes]float64
	for site := range count {
		arcFloor(&floors, rows, stride, site, packed)
		for lane, floor := range floors {
			last := keys[(len(Picks{})-1)*lanes+lane]
			ruledOut := floor-least[lane] > math.Float64frombits(last)
			if !ruledOut {
				value := arcValue(rows, stride, site, dim, packed[lane:], lanes)
				insertKey(keys[lane:], value-least[lane], rows[(dim+1)*stride+site])
			}
		}
	}
}

const slopeEnd, squaredRadiusEnd = 3, 7

// arcTangent returns the angle of a squared chord, and the slope there of the cost by that square.
func arcTangent(s float64) (at, slope float64) {
	if s < shortest {
		return 0, squaredEarth
	}
	at = angle(s)
	return at, squaredEarth * at / math.Sqrt(s*(1-s/4))
}

// arcBar also leaves the champion's slope and the box's squared radius in two places of ends that describeBox does not
// use.
func arcBar(w *walker, low, high []float64, list siteList, champion int) (rest, size float64) {
	s := squaredDistance(list.rows, list.stride, champion, 3, w.centre, 1)
	at, slope := arcTangent(min(s, farthest))
	w.ends[slopeEnd] = slope
	w.ends[squaredRadiusEnd] = w.describeBox(low, high, list, champion, 2*slope)
	// The cost lies furthest above its tangent at the nearest or the furthest point.
	chord, radius := math.Sqrt(s), math.Sqrt(w.ends[squaredRadiusEnd])
	for _, end := range [2]float64{max(0, chord-radius), chord + radius} {
		if end*end > farthest {
			return math.Inf(1), 0
		}
		size = arcCost(angle(end*end) + 8*blur)
		rest = max(rest, size-slope*(end*end-s))
	}
	return max(rest, arcCost(at)), 8 * size
}

func arcLead(rows []float64, stride, site int, ends []float64) float64 {
	s := squaredDistance(rows, stride, site, 3, ends, 4)
	at, slope := arcTangent(min(s, farthest))
	cost := arcCost(at-8*blur) + slope*max(0, s-farthest)
	bend := max(0, ends[slopeEnd]-slope) * ends[squaredRadiusEnd]
	return cost - rows[3*stride+site] - tilt(rows, stride, site, ends, 2*slope) - bend
}
