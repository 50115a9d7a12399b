// Package tiff decodes the pages of TIFF 6.0 and BigTIFF files into arrays of samples. golang.org/x/image/tiff reads
// only a first page of unsigned samples that lie side by side, which is not what instruments and maps write.
package tiff

import (
	"bytes"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

type tag int

const (
	subfileTag      tag = 254
	widthTag        tag = 256
	heightTag       tag = 257
	bitsTag         tag = 258
	compressionTag  tag = 259
	photometricTag  tag = 262
	fillOrderTag    tag = 266
	descriptionTag  tag = 270
	stripOffsetsTag tag = 273
	orientationTag  tag = 274
	samplesTag      tag = 277
	stripRowsTag    tag = 278
	stripSizesTag   tag = 279
	planarTag       tag = 284
	faxOptionsTag   tag = 292
	predictorTag    tag = 317
	colorMapTag     tag = 320
	tileWidthTag    tag = 322
	tileHeightTag   tag = 323
	tileOffsetsTag  tag = 324
	tileSizesTag    tag = 325
	extraSamplesTag tag = 338
	sampleFormatTag tag = 339
	jpegTablesTag   tag = 347
	subsamplingTag  tag = 530
	depthTag        tag = 32997
	noDataTag       tag = 42113
)

// Is reports whether data starts as TIFF or BigTIFF.
func Is(data []byte) bool {
	return decode.HasMagic(data, 0, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+")
}

type file struct {
	data      []byte
	bigEndian bool
	// offsetSize and countSize are the bytes of an offset, and of a directory's number of entries.
	offsetSize, countSize int
}

// whole reads an unsigned number. One that no file could hold becomes one that is safe to add and to double.
func (f *file) whole(data []byte, size int) int {
	element := array.Element{Kind: array.Unsigned, Size: size, BigEndian: f.bigEndian}
	return int(min(element.Number(data), 1<<52))
}

func (f *file) entrySize() int { return 4 + 2*f.offsetSize }

// directory is the entries of one image file directory.
type directory struct {
	*file
	entries []byte
}

// directories follows the chain of directories, one for each page. It leaves out thumbnails, overviews and masks.
func directories(data []byte, most int) ([]directory, error) {
	const reducedOrMask = 1 | 4
	f := &file{data: data, bigEndian: data[0] == 'M', offsetSize: 4, countSize: 2}
	if f.whole(data[2:], 2) == '+' {
		f.offsetSize, f.countSize = 8, 8
	}
	var found []directory
	link := f.offsetSize // Where the offset of the next directory stands.
	read := 0
	for len(found) < most {
		if link+f.offsetSize > len(data) {
			return nil, damaged("a directory is not whole")
		}
		start := f.whole(data[link:], f.offsetSize)
		if start == 0 {
			break
		}
		start += f.countSize
		if start > len(data) {
			return nil, damaged("a directory is missing")
		}
		link = start + f.entrySize()*f.whole(data[start-f.countSize:], f.countSize)
		// Directories do not overlap, so a chain that is longer than the file is a loop.
		read += link - start + f.countSize + f.offsetSize
		if link > len(data) || read > len(data) {
			return nil, damaged("its directories are longer than the file")
		}
		if d := (directory{f, data[start:link]}); d.number(subfileTag, 0)&reducedOrMask == 0 {
			found = append(found, d)
		}
	}
	if len(found) == 0 {
		return nil, damaged("it has no page")
	}
	return found, nil
}

// field is the values of a tag, in the file's own memory.
type field struct {
	*file
	values []byte
	size   int
}

// wholeSizes has the bytes of each type of whole numbers or text.
var wholeSizes = map[int]int{1: 1, 2: 1, 3: 2, 4: 4, 6: 1, 7: 1, 8: 2, 9: 4, 16: 8, 17: 8}

// field takes the first entry with a tag, as libtiff does. It is empty if there is none, or if that is cut off.
func (d directory) field(wanted tag) field {
	for entry := range slices.Chunk(d.entries, d.entrySize()) {
		if tag(d.whole(entry, 2)) != wanted {
			continue
		}
		size := wholeSizes[d.whole(entry[2:], 2)]
		values := entry[4+d.offsetSize:]
		length := size * d.whole(entry[4:], d.offsetSize)
		if length > d.offsetSize {
			values = d.data[min(d.whole(values, d.offsetSize), len(d.data)):]
		}
		if size > 0 && length <= len(values) {
			return field{d.file, values[:length], size}
		}
		break
	}
	return field{file: d.file, size: 1}
}

func (f field) len() int     { return len(f.values) / f.size }
func (f field) at(i int) int { return f.whole(f.values[i*f.size:], f.size) }

func (d directory) number(wanted tag, fallback int) int {
	if f := d.field(wanted); f.len() > 0 {
		return f.at(0)
	}
	return fallback
}

func (d directory) text(wanted tag) []byte { return bytes.Trim(d.field(wanted).values, "\x00 ") }

func damaged(cause string) error {
	return decode.Invalid("the TIFF image is cut off or damaged (%s); save or copy it again", cause)
}

func notRead(format string, args ...any) error {
	return decode.Invalid("this kind of TIFF is not read: it has "+format+"; save it as plain TIFF, PNG or NPY",
		args...)
}
