package demo

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

// figure reports whether a point of the unit square, with y downwards, is inked.
type figure func(r2.Vec) bool

// drawing is an image that is yet to be encoded.
type drawing struct {
	name  string
	image image.Image
}

// subsamples is the number of samples along a pixel's side that smooth an edge.
const subsamples = 4

// samplePixel calls visit at evenly spread points of the pixel in column x and row y.
func samplePixel(x, y, side int, visit func(r2.Vec)) {
	for i := range subsamples {
		for j := range subsamples {
			at := r2.Vec{X: float64(x) + (float64(i)+0.5)/subsamples, Y: float64(y) + (float64(j)+0.5)/subsamples}
			visit(r2.Scale(1/float64(side), at))
		}
	}
}

// draw paints f white on black. Only the pixels beside an edge are sampled finely.
func (f figure) draw(side int) *image.Gray {
	inked := make([]bool, side*side)
	for i := range inked {
		middle := r2.Vec{X: float64(i%side) + 0.5, Y: float64(i/side) + 0.5}
		inked[i] = f(r2.Scale(1/float64(side), middle))
	}
	img := image.NewGray(image.Rect(0, 0, side, side))
	for i, inside := range inked {
		differs := func(step int) bool {
			neighbour := min(max(i+step, 0), len(inked)-1)
			return inked[neighbour] != inside
		}
		isAtEdge := differs(-1) || differs(1) || differs(-side) || differs(side)
		if isAtEdge {
			img.Pix[i] = f.coverage(i%side, i/side, side)
		} else if inside {
			img.Pix[i] = 0xff
		}
	}
	return img
}

// coverage is the share of a pixel that is inked, from 0 to 255.
func (f figure) coverage(x, y, side int) uint8 {
	covered := 0.0
	samplePixel(x, y, side, func(p r2.Vec) {
		if f(p) {
			covered++
		}
	})
	return uint8(covered * 0xff / (subsamples * subsamples))
}

// placed returns f, which is given around the origin with radius 1, turned, scaled and moved.
func (f figure) placed(centre r2.Vec, radius, angle float64) figure {
	return func(p r2.Vec) bool {
		p = r2.Scale(1/radius, r2.Sub(p, centre))
		return f(r2.Rotate(p, -angle, r2.Vec{}))
	}
}

func polar(radius, angle float64) r2.Vec {
	return r2.Vec{X: radius * math.Cos(angle), Y: radius * math.Sin(angle)}
}

// dice draws a demo's inputs from its seed.
type dice struct{ *rand.Rand }

func (s settings) dice() dice { return dice{rand.New(rand.NewPCG(uint64(s["seed"]), 0))} }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func pngFiles(drawings []drawing) (ingest.Source, error) {
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	var source ingest.Source
	for _, d := range drawings {
		var file bytes.Buffer
		if err := encoder.Encode(&file, d.image); err != nil {
			return source, err
		}
		source.Files = append(source.Files, ingest.Bytes(d.name+".png", file.Bytes()))
	}
	return source, nil
}

func imageRequest(name string, drawings []drawing) (task.Request, error) {
	inputs, err := pngFiles(drawings)
	return task.Request{Options: task.Options{Name: name}, Inputs: inputs}, err
}
