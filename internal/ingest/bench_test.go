package ingest_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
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

// bump is a density of 16 bits.
func bump(side int) *image.Gray16 {
	img := image.NewGray16(image.Rect(0, 0, side, side))
	for i := range side * side {
		x, y := float64(i%side)/float64(side)-0.5, float64(i/side)/float64(side)-0.5
		img.SetGray16(i%side, i/side, color.Gray16{Y: uint16(max(0, 60_000*(1-8*(x*x+y*y))))})
	}
	return img
}

// niftiOf has planes of 256×256 bytes, in which two voxels of five have mass.
func niftiOf(voxels int) []byte {
	header := patchedNIfTI(42, littleEndian(256, 256, int16(voxels>>16)))[0].data
	plane := greyImage(256, 256, func(x, y int) uint8 {
		return uint8(max(0, 250-((x-128)*(x-128)+(y-128)*(y-128))/33))
	})
	return gzipOf(append(header[:len(header)-3*4*2], bytes.Repeat(plane.Pix, voxels>>16)...))
}

// BenchmarkRead reads each format at a usual size, and at ten times that.
func BenchmarkRead(b *testing.B) {
	digit, fullSize := problem()[0].image, ingest.Limits{ImageAtoms: 1 << 24}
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
		{"png/pixels", 1 << 20, func(pixels int) []byte { return pngOf(bump(int(math.Sqrt(float64(pixels))))) }},
		{"nifti/voxels", 1 << 20, niftiOf},
		{"idx/images", 500, func(n int) []byte {
			return idxOf(bytes.Repeat(digit.Pix, n), uint32(n), problemHeight, problemWidth)
		}},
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
					must(ingest.Read(b.Context(), source(file(data)), ingest.Source{}, ingest.Options{}, fullSize))
				}
			})
		}
	}
}
