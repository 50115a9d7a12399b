package descent

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// cutBlocks divides points into count blocks of nearby ones, of about equal size. Each cut is across the line between
// two random points, which favours the directions in which they spread most.
func cutBlocks(pool *workpool.Pool, dim int, coords []float64, count, seed int) [][]piece {
	type part struct {
		points []piece
		blocks int
	}
	point := func(p piece) []float64 { return coords[int(p.atom)*dim:][:dim] }
	parts := []part{{make([]piece, len(coords)/dim), count}}
	for j := range parts[0].points {
		parts[0].points[j] = piece{units: 1, atom: int32(j)}
	}
	for len(parts) < count {
		halves := make([]part, 2*len(parts))
		pool.Each(len(parts), func(at int) {
			p := parts[at]
			if p.blocks == 1 {
				halves[2*at] = p
				return
			}
			var random rand.PCG
			random.Seed(uint64(seed), uint64(len(parts)+at))
			first := p.points[below(&random, len(p.points))]
			second := p.points[below(&random, len(p.points))]
			direction := slices.Clone(point(first))
			floats.Sub(direction, point(second))
			for place := range p.points {
				p.points[place].key = floats.Dot(direction, point(p.points[place]))
			}
			// Cuts at the very middle would keep parting the same neighbours.
			third := (p.blocks + 2) / 3
			blocks := third + below(&random, p.blocks+1-2*third)
			split := len(p.points) * blocks / p.blocks
			selectLowest(p.points, int64(split), true)
			halves[2*at] = part{p.points[:split], blocks}
			halves[2*at+1] = part{p.points[split:], p.blocks - blocks}
		})
		parts = slices.DeleteFunc(halves, func(p part) bool { return p.blocks == 0 })
	}
	blocks := make([][]piece, count)
	for at, p := range parts {
		blocks[at] = p.points
	}
	return blocks
}

// below returns a random number from 0 to n−1.
func below(random *rand.PCG, n int) int { return int((random.Uint64() >> 32) * uint64(n) >> 32) }

// selectLowest counts off the given units from the front. It returns the piece at which they end, and how many of them
// lie inside that piece. With byKey it counts from the lowest key up, and moves the pieces with lower keys before that
// one and those with higher keys after it (Hoare's selection).
func selectLowest(pieces []piece, units int64, byKey bool) (at int, inside int64) {
	// Pivots at scattered places keep patterned input, such as pixels in rows, from taking quadratic time.
	scatter := uint64(len(pieces))
	for end := len(pieces); byKey && end-at > 1; {
		scatter = scatter*6364136223846793005 + 1442695040888963407 // Knuth's linear congruential generator
		pivot := pieces[at+int((scatter>>32)*uint64(end-at)>>32)].key
		split, lower := gather(pieces, at, end, pivot)
		if split == at {
			// No key is below the pivot, so those that equal it come next, in any order.
			split, lower = gather(pieces, at, end, math.Nextafter(pivot, math.Inf(1)))
			if lower >= units {
				break
			}
		}
		if lower >= units {
			end = split
		} else {
			at = split
			units -= lower
		}
	}
	for ; pieces[at].units < units; at++ {
		units -= pieces[at].units
	}
	return at, units
}

// gather moves a range's pieces with keys below the pivot to its front. It returns where they end, and their units.
// It has no branch to mispredict.
func gather(pieces []piece, from, to int, pivot float64) (split int, units int64) {
	split = from
	for at := from; at < to; at++ {
		p := pieces[at]
		pieces[at], pieces[split] = pieces[split], p
		var lower int
		if p.key < pivot {
			lower = 1
		}
		split += lower
		units += p.units * int64(lower)
	}
	return split, units
}
