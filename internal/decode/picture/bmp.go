package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"io"

	"golang.org/x/image/bmp"
)

// Offsets in a BMP file, and the compressions that are run lengths of 8 and 4 bits.
const (
	bmpPixelsAt, bmpCompressionAt = 10, 30
	bmpRLE8, bmpRLE4              = 1, 2
)

// bmpFormat adds run lengths, which ImageMagick writes for every palette, to golang.org/x/image/bmp.
func bmpFormat(data []byte) imageFormat {
	format := imageFormat{name: "BMP", config: bmp.DecodeConfig, decode: bmp.Decode}
	if len(data) <= bmpCompressionAt || data[bmpCompressionAt] != bmpRLE8 && data[bmpCompressionAt] != bmpRLE4 {
		return format
	}
	format.config = func(io.Reader) (image.Config, error) {
		// The header is read as if it stated no compression.
		before, after := bytes.NewReader(data[:bmpCompressionAt]), bytes.NewReader(data[bmpCompressionAt+1:])
		return bmp.DecodeConfig(io.MultiReader(before, bytes.NewReader([]byte{0}), after))
	}
	format.decode = func(r io.Reader) (image.Image, error) {
		config, err := format.config(r)
		palette, ok := config.ColorModel.(color.Palette)
		if err != nil || !ok {
			return nil, bmp.ErrUnsupported
		}
		img := image.NewPaletted(image.Rect(0, 0, config.Width, config.Height), palette)
		runs := data[binary.LittleEndian.Uint32(data[bmpPixelsAt:]):]
		return img, expandRuns(img, runs, data[bmpCompressionAt] == bmpRLE4)
	}
	return format
}

// expandRuns fills img from its bottom row up. Pixels past the end of a row, which some writers add, are dropped.
func expandRuns(img *image.Paletted, runs []byte, nibbles bool) error {
	const endOfRow, endOfImage, jump = 0, 1, 2
	x, y := 0, img.Rect.Dy()-1
	perByte := 1
	if nibbles {
		perByte = 2
	}
	paint := func(count int, values []byte) {
		for i := range min(count, img.Rect.Dx()-x) {
			value := values[i/perByte%len(values)]
			if nibbles {
				value = value >> (4 - 4*(i%2)) & 0xf
			}
			img.SetColorIndex(x+i, y, value)
		}
		x += count
	}
	for len(runs) >= 2 && y >= 0 {
		count, code := int(runs[0]), int(runs[1])
		used := 2
		literal := (code + perByte - 1) / perByte
		switch {
		case count > 0:
			paint(count, runs[1:2])
		case code == endOfRow:
			x, y = 0, y-1
		case code == endOfImage:
			return nil
		case code == jump && len(runs) >= 4:
			x, y = x+int(runs[2]), y-int(runs[3])
			used = 4
		case code > jump && len(runs) >= 2+literal+literal%2:
			paint(code, runs[2:2+literal])
			used += literal + literal%2
		default:
			return io.ErrUnexpectedEOF
		}
		runs = runs[used:]
	}
	if y >= 0 {
		return io.ErrUnexpectedEOF
	}
	return nil
}
