package tiff

import (
	"bytes"
	"math/bits"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

// mostBytes bounds the memory of one page. An image of 110 megapixels in 16-bit RGBA is within it.
const mostBytes = 1 << 30

// layout is how a page is cut into blocks, which are strips or tiles.
type layout struct {
	offsets, sizes field
	// width and height are a block's, in pixels, and samples those of a pixel in one plane.
	width, height, samples int
	across, down, planes   int
	rowBytes               int
}

func (p *Page) layout() (layout, error) {
	const separatePlanes, widestMargin = 2, 4096
	l := layout{
		offsets: p.field(stripOffsetsTag),
		sizes:   p.field(stripSizesTag),
		width:   p.Width,
		height:  p.number(stripRowsTag, p.Height),
		samples: p.Samples,
		planes:  1,
	}
	if width := p.number(tileWidthTag, 0); width > 0 {
		l.width, l.height = width, p.number(tileHeightTag, 0)
	}
	// Old programs give their tiles under the tags of strips.
	if offsets := p.field(tileOffsetsTag); offsets.len() > 0 {
		l.offsets, l.sizes = offsets, p.field(tileSizesTag)
	}
	if p.number(planarTag, 1) == separatePlanes {
		l.samples, l.planes = 1, p.Samples
	}
	if l.height == 0 {
		l.height = p.Height
	}
	if l.width > p.Width+widestMargin {
		return l, damaged("its tiles are far wider than the image")
	}
	l.across, l.down = (p.Width+l.width-1)/l.width, (p.Height+l.height-1)/l.height
	l.rowBytes = (l.width*l.samples*p.Bits + 7) / 8
	if size := max(p.Bytes(), float64(l.rowBytes)*float64(min(l.height, p.Height))); size > mostBytes {
		return l, decode.TooLarge("a page unpacks to more than %s, which is the limit; "+
			"scale it down, or save fewer bands", decode.ByteSize(mostBytes))
	}
	if l.offsets.len() < l.across*l.down*l.planes {
		return l, damaged("it lists too few strips or tiles")
	}
	return l, nil
}

// block is a strip or a tile, of which so many rows lie in the image.
type block struct {
	plane, left, top, rows int
	// stored is nil for a tile that GDAL left out as empty.
	stored []byte
}

// blocks checks that each is in the file, and is not too short for its pixels.
func (p *Page) blocks(l layout, c codec) ([]block, error) {
	var blocks []block
	for i := range l.across * l.down * l.planes {
		b := block{plane: i / (l.across * l.down), left: i % l.across * l.width, top: i / l.across % l.down * l.height}
		b.rows = min(l.height, p.Height-b.top)
		start, size := l.offsets.at(i)+p.shift, -1
		if i < l.sizes.len() {
			size = l.sizes.at(i)
		}
		switch {
		case start == 0 && size == 0:
			blocks = append(blocks, b)
			continue
		case c.bestRatio == 1:
			// Many programs state this size wrongly, or not at all.
			size = b.rows * l.rowBytes
		case size < 0:
			size = len(p.data) - start
		}
		if size <= 0 || start+size > len(p.data) || size*c.bestRatio < b.rows*l.rowBytes {
			return nil, damaged("a strip or tile is not whole")
		}
		b.stored = p.data[start : start+size]
		blocks = append(blocks, b)
	}
	return blocks, nil
}

// Decode returns the samples, in the shape (height, width, samples).
func (p *Page) Decode() (a array.Array, err error) {
	if p.Refusal != nil {
		return a, p.Refusal
	}
	l, err := p.layout()
	if err != nil {
		return a, err
	}
	c, err := p.codec(l)
	if err != nil {
		return a, err
	}
	blocks, err := p.blocks(l, c)
	if err != nil {
		return a, err
	}
	restore, err := p.predictor(l, c)
	if err != nil {
		return a, err
	}
	const lowestBitFirst = 2
	isMirrored := p.number(fillOrderTag, 1) == lowestBitFirst && !p.Lossy
	samples := make([]byte, int(p.Bytes()))
	unpacked := make([]byte, min(l.height, p.Height)*l.rowBytes)
	pixelBytes := l.samples * p.Element.Size
	for _, b := range blocks {
		if b.stored == nil {
			continue
		}
		if isMirrored {
			b.stored = mirrored(b.stored)
		}
		rows := unpacked[:b.rows*l.rowBytes]
		if err := c.unpack(rows, b.stored); err != nil {
			return a, damaged(err.Error())
		}
		at := ((b.plane*p.Height+b.top)*p.Width + b.left) * pixelBytes
		for row := range slices.Chunk(rows, l.rowBytes) {
			restore(row)
			p.widen(samples[at:][:min(l.width, p.Width-b.left)*pixelBytes], row)
			at += p.Width * pixelBytes
		}
	}
	p.clearUnmeasured(samples)
	if l.planes == 1 {
		return array.New("TIFF", p.Element, []int{p.Height, p.Width, p.Samples}, false, samples)
	}
	a, err = array.New("TIFF", p.Element, []int{p.Samples, p.Height, p.Width}, false, samples)
	if err != nil {
		return a, err
	}
	return a.Transposed(1, 2, 0), nil
}

// clearUnmeasured gives NaN, or to whole numbers 0, where a map has GDAL's value for no data.
func (p *Page) clearUnmeasured(samples []byte) {
	noData, err := strconv.ParseFloat(string(p.text(noDataTag)), 64)
	if err != nil || noData == 0 || !p.IsGrey() || p.Alpha != NoAlpha {
		return
	}
	blank := make([]byte, p.Element.Size)
	if p.Element.Kind == array.Float {
		blank = bytes.Repeat([]byte{0xff}, len(blank)) // A NaN of any width.
		if len(blank) < 8 {
			noData = float64(float32(noData))
		}
	}
	for sample := range slices.Chunk(samples, len(blank)) {
		if p.Element.Number(sample) == noData {
			copy(sample, blank)
		}
	}
}

func mirrored(data []byte) []byte {
	turned := make([]byte, len(data))
	for i, b := range data {
		turned[i] = bits.Reverse8(b)
	}
	return turned
}

// widen gives each sample of a row whole bytes. Those that lack them are packed with the highest bit first.
func (p *Page) widen(elements, row []byte) {
	size := p.Element.Size
	if p.Bits == 8*size {
		copy(elements, row)
		return
	}
	var pending uint64
	var have int
	for element := range slices.Chunk(elements, size) {
		for ; have < p.Bits; have += 8 {
			pending = pending<<8 | uint64(row[0])
			row = row[1:]
		}
		have -= p.Bits
		value := pending >> have & (1<<p.Bits - 1)
		if p.Element.Kind == array.Signed {
			value -= value >> (p.Bits - 1) << p.Bits
		}
		for k := range element {
			element[p.placeOf(k)] = byte(value >> (8 * k) & 0xff)
		}
	}
}

// placeOf tells where an element has its k-th lowest byte.
func (p *Page) placeOf(k int) int {
	if p.bigEndian {
		return p.Element.Size - 1 - k
	}
	return k
}

// predictor returns what turns a row of differences back into samples.
func (p *Page) predictor(l layout, c codec) (func(row []byte), error) {
	const none, horizontal, floatingPoint = 1, 2, 3
	size := p.Element.Size
	switch kind := p.number(predictorTag, none); {
	case kind <= none || !c.predicts:
		return func([]byte) {}, nil
	case p.Bits != 8*size || kind > floatingPoint:
		return nil, notRead("the predictor %d on samples of %d bits", kind, p.Bits)
	case kind == horizontal:
		return func(row []byte) {
			step := l.samples * size
			for at := step; at < len(row); at += size {
				var sum int
				for k := range size {
					i := at + p.placeOf(k)
					sum = sum>>8 + int(row[i]) + int(row[i-step])
					row[i] = byte(sum & 0xff)
				}
			}
		}, nil
	}
	// Adobe's Technical Note 3: the highest bytes of all samples come first, and bytes are what is differenced.
	sums := make([]byte, l.rowBytes)
	return func(row []byte) {
		copy(sums, row)
		for i := l.samples; i < len(sums); i++ {
			sums[i] += sums[i-l.samples]
		}
		count := len(row) / size
		for k := range size {
			for i, b := range sums[(size-1-k)*count:][:count] {
				row[i*size+p.placeOf(k)] = b
			}
		}
	}, nil
}
