package ingest

import (
	"context"
	"image"
	"math"
	"runtime"

	"golang.org/x/sync/semaphore"
)

// largeImage is the number of pixels from which a decoded image takes a notable share of memory.
const largeImage = 16_000_000

// largeDecodes is shared by all requests, as the memory is.
var largeDecodes = semaphore.NewWeighted(1)

// prints are one picture, upright, at each size that is needed.
type prints struct {
	bySize map[image.Point]*raster
	// grainy is set if the edges of the full image show the noise of a scanner or a camera.
	grainy bool
}

// develop decodes p once, and scales it to each of sizes.
func (p *picture) develop(ctx context.Context, sizes ...image.Point) (*prints, error) {
	if p.stored.X*p.stored.Y >= largeImage {
		if err := largeDecodes.Acquire(ctx, 1); err != nil {
			return nil, err
		}
		defer largeDecodes.Release(1)
		// Otherwise the next image is decoded while this one still waits to be collected.
		defer runtime.GC()
	}
	scan, err := p.decode()
	if err != nil {
		return nil, err
	}
	resamplers := map[image.Point]*resampler{}
	for _, size := range sizes {
		if resamplers[size] == nil {
			resamplers[size] = newResampler(p.stored, p.orientation.turn(size))
		}
	}
	var top, bottom, left, right []float64
	row := make([]pixel, p.stored.X)
	for y := range p.stored.Y {
		scan(y, row)
		for _, s := range resamplers {
			s.add(y, row)
		}
		left, right = append(left, row[0].luma()), append(right, row[len(row)-1].luma())
		if y == 0 {
			top = lumas(row)
		}
	}
	bottom = lumas(row)
	result := &prints{bySize: map[image.Point]*raster{}, grainy: !p.exact && isGrainy(top, bottom, left, right)}
	for size, s := range resamplers {
		result.bySize[size] = p.orientation.apply(s.finish())
	}
	return result, ctx.Err()
}

func lumas(pixels []pixel) []float64 {
	values := make([]float64, len(pixels))
	for i, p := range pixels {
		values[i] = p.luma()
	}
	return values
}

// isGrainy reports whether lines of pixels often turn from a small rise to a small fall. Noise does; a flat
// background, a smooth density and the strokes of a drawing do not.
func isGrainy(lines ...[]float64) bool {
	const smallStep, leastTurns, leastShare = 24 * level, 8, 0.04
	var turns, length int
	for _, line := range lines {
		length += len(line)
		var previous float64
		for i := 1; i < len(line); i++ {
			switch step := line[i] - line[i-1]; {
			case math.Abs(step) > smallStep:
				previous = 0
			case step*previous < 0:
				turns++
				previous = step
			case step != 0:
				previous = step
			}
		}
	}
	return turns >= leastTurns && float64(turns) >= leastShare*float64(length)
}
