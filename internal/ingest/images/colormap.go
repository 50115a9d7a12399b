package images

import (
	"math"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode/picture"
)

// colorMap is the colours by which a plot shows numbers, at even steps from the lowest to the highest.
type colorMap struct {
	name   string
	colors []picture.Pixel
}

// colorMaps has every 15th of the 256 colours of matplotlib's maps.
var colorMaps = []colorMap{
	{"viridis", colorsOf("440154471669472a79433c843c4d8a355d8c2e6c8e287a8e23898d1e978a20a5852eb27c45bf6f64cb5d88d547afdc2ed7e219fde724")},
	{"plasma", colorsOf("0c07862f049549029f6100a67801a88e0ca4a21c9ab42d8dc33e7fd14f71de6064e97257f2854af9993dfdaf31fdc626f8df24eff821")},
	{"inferno", colorsOf("0000030906211d0c45370961500d6c68166e801f6b982765af315bc53d4dd94d3de8612bf37918fa9306fbb014f8cd37f1e968fcfea4")},
	{"magma", colorsOf("00000309071f1a10413010654a107961187f792281912a80a9327cc23a75d9466aec585ff7715bfc8e63feaa74fec689fde1a3fbfcbf")},
	{"cividis", colorsOf("00224d002c6716366f2e416c3f4b6b4e566c5b606e686b71757575838078918c77a09775afa370beb06acebc62dfca56efd846fde737")},
	{"turbo", colorsOf("30123b3f3d9c4666dd448cfd2fb1f319d3cf22eba951f9798bfe4bb6f735dae236f4c43afea12ff8741ce84b0cce2d04a915017a0402")},
	{"hot", colorsOf("0a0000310000590000800000a80000cf0000f60000ff1f00ff4600ff6e00ff9500ffbc00ffe400ffff12ffff4dffff88ffffc3ffffff")},
	{"jet", colorsOf("00007f0000c30000ff0034ff0070ff00acff02e8f432ffc363ff9393ff63c3ff32f4f802ffc000ff8900ff5100ff1a00c300007f0000")},
}

func colorsOf(hex string) (colors []picture.Pixel) {
	for ; hex != ""; hex = hex[6:] {
		rgb, _ := strconv.ParseUint(hex[:6], 16, 24)
		colors = append(colors, picture.Pixel{R: float64(rgb>>16) * picture.Level, G: float64(rgb>>8&0xff) * picture.Level, B: float64(rgb&0xff) * picture.Level, A: picture.White})
	}
	return colors
}

// locate returns the value from 0 to 1 whose colour is nearest to p, and how far that is.
func (m *colorMap) locate(p picture.Pixel) (value, distance float64) {
	least := math.Inf(1)
	for i, from := range m.colors[:len(m.colors)-1] {
		step, offset := m.colors[i+1].Plus(from, -1), p.Plus(from, -1)
		along := min(max(step.Dot(offset)/step.Dot(step), 0), 1)
		if miss := offset.Plus(step, -along); miss.Dot(miss) < least {
			least, value = miss.Dot(miss), (float64(i)+along)/float64(len(m.colors)-1)
		}
	}
	return value, math.Sqrt(least)
}

// findColorMap returns the map along much of whose length the pixels lie, or nil.
func findColorMap(pixels []picture.Pixel) *colorMap {
	const parts, leastParts, leastShare = 16, 8, 0.9
	var best *colorMap
	bestMiss := math.Inf(1)
	for i := range colorMaps {
		m := &colorMaps[i]
		var near, far int
		var miss float64
		reached := map[int]bool{}
		for _, p := range pixels {
			value, distance := m.locate(p)
			if miss += distance; distance > sameCompressedColor {
				if far++; float64(far) > (1-leastShare)*float64(len(pixels)) {
					break
				}
			} else if part := int(value * parts); part > 0 {
				// The lowest colour, which is the background, says little.
				near, reached[part] = near+1, true
			}
		}
		if len(reached) >= leastParts && float64(near) >= leastShare*float64(near+far) && float64(far) <= (1-leastShare)*float64(len(pixels)) && miss < bestMiss {
			best, bestMiss = m, miss
		}
	}
	return best
}

// undo returns the grey image of the numbers that d shows.
func (m *colorMap) undo(d picture.Decoded) picture.Decoded {
	const mostKnown = 1 << 16
	scan, colors, known := d.Row, make([]float64, 4*d.Stored.X), map[picture.Pixel]float64{}
	d.Scanner = picture.Scanner{Grey: true, Opaque: true, Row: func(y int, row []float64) {
		scan(y, colors)
		for x := range row {
			p := picture.PixelAt(colors, x)
			if x > 0 && p == picture.PixelAt(colors, x-1) {
				row[x] = row[x-1]
				continue
			}
			level, ok := known[p]
			if !ok {
				value, _ := m.locate(p)
				if level = math.Round(value*0xff) * picture.Level; len(known) < mostKnown {
					known[p] = level
				}
			}
			row[x] = level
		}
	}}
	return d
}
