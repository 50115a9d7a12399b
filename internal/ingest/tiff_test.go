package ingest_test

import (
	"bytes"
	"compress/zlib"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
)

func TestTIFFModelsOfColor(t *testing.T) {
	t.Parallel()
	for _, m := range saved("tiff/color-*") {
		pixels := mustRead(t, ingest.Options{ImageMode: ingest.Color}, m).Inputs[0].Measure
		for _, p := range pixels.Points() {
			want := 1.0
			if p[0] > 0.5 && p[1] < 0.5 {
				want = 0
			}
			// YCbCr rounds.
			if max(math.Abs(p[2]-1), math.Abs(p[3]-want), math.Abs(p[4]-want)) > 0.01 || pixels.Len() != 256 {
				t.Fatalf("%s has %d pixels, and among them %g", m.name, pixels.Len(), p)
			}
		}
	}
}

func TestScientificTIFF(t *testing.T) {
	t.Parallel()
	const first, second = "[0.375,0.375] [0.625,0.375]×3", "[0.375,0.625] [0.625,0.625]×0.5"
	var cases []readCase
	for _, m := range saved("tiff/grey-*") {
		cases = append(cases, readCase{name: m.name, files: []member{m}, want: first})
	}
	for _, m := range saved("tiff/stack-*") {
		cases = append(cases, readCase{name: m.name, files: []member{m}, want: first + " | " + second}, readCase{
			name: m.name + " as a volume", files: []member{m},
			options: ingest.Options{ArrayLayout: ingest.LayoutVolume},
			want:    "[0.375,0.375,0.125] [0.625,0.375,0.125]×3 [0.375,0.625,0.375]×4 [0.625,0.625,0.375]×2",
		})
	}
	// Of a tag that is repeated the first counts, and tags need not be in order.
	repeated := tiffOf(4, 4, 8, 1, []byte{5: 10, 6: 30, 15: 0}, [2]uint32{256, 2}, [2]uint32{254, 0})
	// The next directory is empty.
	twoPages := slices.Concat(repeated[:len(repeated)-4], littleEndian(uint32(len(repeated))), make([]byte, 6))
	runReadCases(t, append(cases, readCase{name: "repeated tags", files: file(repeated), want: first},
		readCase{
			name: "a damaged page that is not taken", files: file(twoPages), options: ingest.Options{
				Take: []string{"0"},
			}, want: first,
		}))
}

// tiffOf writes a grey page in one strip. More has further tags, each with its value.
func tiffOf(width, height, bits, compression uint32, strip []byte, more ...[2]uint32) []byte {
	const headerSize, long = 8, 4
	size := uint32(len(strip))
	tags := slices.Concat([][2]uint32{{256, width}, {257, height}, {258, bits}, {259, compression}, {262, 1},
		{273, headerSize}, {279, size}}, more)
	data := slices.Concat([]byte("II*\x00"), littleEndian(headerSize+size), strip, littleEndian(uint16(len(tags))))
	for _, tag := range tags {
		data = append(data, littleEndian(tag[0]|long<<16, 1, tag[1])...)
	}
	return append(data, 0, 0, 0, 0)
}

func TestWrongTIFFTakesNoMemory(t *testing.T) {
	few := make([]byte, 100)
	for _, compression := range []uint32{1, 5, 7, 8, 32773, 50000} {
		refuseCheaply(t, member{"short", tiffOf(10_000, 10_000, 8, compression, few)}, "a strip or tile is not whole")
	}
	refuseCheaply(t, member{"fax", tiffOf(10_000, 10_000, 1, 4, few)}, "a strip or tile is not whole")
	refuseCheaply(t, member{"pixels", tiffOf(60_000, 60_000, 8, 8, few)}, "the limit is 110,000,000 pixels")
	refuseCheaply(t, member{"bands", tiffOf(10_000, 10_000, 64, 8, few, [2]uint32{277, 2})}, "more than 1.0 GiB")
	refuseCheaply(t, member{"tiles", tiffOf(8, 8, 8, 8, few, [2]uint32{322, 1 << 30})}, "far wider than the image")
	refuseCheaply(t, member{"strips", tiffOf(8, 8, 8, 1, few, [2]uint32{278, 1})}, "too few strips")
	refuseCheaply(t, member{"lzma", tiffOf(8, 8, 8, 34925, few)}, "it has the compression LZMA")
	refuseCheaply(t, member{"complex", tiffOf(2, 2, 64, 1, few, [2]uint32{339, 6})}, "it has complex samples")
}

func FuzzTIFFPicture(f *testing.F) {
	var seeds []form
	for _, m := range saved("tiff/*") {
		seeds = append(seeds, form{files: []member{m}})
	}
	fuzzRead(f, seeds, startsWith(""))
}

func BenchmarkReadTIFF(b *testing.B) {
	options := func(int) ingest.Options { return ingest.Options{MaxSide: 128} }
	benchmarkSizes(b, "float32/pixels", 4_000_000, options, func(pixels int) []byte {
		side := uint32(math.Sqrt(float64(pixels)))
		values := make([]float32, side*side)
		for i := range values {
			values[i] = float32(i%1000) * float32(i%77)
		}
		strip := written(func(w io.Writer) error {
			stream := must(zlib.NewWriterLevel(w, zlib.BestSpeed))
			must(io.Copy(stream, bytes.NewReader(littleEndian(values...))))
			return stream.Close()
		})
		return tiffOf(side, side, 32, 8, strip, [2]uint32{339, 3})
	})
}
