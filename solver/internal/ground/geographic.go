package ground

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

// EarthRadius is the mean radius in km.
const EarthRadius = 6371.0088

const radian = math.Pi / 180

// Geographic is the squared great-circle distance in km, between points of latitude and longitude in degrees. No two
// points are further apart on a sphere than a tangent plane shows them, so the discretisation error and the pairs'
// bound of W2 hold here too.
var Geographic = &Cost{
	Name: "geographic", Between: squaredArc, Kernel: Arcs, centre: sphericalMean, Spherical: true, PairShare: product,
	DiscretisationError: func(reach []float64) float64 {
		return squaredLength(reach) * (EarthRadius * radian) * (EarthRadius * radian)
	},
}

// squaredArc uses the haversine formula, and past a right angle that of the antipode, so that every distance keeps its
// digits.
func squaredArc(a, b []float64) float64 {
	east := eastward(a[1], b[1])
	north, across := math.Sin((a[0]-b[0])*(radian/2)), math.Sin(east*(radian/2))
	parallels := Parallel(a[0]) * Parallel(b[0])
	var arc float64
	if haversine := north*north + parallels*across*across; haversine <= 0.5 {
		arc = 2 * math.Asin(math.Sqrt(haversine))
	} else {
		north, across = math.Sin((a[0]+b[0])*(radian/2)), Parallel(east/2)
		arc = math.Pi - 2*math.Asin(math.Sqrt(north*north+parallels*across*across))
	}
	return (EarthRadius * arc) * (EarthRadius * arc)
}

// Parallel returns the radius of the unit sphere's circle of latitude. It is exactly 0 at the poles.
func Parallel(latitude float64) float64 { return math.Sin((90 - math.Abs(latitude)) * radian) }

// eastward returns a − b, from −180 to 180. It takes the turns off first, which is exact.
func eastward(a, b float64) float64 {
	a, b = wrapped(a), wrapped(b)
	switch {
	case a-b > 180:
		return (a - 180) - (b + 180)
	case a-b < -180:
		return (a + 180) - (b - 180)
	}
	return a - b
}

func wrapped(longitude float64) float64 {
	if longitude > 180 {
		return longitude - 360
	}
	return longitude
}

// OnSphere returns a point's unit vector.
func OnSphere(point []float64) r3.Vec {
	sin, cos := math.Sincos(wrapped(point[1]) * radian)
	radius := Parallel(point[0])
	return r3.Vec{X: radius * cos, Y: radius * sin, Z: math.Sin(point[0] * radian)}
}

// Embed returns the points, which are listed one after another, in space: on a sphere of the given radius.
func Embed(coords []float64, radius float64) []float64 {
	embedded := make([]float64, 0, len(coords)/2*3)
	for point := range slices.Chunk(coords, 2) {
		v := OnSphere(point)
		embedded = append(embedded, radius*v.X, radius*v.Y, radius*v.Z)
	}
	return embedded
}

// sphericalMean descends from the mean in space. Points all over the globe may give the cost several minima, so unless
// the first is proven to be the least, it starts from some of the points too.
func sphericalMean(c *Centrer, centre []float64, points [][]float64, weights []float64) {
	const mostStarts = 8
	heaviest := points[floats.MaxIdx(weights)]
	s := sphere{c.numbers(3 * len(points)), weights, floats.Sum(weights)}
	var sum r3.Vec
	// alone says that all the weight is at one point, and eastOnly that longitudes run from 0 to 360.
	alone, eastOnly := true, false
	for at, point := range points {
		v := OnSphere(point)
		s.vectors[3*at], s.vectors[3*at+1], s.vectors[3*at+2] = v.X, v.Y, v.Z
		sum = r3.Add(sum, r3.Scale(weights[at]/s.total, v))
		alone = alone && (weights[at] == 0 || slices.Equal(point, heaviest))
		eastOnly = eastOnly || point[1] > 180
	}
	c.Excess = 0
	copy(centre, heaviest)
	if alone {
		return
	}
	if r3.Norm(sum) < 1e-6 {
		sum = OnSphere(heaviest)
	}
	best := s.descend(r3.Unit(sum))
	stride := 1 + len(points)/mostStarts
	for at := 0; at < len(points) && best.inDoubt(); at += stride {
		if other := s.descend(s.vector(at)); other.cost < best.cost {
			best = other
		}
	}
	// The last term is for the rounding of vectors and of degrees.
	c.Excess = EarthRadius * EarthRadius * (best.excess + 0x1p-44*(math.Sqrt(best.cost)+0x1p-44))
	centre[0] = math.Atan2(best.Z, math.Hypot(best.X, best.Y)) / radian
	centre[1] = math.Atan2(best.Y, best.X) / radian
	if eastOnly && centre[1] < 0 {
		centre[1] += 360
	}
}

// sphere is weighted unit vectors.
type sphere struct {
	vectors, weights []float64
	total            float64
}

func (s sphere) vector(at int) r3.Vec {
	return r3.Vec{X: s.vectors[3*at], Y: s.vectors[3*at+1], Z: s.vectors[3*at+2]}
}

// minimum is where a descent ended. Before its last step it had the cost, which was at most excess above the least.
type minimum struct {
	r3.Vec
	cost, excess float64
}

// inDoubt reports whether another minimum may be noticeably lower.
func (m minimum) inDoubt() bool { return m.excess > 1e-6*m.cost+0x1p-90 }

// descend moves to the mean of the points as the tangent plane shows them, until that stands still (Karcher's mean). No
// step goes uphill. A squared angle θ² is convex in the scalar product, so the cost is convex in space, and its tangent
// plane there bounds it on all of the sphere.
func (s sphere) descend(v r3.Vec) (end minimum) {
	const steps, still = 100, 1e-9
	for range steps {
		var pull r3.Vec
		var cost, outward float64
		for at, weight := range s.weights {
			offset := r3.Sub(s.vector(at), v)
			drop := r3.Dot(offset, v)
			tangent := r3.Sub(offset, r3.Scale(drop, v))
			sin := math.Sqrt(r3.Norm2(tangent))
			angle, slope := math.Atan2(sin, 1+drop), 1.0
			weight /= s.total
			if atAntipode := sin < 1e-12 && drop < -1; atAntipode {
				pull = r3.Add(pull, r3.Scale(weight*angle, anyTangent(v))) // Every way leads there.
				sin = 1e-12
				tangent = r3.Vec{}
			}
			if sin > 0 {
				slope = angle / sin
			}
			pull = r3.Add(pull, r3.Scale(weight*slope, tangent))
			cost += weight * angle * angle
			outward += weight * slope * (1 + drop)
		}
		size := math.Sqrt(r3.Norm2(pull))
		if size > 0 {
			sin, cos := math.Sincos(size)
			v = r3.Unit(r3.Add(r3.Scale(cos, v), r3.Scale(sin/size, pull)))
		}
		end = minimum{Vec: v, cost: cost, excess: cost}
		if outward > 1e-6 {
			end.excess = min(cost, size*size/outward)
		}
		// The next step would be shorter by about the square of the angles.
		standsStill := size*min(1, cost) <= still*math.Sqrt(cost)
		noBetterProof := outward <= 1e-6 || end.excess <= still*cost || size < 0x1p-50
		if standsStill && noBetterProof {
			break
		}
	}
	return end
}

func anyTangent(v r3.Vec) r3.Vec {
	if math.Abs(v.Z) < 0.5 {
		return r3.Unit(r3.Cross(r3.Vec{Z: 1}, v))
	}
	return r3.Unit(r3.Cross(r3.Vec{X: 1}, v))
}
