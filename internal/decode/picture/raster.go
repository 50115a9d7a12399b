package picture

import (
	"context"
	"image"
	"runtime"
	"slices"

	"golang.org/x/sync/semaphore"
	"gonum.org/v1/gonum/floats"
)

// Decoded images take turns once they have more than so many pixels together, in all requests: they share the memory.
const mostDecodedPixels = 32_000_000

var decodedPixels = semaphore.NewWeighted(mostDecodedPixels)

// Decoded is a picture whose pixels are in memory.
type Decoded struct {
	*Picture
	Scanner
}

// Use decodes p for as long as use runs.
func (p *Picture) Use(ctx context.Context, use func(Decoded) error) error {
	pixels := int64(min(p.Stored.X*p.Stored.Y, mostDecodedPixels))
	if err := decodedPixels.Acquire(ctx, pixels); err != nil {
		return err
	}
	defer decodedPixels.Release(pixels)
	if 2*pixels >= mostDecodedPixels {
		// Otherwise the next image is decoded while this one still waits to be collected.
		defer runtime.GC()
	}
	scan, err := p.Decode()
	if err != nil {
		return err
	}
	return use(Decoded{p, scan})
}

// Raster is an upright image, row by row.
type Raster[T any] struct {
	Size   image.Point
	Pixels []T
}

// Border returns the indices of the outermost pixels.
func (r Raster[T]) Border() []int {
	var indices []int
	for y := range r.Size.Y {
		step := max(1, r.Size.X-1)
		if y == 0 || y == r.Size.Y-1 {
			step = 1
		}
		for x := 0; x < r.Size.X; x += step {
			indices = append(indices, y*r.Size.X+x)
		}
	}
	return indices
}

// Row shares r's memory.
func (r Raster[T]) Row(y int) []T { return r.Pixels[y*r.Size.X:][:r.Size.X] }

// Crop copies a part of r.
func (r Raster[T]) Crop(box image.Rectangle) Raster[T] {
	part := Raster[T]{box.Size(), make([]T, 0, box.Dx()*box.Dy())}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		part.Pixels = append(part.Pixels, r.Row(y)[box.Min.X:box.Max.X]...)
	}
	return part
}

// Colors scales the image to a size.
func (d Decoded) Colors(size image.Point) Raster[Pixel] {
	pixels := make([]Pixel, size.X*size.Y)
	if d.Grey {
		for i, value := range d.Brightness(size).Pixels {
			pixels[i] = Grey(value)
		}
		return Raster[Pixel]{size, pixels}
	}
	values := resample(d.Stored, d.Orientation.turn(size), 4, d.Row)
	for i := range pixels {
		pixels[i] = PixelAt(values, i)
	}
	return upright(d.Orientation, size, pixels)
}

// Brightness scales the image's luma, as it is over black, to a size.
func (d Decoded) Brightness(size image.Point) Raster[float64] {
	return upright(d.Orientation, size, resample(d.Stored, d.Orientation.turn(size), 1, d.lumas()))
}

// Opacity scales the image's alpha to a size. It must not be Grey.
func (d Decoded) Opacity(size image.Point) Raster[float64] {
	colors := make([]float64, 4*d.Stored.X)
	values := resample(d.Stored, d.Orientation.turn(size), 1, func(y int, row []float64) {
		d.Row(y, colors)
		for x := range row {
			row[x] = colors[4*x+3]
		}
	})
	return upright(d.Orientation, size, values)
}

func (d Decoded) lumas() func(y int, row []float64) {
	if d.Grey {
		return d.Row
	}
	colors := make([]float64, 4*d.Stored.X)
	return func(y int, row []float64) {
		d.Row(y, colors)
		for x := range row {
			row[x] = PixelAt(colors, x).Luma()
		}
	}
}

// Edges returns the brightnesses along the four sides of the image at its full size. Of a tall one it takes some of
// the rows.
func (d Decoded) Edges() [][]float64 {
	const mostRows = 256
	scan := d.lumas()
	row := make([]float64, d.Stored.X)
	var left, right []float64
	for y := 0; y < d.Stored.Y; y += 1 + (d.Stored.Y-1)/mostRows {
		scan(y, row)
		left, right = append(left, row[0]), append(right, row[len(row)-1])
	}
	scan(0, row)
	top := slices.Clone(row)
	scan(d.Stored.Y-1, row)
	return [][]float64{top, row, left, right}
}

// overlap is the length that a source pixel shares with a target pixel. To keep lengths whole, a source pixel is as
// long as there are target pixels, and a target pixel as long as there are source pixels.
type overlap struct {
	source, target int
	length         float64
}

func overlaps(sources, targets int) []overlap {
	var all []overlap
	for source := range sources {
		from, to := source*targets, (source+1)*targets
		for target := from / sources; target*sources < to; target++ {
			length := min(to, (target+1)*sources) - max(from, target*sources)
			all = append(all, overlap{source, target, float64(length)})
		}
	}
	return all
}

// resample scales an image of so many channels by exact area averages, which keep its mass where it was.
func resample(source, target image.Point, channels int, scan func(y int, row []float64)) []float64 {
	values := make([]float64, target.X*target.Y*channels)
	width := target.X * channels
	if source == target {
		for y := range source.Y {
			scan(y, values[y*width:][:width])
		}
		return values
	}
	row, sums := make([]float64, source.X*channels), make([]float64, source.X*channels)
	rows, columns := overlaps(source.Y, target.Y), overlaps(source.X, target.X)
	for k, o := range rows {
		if k == 0 || o.source != rows[k-1].source {
			scan(o.source, row)
		}
		floats.AddScaled(sums, o.length, row)
		if k+1 < len(rows) && rows[k+1].target == o.target {
			continue
		}
		out := values[o.target*width:][:width]
		for _, column := range columns {
			for c := range channels {
				out[column.target*channels+c] += column.length * sums[column.source*channels+c]
			}
		}
		for i := range out {
			out[i] /= float64(source.X * source.Y)
		}
		clear(sums)
	}
	return values
}

// orientation is the EXIF tag that says how stored pixels are to be shown. Only 2 to 8 change anything.
type orientation int

func (o orientation) Changes() bool    { return 2 <= o && o <= 8 }
func (o orientation) mirrorsX() bool   { return o == 2 || o == 3 || o == 6 || o == 7 }
func (o orientation) mirrorsY() bool   { return o == 3 || o == 4 || o == 7 || o == 8 }
func (o orientation) transposes() bool { return 5 <= o && o <= 8 }

func (o orientation) turn(p image.Point) image.Point {
	if o.transposes() {
		return image.Pt(p.Y, p.X)
	}
	return p
}

// upright turns stored pixels into an image of the size that is shown.
func upright[T any](o orientation, size image.Point, stored []T) Raster[T] {
	if !o.Changes() {
		return Raster[T]{size, stored}
	}
	shown := make([]T, len(stored))
	width := o.turn(size).X
	for i, p := range stored {
		at := o.turn(image.Pt(i%width, i/width))
		if o.mirrorsX() {
			at.X = size.X - 1 - at.X
		}
		if o.mirrorsY() {
			at.Y = size.Y - 1 - at.Y
		}
		shown[at.Y*size.X+at.X] = p
	}
	return Raster[T]{size, shown}
}
