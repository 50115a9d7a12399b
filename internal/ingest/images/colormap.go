package images

import (
	"math"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode/picture"
)

// colorMap is the colours by which a plot shows numbers, at even steps from the lowest to the highest.
type colorMap struct {
	name   string
	colors []picture.Pixel
}

// colorMaps has every 15th of the 256 colours of matplotlib's maps.
var colorMaps = []colorMap{
	{"viridis", colorsOf(`
		440154 471669 472a79 433c84 3c4d8a 355d8c 2e6c8e 287a8e 23898d
		1e978a 20a585 2eb27c 45bf6f 64cb5d 88d547 afdc2e d7e219 fde724`)},
	{"plasma", colorsOf(`
		0c0786 2f0495 49029f 6100a6 7801a8 8e0ca4 a21c9a b42d8d c33e7f
		d14f71 de6064 e97257 f2854a f9993d fdaf31 fdc626 f8df24 eff821`)},
	{"inferno", colorsOf(`
		000003 090621 1d0c45 370961 500d6c 68166e 801f6b 982765 af315b
		c53d4d d94d3d e8612b f37918 fa9306 fbb014 f8cd37 f1e968 fcfea4`)},
	{"magma", colorsOf(`
		000003 09071f 1a1041 301065 4a1079 61187f 792281 912a80 a9327c
		c23a75 d9466a ec585f f7715b fc8e63 feaa74 fec689 fde1a3 fbfcbf`)},
	{"cividis", colorsOf(`
		00224d 002c67 16366f 2e416c 3f4b6b 4e566c 5b606e 686b71 757575
		838078 918c77 a09775 afa370 beb06a cebc62 dfca56 efd846 fde737`)},
	{"turbo", colorsOf(`
		30123b 3f3d9c 4666dd 448cfd 2fb1f3 19d3cf 22eba9 51f979 8bfe4b
		b6f735 dae236 f4c43a fea12f f8741c e84b0c ce2d04 a91501 7a0402`)},
	{"hot", colorsOf(`
		0a0000 310000 590000 800000 a80000 cf0000 f60000 ff1f00 ff4600
		ff6e00 ff9500 ffbc00 ffe400 ffff12 ffff4d ffff88 ffffc3 ffffff`)},
	{"jet", colorsOf(`
		00007f 0000c3 0000ff 0034ff 0070ff 00acff 02e8f4 32ffc3 63ff93
		93ff63 c3ff32 f4f802 ffc000 ff8900 ff5100 ff1a00 c30000 7f0000`)},
}

func colorsOf(hex string) (colors []picture.Pixel) {
	for code := range strings.FieldsSeq(hex) {
		rgb, _ := strconv.ParseUint(code, 16, 24) // The table above is valid.
		colors = append(colors, picture.Pixel{
			R: float64(rgb>>16) * picture.Level,
			G: float64(rgb>>8&0xff) * picture.Level,
			B: float64(rgb&0xff) * picture.Level,
			A: picture.White,
		})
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
			least = miss.Dot(miss)
			value = (float64(i) + along) / float64(len(m.colors)-1)
		}
	}
	return value, math.Sqrt(least)
}

// findColorMap returns the nearest of the maps that the pixels fit, or nil.
func findColorMap(pixels []picture.Pixel) *colorMap {
	var best *colorMap
	bestMiss := math.Inf(1)
	for i := range colorMaps {
		if miss, fits := colorMaps[i].match(pixels); fits && miss < bestMiss {
			best, bestMiss = &colorMaps[i], miss
		}
	}
	return best
}

// match reports whether nearly all the pixels lie on the map, along much of its length. Miss sums their distances.
func (m *colorMap) match(pixels []picture.Pixel) (miss float64, fits bool) {
	const parts, leastParts, leastShare = 16, 8, 0.9
	var near, far int
	reached := map[int]bool{}
	for _, p := range pixels {
		value, distance := m.locate(p)
		miss += distance
		if distance > sameCompressedColor {
			far++
			if float64(far) > (1-leastShare)*float64(len(pixels)) {
				return miss, false
			}
		} else if part := int(value * parts); part > 0 {
			// The lowest colour, which is the background, says little.
			near++
			reached[part] = true
		}
	}
	return miss, len(reached) >= leastParts && float64(near) >= leastShare*float64(near+far)
}

// undo returns the grey image of the numbers that d shows.
func (m *colorMap) undo(d picture.Decoded) picture.Decoded {
	const mostKnown = 1 << 16
	scan := d.Row
	colors := make([]float64, 4*d.Stored.X)
	known := map[picture.Pixel]float64{}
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
				level = math.Round(value*0xff) * picture.Level
				if len(known) < mostKnown {
					known[p] = level
				}
			}
			row[x] = level
		}
	}}
	return d
}
