package tiff

import (
	"bytes"
	"cmp"
	oldlzw "compress/lzw"
	"compress/zlib"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"slices"
	"strconv"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"

	"github.com/barycenter/barycenter/internal/decode"
)

// The kinds of compression.
const (
	uncompressed          = 1
	huffmanCompression    = 2
	group3Compression     = 3
	group4Compression     = 4
	lzwCompression        = 5
	jpegCompression       = 7
	deflateCompression    = 8
	packBitsCompression   = 32773
	oldDeflateCompression = 32946
	zstdCompression       = 50000
)

var otherCompressions = map[int]string{
	6: "old-style JPEG", 32809: "ThunderScan", 33003: "JPEG 2000", 33005: "JPEG 2000", 34712: "JPEG 2000",
	34887: "LERC", 34925: "LZMA", 50001: "WebP", 50002: "JPEG XL",
}

type codec struct {
	// unpack fills rows.
	unpack func(rows, stored []byte) error
	// bestRatio is at least the most bytes that one stored byte can give.
	bestRatio int
	// predicts says that the rows may hold differences between samples.
	predicts bool
}

func (p *Page) codec(l layout) (codec, error) {
	switch kind := p.number(compressionTag, uncompressed); kind {
	case 0, uncompressed:
		return codec{unpack: unpackPlain, bestRatio: 1}, nil
	case packBitsCompression:
		return codec{unpack: unpackBits, bestRatio: 64}, nil
	case lzwCompression:
		return codec{unpack: unpackLZW, bestRatio: 4096, predicts: true}, nil
	case deflateCompression, oldDeflateCompression:
		return codec{unpack: inflater(), bestRatio: 1032, predicts: true}, nil
	case zstdCompression:
		return codec{unpack: unpackZstd, bestRatio: 1 << 16, predicts: true}, nil
	case huffmanCompression, group3Compression, group4Compression:
		if p.Bits*l.samples != 1 {
			return codec{}, damaged("a fax has more than one bit to a pixel")
		}
		f := fax{kind: kind, width: l.width, isMixed: p.number(faxOptionsTag, 0)&1 != 0}
		// A row can take a single bit.
		return codec{unpack: f.unpack, bestRatio: 8 * l.rowBytes}, nil
	case jpegCompression:
		if p.Bits != 8 || l.samples != 1 && l.samples != 3 {
			return codec{}, notRead("JPEG compression of other than 8-bit grey or colour")
		}
		unpack := func(rows, stored []byte) error { return p.unpackJPEG(l, rows, stored) }
		return codec{unpack: unpack, bestRatio: 4096}, nil
	default:
		return codec{}, notRead("the compression %s", cmp.Or(otherCompressions[kind], strconv.Itoa(kind)))
	}
}

func unpackPlain(rows, stored []byte) error {
	copy(rows, stored)
	return nil
}

func fill(rows []byte, stream io.Reader) error {
	_, err := io.ReadFull(stream, rows)
	return err
}

// unpackBits reads runs: n from 0 stands before n + 1 bytes, and −n before one byte that comes n + 1 times.
func unpackBits(rows, stored []byte) error {
	const padding = 0x80
	for len(rows) > 0 && len(stored) > 1 {
		n := int(stored[0])
		stored = stored[1:]
		switch {
		case n < padding:
			n = min(n+1, len(stored))
			copied := copy(rows, stored[:n])
			rows, stored = rows[copied:], stored[n:]
		case n > padding:
			for range min(0x101-n, len(rows)) {
				rows[0] = stored[0]
				rows = rows[1:]
			}
			stored = stored[1:]
		}
	}
	if len(rows) > 0 {
		return io.ErrUnexpectedEOF
	}
	return nil
}

// unpackLZW also reads the LZW from before TIFF 5, which is GIF's. The order of the bits of the first code tells it.
func unpackLZW(rows, stored []byte) error {
	if len(stored) > 1 && stored[0] == 0 && stored[1]&1 == 1 {
		return fill(rows, oldlzw.NewReader(bytes.NewReader(stored), oldlzw.LSB, 8))
	}
	return fill(rows, lzw.NewReader(bytes.NewReader(stored), lzw.MSB, 8))
}

// inflater keeps its window from one strip to the next, since a strip may be a single row.
func inflater() func(rows, stored []byte) error {
	var stream io.Reader
	return func(rows, stored []byte) (err error) {
		if used, ok := stream.(zlib.Resetter); ok {
			err = used.Reset(bytes.NewReader(stored), nil)
		} else {
			stream, err = zlib.NewReader(bytes.NewReader(stored))
		}
		if err != nil {
			return err
		}
		return fill(rows, stream)
	}
}

func unpackZstd(rows, stored []byte) error {
	// That is the window of the highest level.
	const largestWindow = 128 << 20
	stream, err := zstd.NewReader(bytes.NewReader(stored), zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
		zstd.WithDecoderMaxWindow(largestWindow))
	if err != nil {
		return err
	}
	defer stream.Close()
	return fill(rows, stream)
}

// unpackJPEG gives the samples as they are stored: it is the page that says whether they are RGB or YCbCr.
func (p *Page) unpackJPEG(l layout, rows, stored []byte) error {
	const markerSize, margin = 2, 4096
	if tables := p.field(jpegTablesTag).values; min(len(tables), len(stored)) > markerSize {
		stored = slices.Concat(tables[:len(tables)-markerSize], stored[markerSize:])
	}
	height := len(rows) / l.rowBytes
	img, err := decode.Contained(func() (image.Image, error) {
		size, err := jpeg.DecodeConfig(bytes.NewReader(stored))
		if err == nil && (size.Width != l.width || size.Height < height ||
			size.Height > min(l.height, p.Height+margin)) {
			err = errors.New("a JPEG does not have the size of its strip or tile")
		}
		if err != nil {
			return nil, err
		}
		return jpeg.Decode(bytes.NewReader(stored))
	})
	if err != nil {
		return err
	}
	for i := range height * l.width {
		x, y := i%l.width, i/l.width
		pixel := rows[i*l.samples:][:l.samples]
		switch img := img.(type) {
		case *image.Gray:
			pixel[0] = img.GrayAt(x, y).Y
		case *image.YCbCr:
			c := img.YCbCrAt(x, y)
			copy(pixel, []byte{c.Y, c.Cb, c.Cr})
		case *image.RGBA:
			copy(pixel, img.Pix[img.PixOffset(x, y):])
		default:
			return errors.New("a JPEG does not have the colours of its page")
		}
	}
	return nil
}
