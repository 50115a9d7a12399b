package ingest

import "image"

// raster is an image in memory, row by row.
type raster struct {
	size   image.Point
	pixels []pixel
}

func newRaster(size image.Point) *raster {
	return &raster{size: size, pixels: make([]pixel, size.X*size.Y)}
}

// border returns the indices of the outermost pixels.
func (r *raster) border() []int {
	var indices []int
	for i := range r.pixels {
		if x, y := i%r.size.X, i/r.size.X; x == 0 || y == 0 || x == r.size.X-1 || y == r.size.Y-1 {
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
	sums          *raster
	columns, rows []overlap
	narrowed      []pixel
}

func newResampler(source, target image.Point) *resampler {
	return &resampler{
		source: source, sums: newRaster(target), narrowed: make([]pixel, target.X),
		columns: overlaps(source.X, target.X), rows: overlaps(source.Y, target.Y),
	}
}

func (s *resampler) add(y int, row []pixel) {
	if s.source == s.sums.size {
		copy(s.sums.pixels[y*s.source.X:], row)
		return
	}
	var sum pixel
	target := 0
	for _, o := range s.columns {
		if o.target != target {
			s.narrowed[target], sum, target = sum, pixel{}, o.target
		}
		sum = sum.plus(row[o.source], o.length)
	}
	s.narrowed[target] = sum
	for ; len(s.rows) > 0 && s.rows[0].source == y; s.rows = s.rows[1:] {
		sums := s.sums.pixels[s.rows[0].target*s.sums.size.X:]
		for x, p := range s.narrowed {
			sums[x] = sums[x].plus(p, s.rows[0].length)
		}
	}
}

func (s *resampler) finish() *raster {
	if s.source != s.sums.size {
		area := float64(s.source.X * s.source.Y)
		for i, p := range s.sums.pixels {
			s.sums.pixels[i] = pixel{p.r / area, p.g / area, p.b / area, p.a / area}
		}
	}
	return s.sums
}

// orientation is the EXIF tag that says how stored pixels are to be shown. Only 2 to 8 change anything.
type orientation int

func (o orientation) changes() bool    { return 2 <= o && o <= 8 }
func (o orientation) transposes() bool { return 5 <= o && o <= 8 }

func (o orientation) turn(p image.Point) image.Point {
	if o.transposes() {
		return image.Pt(p.Y, p.X)
	}
	return p
}

func (o orientation) apply(stored *raster) *raster {
	if !o.changes() {
		return stored
	}
	shown := newRaster(o.turn(stored.size))
	for i, p := range stored.pixels {
		at := o.turn(image.Pt(i%stored.size.X, i/stored.size.X))
		if o == 2 || o == 3 || o == 6 || o == 7 {
			at.X = shown.size.X - 1 - at.X
		}
		if o == 3 || o == 4 || o == 7 || o == 8 {
			at.Y = shown.size.Y - 1 - at.Y
		}
		shown.pixels[at.Y*shown.size.X+at.X] = p
	}
	return shown
}
