package picture

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode"
)

func openTIFF(data []byte, format imageFormat, most int) ([]Page, error) {
	found := tiffPages(data, most)
	if len(found) == 0 {
		return nil, format.explain(io.ErrUnexpectedEOF)
	}
	pages := make([]Page, len(found))
	for i, page := range found {
		pages[i] = func() (*Picture, error) {
			if page.planar && page.samples > 1 {
				return nil, decode.Invalid("this TIFF stores each colour in a plane of its own, which is not read; save it as PNG")
			}
			p := &Picture{Source: format.name, Orientation: page.orientation}
			if len(found) > 1 {
				p.Source = "Page " + strconv.Itoa(i+1) + " of a TIFF"
			}
			return p, format.open(p, func() io.Reader {
				return io.MultiReader(bytes.NewReader(page.header), bytes.NewReader(data[len(page.header):]))
			})
		}
	}
	return pages, nil
}

// tiffPage is what golang.org/x/image/tiff, which decodes a file's first page only, does not look at.
type tiffPage struct {
	// header starts a file in which this page is the first.
	header      []byte
	orientation orientation
	thumbnail   bool
	planar      bool
	samples     uint32
}

// tiffPages follows the chain of image file directories (TIFF 6.0, section 2). It returns nil if that is broken.
func tiffPages(data []byte, most int) []tiffPage {
	const headerSize, entrySize = 8, 12
	if len(data) < headerSize {
		return nil
	}
	var order binary.ByteOrder = binary.BigEndian
	if data[0] == 'I' {
		order = binary.LittleEndian
	}
	var pages []tiffPage
	var read int
	for link := 4; order.Uint32(data[link:]) != 0 && len(pages) < most; {
		start := int(order.Uint32(data[link:])) + 2
		if start > len(data) {
			return nil
		}
		page := tiffPage{header: slices.Concat(data[:4], data[link:link+4])}
		link = start + entrySize*int(order.Uint16(data[start-2:]))
		// Directories do not overlap, so a chain that is longer than the file is a loop.
		if read += link + 6 - start; link+4 > len(data) || read > len(data) {
			return nil
		}
		for field := range slices.Chunk(data[start:link], entrySize) {
			page.set(field, order)
		}
		if !page.thumbnail {
			pages = append(pages, page)
		}
	}
	return pages
}

func (p *tiffPage) set(field []byte, order binary.ByteOrder) {
	const (
		short                                                = 3
		subfileTag, orientationTag, samplesTag, planarityTag = 254, 274, 277, 284
	)
	value := order.Uint32(field[8:])
	if order.Uint16(field[2:]) == short {
		value = uint32(order.Uint16(field[8:]))
	}
	switch order.Uint16(field) {
	case subfileTag:
		p.thumbnail = value&1 != 0
	case orientationTag:
		p.orientation = orientation(value)
	case samplesTag:
		p.samples = value
	case planarityTag:
		p.planar = value == 2
	}
}
