package picture

import "math"

// Channels run from 0 to white. They are whole numbers in a decoded image, so that sums of them are exact and a
// flat background is still flat after averaging.
const (
	White = 0xffff
	// Level is one step of an 8-bit channel.
	Level = 0x101
)

// Pixel holds colours that are premultiplied by a.
type Pixel struct{ R, G, B, A float64 }

// Grey returns an opaque pixel.
func Grey(value float64) Pixel { return Pixel{value, value, value, White} }

// Plus returns p + weight × q.
func (p Pixel) Plus(q Pixel, weight float64) Pixel {
	return Pixel{p.R + weight*q.R, p.G + weight*q.G, p.B + weight*q.B, p.A + weight*q.A}
}

// Luma is that of ITU-R BT.601, written so that a grey pixel gives its own value exactly.
func (p Pixel) Luma() float64 { return p.G + 0.299*(p.R-p.G) + 0.114*(p.B-p.G) }

// OverWhite returns p as it looks on a white background.
func (p Pixel) OverWhite() Pixel {
	showing := White - p.A
	return Pixel{p.R + showing, p.G + showing, p.B + showing, White}
}

// Distance is the largest difference in one channel.
func (p Pixel) Distance(q Pixel) float64 {
	return max(math.Abs(p.R-q.R), math.Abs(p.G-q.G), math.Abs(p.B-q.B))
}

// Dot is the inner product of the colours.
func (p Pixel) Dot(q Pixel) float64 { return p.R*q.R + p.G*q.G + p.B*q.B }

// Tint is what is left of a colour without its grey.
func (p Pixel) Tint() Pixel { return p.Plus(Grey(p.Luma()), -1) }

// DistanceToBlend measures how far p lies from the line through two different colours.
func (p Pixel) DistanceToBlend(from, to Pixel) float64 {
	d, e := to.Plus(from, -1), p.Plus(from, -1)
	return p.Distance(from.Plus(d, d.Dot(e)/d.Dot(d)))
}
