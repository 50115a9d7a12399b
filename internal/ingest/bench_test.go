package ingest_test

import (
	"bytes"
	"fmt"
	"image"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver/measure"
)

func randomCloud(points int) measure.Measure {
	random := rand.New(rand.NewPCG(1, 1))
	coords := make([]float64, 3*points)
	for i := range coords {
		coords[i] = random.NormFloat64()
	}
	return must(measure.FromCoords(3, coords, nil))
}

func cloudAs(write func(io.Writer, measure.Measure) error) func(int) []byte {
	return func(points int) []byte { return download(drawn{measure: randomCloud(points)}, write) }
}

func writeWorkbook(w io.Writer, m measure.Measure) error {
	book := excelize.NewFile()
	defer book.Close()
	sheet := must(book.NewStreamWriter("Sheet1"))
	for j, p := range m.Points() {
		check(sheet.SetRow(fmt.Sprint("A", j+1), []any{p[0], p[1], p[2]}))
	}
	check(sheet.Flush())
	return book.Write(w)
}

// photo is a colour image of about so many pixels, four wide to three high.
func photo(pixels int) *image.YCbCr {
	height := int(math.Sqrt(float64(pixels) * 3 / 4))
	img := image.NewYCbCr(image.Rect(0, 0, height*4/3, height), image.YCbCrSubsampleRatio420)
	random := rand.New(rand.NewPCG(1, 1))
	for i := range img.Y {
		img.Y[i] = uint8(40 + 160*i/len(img.Y) + random.IntN(12))
	}
	for i := range img.Cb {
		img.Cb[i], img.Cr[i] = uint8(80+100*i/len(img.Cb)), uint8(80+100*(i%img.CStride)/img.CStride)
	}
	return img
}

// BenchmarkRead reads each format at a usual size, and at ten times that.
func BenchmarkRead(b *testing.B) {
	digit := problem()[0].image
	for _, c := range []struct {
		name  string
		usual int
		write func(size int) []byte
	}{
		{"csv/points", 100_000, cloudAs(export.MeasureCSV)},
		{"json/points", 100_000, cloudAs(export.MeasureJSON)},
		{"ply/points", 100_000, cloudAs(export.MeasurePLY)},
		{"npy/points", 100_000, cloudAs(export.MeasureNPY)},
		{"xlsx/points", 10_000, cloudAs(writeWorkbook)},
		{"jpeg/pixels", 4_800_000, func(pixels int) []byte { return jpegOf(photo(pixels), 90) }},
		{"idx/images", 500, func(n int) []byte { return idxOf(bytes.Repeat(digit.Pix, n), uint32(n), problemHeight, problemWidth) }},
		{"zip/images", 500, func(n int) []byte {
			members, data := make([]member, n), pngOf(digit)
			for i := range members {
				members[i] = member{fmt.Sprint(i), data}
			}
			return zipOf(members...)
		}},
	} {
		for _, size := range []int{c.usual, 10 * c.usual} {
			b.Run(fmt.Sprintf("%s=%d", c.name, size), func(b *testing.B) {
				data := c.write(size)
				b.ReportAllocs()
				for b.Loop() {
					mustRead(b, ingest.Options{}, member{"a", data})
				}
			})
		}
	}
}
