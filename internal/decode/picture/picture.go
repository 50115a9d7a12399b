// Package picture decodes images, and scales them.
package picture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"strconv"

	"github.com/bep/imagemeta"
	"golang.org/x/image/bmp"
	"golang.org/x/image/webp"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/tiff"
)

// Picture is an image whose size is known, and whose pixels are yet to be decoded.
type Picture struct {
	// Source says what the image was stored as.
	Source string
	// Stored is the size before the orientation is applied.
	Stored      image.Point
	Orientation orientation
	// CodecNoise is the standard deviation of the error of lossy compression, or 0.
	CodecNoise float64
	// Frames counts those of an animation, of which Decode gives the first.
	Frames int
	// Exact marks computed values, which have no noise to remove.
	Exact bool
	// Numbers is set for a grey image that was stored as an array, or with samples that are no levels of brightness.
	Numbers *Numbers
	Decode  func() (Scanner, error)
}

// Numbers are the values of a grey image as they stand.
type Numbers struct {
	Element array.Element
	// Load gives them in the shape (h, w).
	Load func() (array.Array, error)
}

type imageFormat struct {
	name   string
	meta   imagemeta.ImageFormat
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

func imageFormatOf(data []byte) (imageFormat, bool) {
	switch {
	case decode.HasMagic(data, 0, "\x89PNG"):
		return imageFormat{"PNG", imagemeta.PNG, png.DecodeConfig, png.Decode}, true
	case decode.HasMagic(data, 0, "\xff\xd8\xff"):
		return imageFormat{"JPEG", imagemeta.JPEG, jpeg.DecodeConfig, jpeg.Decode}, true
	case decode.HasMagic(data, 0, "GIF87a", "GIF89a"):
		return imageFormat{"GIF", imagemeta.GIF, gif.DecodeConfig, gif.Decode}, true
	case decode.HasMagic(data, 0, "BM") && decode.HasMagic(data, 15, "\x00\x00\x00"):
		return bmpFormat(data), true
	case decode.HasMagic(data, 0, "RIFF") && decode.HasMagic(data, 8, "WEBP"):
		return imageFormat{"WebP", imagemeta.WebP, webp.DecodeConfig, webp.Decode}, true
	}
	return imageFormat{}, false
}

// Page gives one of the pictures in a file.
type Page func() (*Picture, error)

// Open returns at most so many of a file's pictures, or none if it is not an image.
func Open(data []byte, most int) ([]Page, error) {
	if tiff.Is(data) {
		return openTIFF(data, most)
	}
	format, ok := imageFormatOf(data)
	if !ok {
		return nil, nil
	}
	p := &Picture{Source: format.name, CodecNoise: codecNoise(data, format.meta)}
	if err := format.open(p, data); err != nil {
		return nil, err
	}
	p.Orientation, p.Frames = readMetadata(data, format.meta)
	if p.Frames > 1 && format.meta == imagemeta.WebP {
		return nil, decode.Invalid("this WebP is an animation; save the frames that you want as PNG")
	}
	// Many writers leave JPEG's prefix on the EXIF data, which is a TIFF file.
	if format.meta == imagemeta.WebP {
		if exif, found := bytes.CutPrefix(webpChunk(data, "EXIF"), []byte("Exif\x00\x00")); found {
			p.Orientation, _ = readMetadata(exif, imagemeta.TIFF)
		}
	}
	return []Page{func() (*Picture, error) { return p, nil }}, nil
}

// open gives p its size, and the means to decode its pixels.
func (f imageFormat) open(p *Picture, data []byte) error {
	config, err := decode.Contained(func() (image.Config, error) { return f.config(bytes.NewReader(data)) })
	if err != nil {
		return f.explain(err)
	}
	p.Stored = image.Pt(config.Width, config.Height)
	p.Decode = func() (Scanner, error) {
		img, err := decode.Contained(func() (image.Image, error) { return f.decode(bytes.NewReader(data)) })
		if pixels, ok := img.(image.RGBA64Image); ok && err == nil {
			scan := scanImage(pixels, f.meta == imagemeta.WebP)
			scan.Opaque = scan.Opaque && img.Bounds() == image.Rectangle{Max: p.Stored}
			return scan, nil
		}
		return Scanner{}, f.explain(err)
	}
	return nil
}

func (f imageFormat) explain(err error) error {
	_, rareJPEG := errors.AsType[jpeg.UnsupportedError](err)
	if rareJPEG || errors.Is(err, bmp.ErrUnsupported) {
		return decode.Invalid("this kind of %s is not read (%v); save it as PNG", f.name, err)
	}
	return decode.Invalid("the %s image is cut off or damaged (%v); save or copy it again", f.name, err)
}

// readMetadata ignores metadata that is damaged, as viewers do.
func readMetadata(data []byte, format imagemeta.ImageFormat) (turn orientation, frames int) {
	result, err := imagemeta.Decode(imagemeta.Options{
		R: bytes.NewReader(data), ImageFormat: format, Sources: imagemeta.EXIF | imagemeta.CONFIG,
		ShouldHandleTag: func(tag imagemeta.TagInfo) bool {
			return tag.Tag == "Orientation" && tag.Namespace == "IFD0"
		},
		HandleTag: func(tag imagemeta.TagInfo) error {
			switch value := tag.Value.(type) {
			case uint16:
				turn = orientation(value)
			case uint32:
				turn = orientation(value)
			}
			return nil
		},
	})
	if err != nil {
		return turn, 1
	}
	return turn, result.ImageConfig.FrameCount
}

// Size is that of the image as a viewer shows it.
func (p *Picture) Size() image.Point { return p.Orientation.turn(p.Stored) }

// UsualCodecNoise is about that of a JPEG of quality 80.
const UsualCodecNoise = 7 * Level

// codecNoise estimates the standard deviation of a pixel's error near an edge. It is 0 for a lossless image.
func codecNoise(data []byte, format imagemeta.ImageFormat) float64 {
	if format == imagemeta.JPEG {
		return jpegNoise(data)
	}
	if format == imagemeta.WebP && webpChunk(data, "VP8 ") != nil {
		return UsualCodecNoise
	}
	return 0
}

// jpegNoise reads the first quantisation table (ITU-T T.81, B.2.4.1). Rounding to a step q has the variance
// q²/12, and the cosine transform is orthonormal, so a pixel's variance is the mean of those.
func jpegNoise(data []byte) float64 {
	const quantisationTable, steps = 0xdb, 64
	const startBytes, markerBytes, headBytes = 2, 2, 5
	at := startBytes
	for at+headBytes+steps <= len(data) && data[at] == 0xff {
		// A segment has a marker, a length and, if it is a table, that table's number.
		segment := data[at:]
		at += markerBytes + int(binary.BigEndian.Uint16(segment[markerBytes:]))
		if segment[1] != quantisationTable || segment[4] != 0 {
			continue
		}
		var variance float64
		for _, step := range segment[headBytes:][:steps] {
			variance += float64(step) * float64(step) / 12 / steps
		}
		return max(1, math.Sqrt(variance)) * Level
	}
	return UsualCodecNoise
}

// webpChunk returns the content of a WebP file's first chunk of a name, or nil.
func webpChunk(data []byte, name string) []byte {
	for at := 12; at+8 <= len(data); {
		size := int(binary.LittleEndian.Uint32(data[at+4:]))
		if decode.HasMagic(data, at, name) {
			return data[at+8 : min(len(data), at+8+size)]
		}
		at += 8 + size + size%2
	}
	return nil
}

// Dimensions gives "640×480".
func Dimensions(size image.Point) string { return strconv.Itoa(size.X) + "×" + strconv.Itoa(size.Y) }
