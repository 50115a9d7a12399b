package tiff

import (
	"cmp"
	"math/bits"
	"regexp"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode/array"
)

// Model says what a pixel's first samples mean.
type Model int

// The models, by their numbers as photometric interpretations.
const (
	WhiteIsZero Model = 0
	BlackIsZero Model = 1
	RGB         Model = 2
	Palette     Model = 3
	CMYK        Model = 5
	YCbCr       Model = 6
)

// Colors is the number of samples that a model takes, or 0 if it is not known.
func (m Model) Colors() int {
	return map[Model]int{WhiteIsZero: 1, BlackIsZero: 1, RGB: 3, Palette: 1, CMYK: 4, YCbCr: 3}[m]
}

// Alpha says what the sample after the colours means.
type Alpha int

// The kinds of alpha, by their numbers as extra samples.
const (
	NoAlpha Alpha = iota
	Premultiplied
	Straight
)

// Page is an image whose samples are yet to be decoded.
type Page struct {
	Width, Height int
	// Samples counts those of a pixel. Each has so many Bits, and is decoded to the next larger Element.
	Samples, Bits int
	Element       array.Element
	Model         Model
	Alpha         Alpha
	// Orientation is as in EXIF.
	Orientation int
	// Refusal is why the page cannot be read, or nil. The file's other pages may still be.
	Refusal error
	Lossy   bool

	directory
	// shift is added to the offsets of the strips.
	shift int
}

// Pages returns at most so many pages. It checks all but their samples.
func Pages(data []byte, most int) ([]*Page, error) {
	found, err := directories(data, most)
	if err != nil {
		return nil, err
	}
	pages := make([]*Page, len(found))
	for i, d := range found {
		pages[i] = newPage(d)
	}
	if len(pages) == 1 && pages[0].Refusal == nil {
		return pages[0].stack(most), nil
	}
	return pages, nil
}

func newPage(d directory) *Page {
	const mostSamples, longestSide = 1 << 16, 1 << 31
	p := &Page{
		directory:   d,
		Width:       d.number(widthTag, 0),
		Height:      d.number(heightTag, 0),
		Samples:     d.number(samplesTag, 1),
		Bits:        d.number(bitsTag, 1),
		Model:       BlackIsZero,
		Orientation: d.number(orientationTag, 1),
		Lossy:       d.number(compressionTag, uncompressed) == jpegCompression,
	}
	isEmpty := min(p.Width, p.Height, p.Samples, p.Bits) == 0
	if isEmpty || max(p.Width, p.Height) > longestSide || p.Samples > mostSamples {
		return &Page{Refusal: damaged("a page has no size")}
	}
	if p.Bits == 1 {
		p.Model = WhiteIsZero
	}
	p.Model = Model(d.number(photometricTag, int(p.Model)))
	if extra := Alpha(d.number(extraSamplesTag, 0)); p.Samples == p.Model.Colors()+1 && extra <= Straight {
		p.Alpha = extra
	}
	p.Refusal = cmp.Or(p.findElement(), p.checkModel())
	return p
}

func (p *Page) findElement() error {
	const widestPacked = 32
	format := p.number(sampleFormatTag, 1)
	p.Element = array.Element{
		Kind:      map[int]byte{1: array.Unsigned, 2: array.Signed, 3: array.Float, 4: array.Unsigned}[format],
		Size:      1 << bits.Len(uint((p.Bits-1)/8)),
		BigEndian: p.bigEndian,
	}
	widths := p.field(bitsTag)
	for i := range min(widths.len(), p.Samples) {
		if widths.at(i) != p.Bits {
			return notRead("samples of unequal widths")
		}
	}
	switch {
	case p.Element.Kind == 0:
		return notRead("complex samples")
	case p.Element.Kind == array.Float && !slices.Contains([]int{16, 32, 64}, p.Bits),
		p.Bits > widestPacked && p.Bits != 64,
		p.Bits == 24:
		// GDAL and libtiff disagree on the order of three bytes.
		return notRead("samples of %d bits", p.Bits)
	case p.number(depthTag, 1) > 1:
		return notRead("a volume in one page")
	}
	return nil
}

func (p *Page) checkModel() error {
	switch {
	case p.Model.Colors() == 0:
		return notRead("colours other than grey, RGB, CMYK, YCbCr or a palette")
	case p.Samples < p.Model.Colors():
		return damaged("a pixel has too few samples")
	case p.Model == Palette && !p.paletteFits():
		return damaged("its palette does not fit its samples")
	case p.Model == YCbCr && !p.Lossy && (p.number(subsamplingTag, 2) != 1 || p.Bits != 8):
		return notRead("subsampled YCbCr")
	}
	return nil
}

// paletteFits reports whether the palette has a colour for each value of a sample.
func (p *Page) paletteFits() bool {
	const widestIndex = 16
	return p.Bits <= widestIndex && p.Element.Kind == array.Unsigned && p.field(colorMapTag).len() == 3<<p.Bits
}

// IsGrey reports whether the page has no colours.
func (p *Page) IsGrey() bool { return p.Model == WhiteIsZero || p.Model == BlackIsZero }

// Palette returns the red, green and blue of each index, from 0 to 65,535.
func (p *Page) Palette() [][3]float64 {
	if p.Model != Palette {
		return nil
	}
	values := p.field(colorMapTag)
	colors := make([][3]float64, values.len()/3)
	for i := range 3 * len(colors) {
		colors[i%len(colors)][i/len(colors)] = float64(values.at(i))
	}
	return colors
}

var imageJCount = regexp.MustCompile(`^ImageJ=(?s:.*)\nimages=(\d+)\n`)

// stack returns the pages of a file in which ImageJ gave only the first a directory. The others follow its samples.
func (p *Page) stack(most int) []*Page {
	pages := []*Page{p}
	match := imageJCount.FindSubmatch(p.text(descriptionTag))
	if match == nil || p.number(compressionTag, uncompressed) != uncompressed || p.Bytes() > float64(len(p.data)) {
		return pages
	}
	count, _ := strconv.Atoi(string(match[1])) // One that is out of range becomes the largest.
	for len(pages) < min(count, most) {
		next := *p
		next.shift = len(pages) * int(p.Bytes())
		pages = append(pages, &next)
	}
	return pages
}

// Bytes is the size of the decoded samples.
func (p *Page) Bytes() float64 {
	return float64(p.Width) * float64(p.Height) * float64(p.Samples*p.Element.Size)
}
