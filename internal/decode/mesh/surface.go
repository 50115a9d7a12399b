package mesh

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/barycenter/barycenter/internal/decode"
)

// Sample returns the coordinates of n points on the faces, given those of the vertices in two or three dimensions.
// The faces are laid end to end and cut into n stretches of equal area, and each stretch gets a uniform point. That
// is uniform by area, and more even than n independent points.
func (m *Mesh) Sample(
	ctx context.Context, vertices []float64, n int, seed uint64,
) (coords []float64, faces int, err error) {
	dim := len(m.Axes)
	if dim != 2 && dim != 3 {
		return nil, 0, decode.Invalid("faces in %s cannot be sampled; leave out surface_points",
			decode.Count(dim, "dimension")).SettledBy("surface_points")
	}
	var total float64
	faces, err = m.triangles(ctx, vertices, func(t r3.Triangle) { total += area(t) })
	if err != nil {
		return nil, 0, err
	}
	if !(total > 0 && total <= math.MaxFloat64) {
		return nil, 0, decode.Invalid("the faces have an area of %g; leave out surface_points to take the vertices",
			total).SettledBy("surface_points")
	}
	random := rand.New(rand.NewPCG(seed, 0))
	coords = make([]float64, 0, n*dim)
	// Both walks add the same areas in the same order, so the last triangle with an area reaches total exactly.
	covered := 0.0
	next := random.Float64() / float64(n) * total
	_, err = m.triangles(ctx, vertices, func(t r3.Triangle) {
		covered += area(t)
		for len(coords) < n*dim && next <= covered && covered > 0 {
			u, v := random.Float64(), random.Float64()
			if u+v > 1 {
				u, v = 1-u, 1-v
			}
			alongFirst, alongSecond := r3.Scale(u, r3.Sub(t[1], t[0])), r3.Scale(v, r3.Sub(t[2], t[0]))
			p := r3.Add(t[0], r3.Add(alongFirst, alongSecond))
			coords = append(coords, []float64{p.X, p.Y, p.Z}[:dim]...)
			next = (float64(len(coords)/dim) + random.Float64()) / float64(n) * total
		}
	})
	return coords, faces, err
}

func area(t r3.Triangle) float64 { return r3.Norm(normal(t[0], t[1], t[2])) / 2 }

// normal has twice the triangle's area as its length.
func normal(a, b, c r3.Vec) r3.Vec { return r3.Cross(r3.Sub(b, a), r3.Sub(c, a)) }

// triangles cuts each face into triangles, and counts the faces.
func (m *Mesh) triangles(ctx context.Context, vertices []float64, visit func(r3.Triangle)) (faces int, err error) {
	const facesPerCheck = 4096
	dim := len(m.Axes)
	cutter := cutter{visit: visit}
	var polygon []r3.Vec
	err = m.Faces(func(corners []int) error {
		polygon = polygon[:0]
		for _, corner := range corners {
			if corner < 0 || corner >= len(vertices)/dim {
				return decode.Invalid("face %d has a corner that is none of the %s; save the mesh again", faces,
					decode.Count(len(vertices)/dim, "vertex"))
			}
			var p [3]float64
			copy(p[:], vertices[corner*dim:][:dim])
			polygon = append(polygon, r3.Vec{X: p[0], Y: p[1], Z: p[2]})
		}
		faces++
		if faces%facesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		return cutter.cut(polygon)
	})
	return faces, err
}

// mostEarTests bounds the time for a mesh's concave faces, which grows faster than their size, to about a second.
const mostEarTests = 100_000_000

// cutter cuts polygons into triangles.
type cutter struct {
	visit    func(r3.Triangle)
	earTests int
}

// cut makes a fan of triangles from the first corner. If a part of that would lie outside the polygon, it cuts off ears
// instead: corners whose triangle with their two neighbours lies inside.
func (c *cutter) cut(polygon []r3.Vec) error {
	var up r3.Vec
	for i := 2; i < len(polygon); i++ {
		up = r3.Add(up, normal(polygon[0], polygon[i-1], polygon[i]))
	}
	fans := true
	for i := 2; i < len(polygon); i++ {
		fans = fans && turn(up, polygon[0], polygon[i-1], polygon[i]) >= 0
	}
	// A polygon that crosses itself may run out of ears.
	i, misses := 0, 0
	for !fans && len(polygon) > 3 && misses < len(polygon) {
		i %= len(polygon)
		c.earTests += len(polygon)
		if c.earTests > mostEarTests {
			return decode.TooLarge("the concave faces have too many corners; save the mesh as triangles")
		}
		ear := r3.Triangle{polygon[(i+len(polygon)-1)%len(polygon)], polygon[i], polygon[(i+1)%len(polygon)]}
		if !isEar(up, ear, polygon) {
			i++
			misses++
			continue
		}
		c.visit(ear)
		polygon = slices.Delete(polygon, i, i+1)
		misses = 0
	}
	for i := 2; i < len(polygon); i++ {
		c.visit(r3.Triangle{polygon[0], polygon[i-1], polygon[i]})
	}
	return nil
}

// turn is positive where a, b and c run counterclockwise about up.
func turn(up, a, b, c r3.Vec) float64 { return r3.Dot(up, normal(a, b, c)) }

// isEar reports whether a corner is flat, or convex with no other corner in its triangle.
func isEar(up r3.Vec, t r3.Triangle, polygon []r3.Vec) bool {
	if bend := turn(up, t[0], t[1], t[2]); bend <= 0 {
		return bend == 0
	}
	return !slices.ContainsFunc(polygon, func(p r3.Vec) bool {
		isInside := turn(up, t[2], t[0], p) >= 0 && turn(up, t[0], t[1], p) >= 0 && turn(up, t[1], t[2], p) >= 0
		return isInside && !slices.Contains(t[:], p)
	})
}
