package picture

import (
	"context"
	"image"
	"runtime"

	"golang.org/x/sync/semaphore"
)

// largeImage is the number of pixels from which a decoded image takes a notable share of memory.
const largeImage = 16_000_000

// largeDecodes is shared by all requests, as the memory is.
var largeDecodes = semaphore.NewWeighted(1)

// Scaled is one picture, upright, at each size that is needed.
type Scaled struct {
	BySize map[image.Point]*Raster
	// Edges are the brightnesses along the four sides of the full image.
	Edges [4][]float64
}

// Scale decodes p once, and scales it to each of sizes.
func (p *Picture) Scale(ctx context.Context, sizes ...image.Point) (*Scaled, error) {
	if p.Stored.X*p.Stored.Y >= largeImage {
		if err := largeDecodes.Acquire(ctx, 1); err != nil {
			return nil, err
		}
		defer largeDecodes.Release(1)
		// Otherwise the next image is decoded while this one still waits to be collected.
		defer runtime.GC()
	}
	scan, err := p.Decode()
	if err != nil {
		return nil, err
	}
	resamplers := map[image.Point]*resampler{}
	for _, size := range sizes {
		if resamplers[size] == nil {
			resamplers[size] = newResampler(p.Stored, p.Orientation.turn(size))
		}
	}
	var top, left, right []float64
	row := make([]Pixel, p.Stored.X)
	for y := range p.Stored.Y {
		scan(y, row)
		for _, s := range resamplers {
			s.add(y, row)
		}
		left, right = append(left, row[0].Luma()), append(right, row[len(row)-1].Luma())
		if y == 0 {
			top = lumas(row)
		}
	}
	result := &Scaled{BySize: map[image.Point]*Raster{}, Edges: [4][]float64{top, lumas(row), left, right}}
	for size, s := range resamplers {
		result.BySize[size] = p.Orientation.apply(s.finish())
	}
	return result, ctx.Err()
}

func lumas(pixels []Pixel) []float64 {
	values := make([]float64, len(pixels))
	for i, p := range pixels {
		values[i] = p.Luma()
	}
	return values
}

// Raster is an image in memory, row by row.
type Raster struct {
	Size   image.Point
	Pixels []Pixel
}

func newRaster(size image.Point) *Raster {
	return &Raster{Size: size, Pixels: make([]Pixel, size.X*size.Y)}
}

// Border returns the indices of the outermost pixels.
func (r *Raster) Border() []int {
	var indices []int
	for i := range r.Pixels {
		if x, y := i%r.Size.X, i/r.Size.X; x == 0 || y == 0 || x == r.Size.X-1 || y == r.Size.Y-1 {
			indices = append(indices, i)
		}
	}
	return indices
}

// overlap is the length that a source pixel shares with a target pixel, where a source pixel's length is the
// number of target pixels, and the other way round.
type overlap struct {
	source, target int
	length         float64
}

func overlaps(sources, targets int) []overlap {
	var all []overlap
	for source := range sources {
		from, to := source*targets, (source+1)*targets
		for target := from / sources; target*sources < to; target++ {
			all = append(all, overlap{source, target, float64(min(to, (target+1)*sources) - max(from, target*sources))})
		}
	}
	return all
}

// resampler scales an image by exact area averages, which keep its mass where it was. It takes one row at a time.
type resampler struct {
	source        image.Point
	sums          *Raster
	columns, rows []overlap
	narrowed      []Pixel
}

func newResampler(source, target image.Point) *resampler {
	return &resampler{
		source: source, sums: newRaster(target), narrowed: make([]Pixel, target.X),
		columns: overlaps(source.X, target.X), rows: overlaps(source.Y, target.Y),
	}
}

func (s *resampler) add(y int, row []Pixel) {
	if s.source == s.sums.Size {
		copy(s.sums.Pixels[y*s.source.X:], row)
		return
	}
	var sum Pixel
	target := 0
	for _, o := range s.columns {
		if o.target != target {
			s.narrowed[target], sum, target = sum, Pixel{}, o.target
		}
		sum = sum.Plus(row[o.source], o.length)
	}
	s.narrowed[target] = sum
	for ; len(s.rows) > 0 && s.rows[0].source == y; s.rows = s.rows[1:] {
		sums := s.sums.Pixels[s.rows[0].target*s.sums.Size.X:]
		for x, p := range s.narrowed {
			sums[x] = sums[x].Plus(p, s.rows[0].length)
		}
	}
}

func (s *resampler) finish() *Raster {
	if s.source != s.sums.Size {
		area := float64(s.source.X * s.source.Y)
		for i, p := range s.sums.Pixels {
			s.sums.Pixels[i] = Pixel{p.R / area, p.G / area, p.B / area, p.A / area}
		}
	}
	return s.sums
}

// orientation is the EXIF tag that says how stored pixels are to be shown. Only 2 to 8 change anything.
type orientation int

func (o orientation) Changes() bool    { return 2 <= o && o <= 8 }
func (o orientation) transposes() bool { return 5 <= o && o <= 8 }

func (o orientation) turn(p image.Point) image.Point {
	if o.transposes() {
		return image.Pt(p.Y, p.X)
	}
	return p
}

func (o orientation) apply(stored *Raster) *Raster {
	if !o.Changes() {
		return stored
	}
	shown := newRaster(o.turn(stored.Size))
	for i, p := range stored.Pixels {
		at := o.turn(image.Pt(i%stored.Size.X, i/stored.Size.X))
		if o == 2 || o == 3 || o == 6 || o == 7 {
			at.X = shown.Size.X - 1 - at.X
		}
		if o == 3 || o == 4 || o == 7 || o == 8 {
			at.Y = shown.Size.Y - 1 - at.Y
		}
		shown.Pixels[at.Y*shown.Size.X+at.X] = p
	}
	return shown
}
