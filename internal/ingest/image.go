package ingest

import (
	"bytes"
	"errors"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"strconv"

	"github.com/bep/imagemeta"
	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"golang.org/x/image/webp"
)

// picture is an image whose size is known, and whose pixels are yet to be decoded.
type picture struct {
	// source says what the image was stored as.
	source string
	// stored is the size before the orientation is applied.
	stored      image.Point
	orientation orientation
	// codecNoise is the standard deviation of the error of lossy compression, or 0.
	codecNoise float64
	// exact marks computed values, which have no noise to remove.
	exact  bool
	decode func() (scanner, error)
}

type imageFormat struct {
	name   string
	meta   imagemeta.ImageFormat
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}

func imageFormatOf(data []byte) (imageFormat, bool) {
	switch {
	case hasMagic(data, 0, "\x89PNG"):
		return imageFormat{"PNG", imagemeta.PNG, png.DecodeConfig, png.Decode}, true
	case hasMagic(data, 0, "\xff\xd8\xff"):
		return imageFormat{"JPEG", imagemeta.JPEG, jpeg.DecodeConfig, jpeg.Decode}, true
	case hasMagic(data, 0, "GIF87a", "GIF89a"):
		return imageFormat{"GIF", imagemeta.GIF, gif.DecodeConfig, gif.Decode}, true
	case hasMagic(data, 0, "BM") && hasMagic(data, 15, "\x00\x00\x00"):
		return bmpFormat(data), true
	case hasMagic(data, 0, "II*\x00", "MM\x00*"):
		return imageFormat{"TIFF", imagemeta.TIFF, tiff.DecodeConfig, tiff.Decode}, true
	case hasMagic(data, 0, "RIFF") && hasMagic(data, 8, "WEBP"):
		return imageFormat{"WebP", imagemeta.WebP, webp.DecodeConfig, webp.Decode}, true
	}
	return imageFormat{}, false
}

func (r *reader) readImage(doc document, format imageFormat) ([]*entry, error) {
	if format.meta == imagemeta.TIFF {
		return r.readTIFF(doc, format)
	}
	p, err := format.picture(func() io.Reader { return bytes.NewReader(doc.data) })
	if err != nil {
		return nil, err
	}
	e, err := r.pictureEntry(doc.name, p)
	if err != nil {
		return nil, err
	}
	var frames int
	p.orientation, frames = readMetadata(doc.data, format.meta)
	p.codecNoise = codecNoise(doc.data, format.meta)
	if frames > 1 && format.meta == imagemeta.WebP {
		return nil, wrong("this WebP is an animation; save the frames that you want as PNG")
	}
	if frames > 1 {
		r.warnf("%s is an animation of %d frames, and only the first was read.", doc.name, frames)
	}
	return []*entry{e}, nil
}

func (f imageFormat) picture(open func() io.Reader) (*picture, error) {
	config, err := contained(func() (image.Config, error) { return f.config(open()) })
	if err != nil {
		return nil, f.explain(err)
	}
	size := image.Pt(config.Width, config.Height)
	return &picture{source: f.name, stored: size, decode: func() (scanner, error) {
		img, err := contained(func() (image.Image, error) { return f.decode(open()) })
		if err != nil {
			return nil, f.explain(err)
		}
		return scanImage(img, f.meta == imagemeta.WebP), nil
	}}, nil
}

func (f imageFormat) explain(err error) error {
	_, rareTIFF := errors.AsType[tiff.UnsupportedError](err)
	_, rareJPEG := errors.AsType[jpeg.UnsupportedError](err)
	if rareTIFF || rareJPEG || errors.Is(err, bmp.ErrUnsupported) {
		return wrong("this kind of %s is not read (%v); save it as PNG", f.name, err)
	}
	return wrong("the %s image is cut off or damaged (%v); save or copy it again", f.name, err)
}

func (r *reader) pictureEntry(name string, p *picture) (*entry, error) {
	if err := r.limits.checkPixels(p.stored.X, p.stored.Y); err != nil {
		return nil, err
	}
	if r.pixels += p.stored.X * p.stored.Y; r.pixels/largestImages > r.limits.Pixels {
		return nil, tooLarge("the images have more than %s in all, which is the limit; scale them down", count(largestImages*r.limits.Pixels, "pixel"))
	}
	return &entry{Input: Input{Name: name}, picture: p}, r.countMeasure()
}

// readMetadata ignores metadata that is damaged, as viewers do.
func readMetadata(data []byte, format imagemeta.ImageFormat) (turn orientation, frames int) {
	result, err := imagemeta.Decode(imagemeta.Options{
		R: bytes.NewReader(data), ImageFormat: format, Sources: imagemeta.EXIF | imagemeta.CONFIG,
		ShouldHandleTag: func(tag imagemeta.TagInfo) bool { return tag.Tag == "Orientation" && tag.Namespace == "IFD0" },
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

// size is that of the image as a viewer shows it.
func (p *picture) size() image.Point { return p.orientation.turn(p.stored) }

func dimensions(size image.Point) string { return strconv.Itoa(size.X) + "×" + strconv.Itoa(size.Y) }
