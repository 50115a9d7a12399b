package ingest_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
)

// member is a file whose bytes a test can still get at.
type member struct {
	name string
	data []byte
}

func one(name, content string) []member { return []member{{name, []byte(content)}} }

func source(members []member) ingest.Source {
	var s ingest.Source
	for _, m := range members {
		s.Files = append(s.Files, ingest.Bytes(m.name, m.data))
	}
	return s
}

func mustRead(tb testing.TB, options ingest.Options, members ...member) *ingest.Result {
	tb.Helper()
	result, err := ingest.Read(tb.Context(), source(members), ingest.Source{}, options, ingest.Limits{})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// summary lists each input as "label: point×mass …", with each mass relative to the first.
func summary(inputs []ingest.Input) string {
	var measures []string
	for _, in := range inputs {
		var words []string
		if in.Label != "" {
			words = append(words, in.Label+":")
		}
		for j, mass := range in.Measure.Masses {
			word := strings.ReplaceAll(fmt.Sprintf("%.9g", in.Measure.Point(j)), " ", ",")
			if ratio := fmt.Sprintf("%.6g", mass/in.Measure.Masses[0]); ratio != "1" {
				word += "×" + ratio
			}
			words = append(words, word)
		}
		measures = append(measures, strings.Join(words, " "))
	}
	return strings.Join(measures, " | ")
}

// readCase is a request that must be read. It has a warning that holds the given words, or none at all.
type readCase struct {
	name    string
	files   []member
	options ingest.Options
	want    string
	warning string
}

func runReadCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			result := mustRead(t, c.options, c.files...)
			if got := summary(result.Inputs); got != c.want {
				t.Errorf("read %s, want %s\n%s", got, c.want, result.Inputs[0].Reading)
			}
			if warnings := strings.Join(result.Warnings, "\n"); !strings.Contains(warnings, c.warning) ||
				c.warning == "" && warnings != "" {
				t.Errorf("warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}

// check is for writes to memory, which fail only if a test is wrong.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func written(write func(io.Writer) error) []byte {
	var file bytes.Buffer
	check(write(&file))
	return file.Bytes()
}

func pngOf(img image.Image) []byte {
	return written(func(w io.Writer) error { return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, img) })
}

func jpegOf(img image.Image, quality int) []byte {
	return written(func(w io.Writer) error { return jpeg.Encode(w, img, &jpeg.Options{Quality: quality}) })
}

func gzipOf(data []byte) []byte {
	return written(func(w io.Writer) error {
		stream := gzip.NewWriter(w)
		must(stream.Write(data))
		return stream.Close()
	})
}

func zipOf(members ...member) []byte {
	return written(func(w io.Writer) error {
		archive := zip.NewWriter(w)
		for _, m := range members {
			must(must(archive.Create(m.name)).Write(m.data))
		}
		return archive.Close()
	})
}

func tarOf(members ...member) []byte {
	return written(func(w io.Writer) error {
		archive := tar.NewWriter(w)
		for _, m := range members {
			check(archive.WriteHeader(&tar.Header{Name: m.name, Size: int64(len(m.data))}))
			must(archive.Write(m.data))
		}
		return archive.Close()
	})
}

func littleEndian[T any](values ...T) []byte {
	return must(binary.Append(nil, binary.LittleEndian, values))
}
func bigEndian[T any](values ...T) []byte { return must(binary.Append(nil, binary.BigEndian, values)) }

func npyOf(descr, shape string, data []byte) []byte {
	return npyWithHeader("{'descr': '"+descr+"', 'fortran_order': False, 'shape': ("+shape+"), }", data)
}

func npyWithHeader(header string, data []byte) []byte {
	return slices.Concat([]byte("\x93NUMPY\x01\x00"), littleEndian(uint16(len(header)+1)), []byte(header+"\n"), data)
}

func idxOf(data []byte, shape ...uint32) []byte {
	return slices.Concat([]byte{0, 0, 8, byte(len(shape))}, bigEndian(shape...), data)
}

func greyImage(width, height int, value func(x, y int) uint8) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, width, height))
	for i := range img.Pix {
		img.Pix[i] = value(i%width, i/width)
	}
	return img
}

func colorImage(width, height int, value func(x, y int) color.NRGBA) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for i := range width * height {
		img.SetNRGBA(i%width, i/width, value(i%width, i/width))
	}
	return img
}

// dot is a black image with one white pixel.
func dot(width, height, x, y int) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, width, height))
	img.SetGray(x, y, color.Gray{Y: 0xff})
	return img
}
