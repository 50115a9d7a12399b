package ingest_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	xdraw "golang.org/x/image/draw"
	"golang.org/x/image/tiff"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// optimum is that of testdata/problem.txt, from HiGHS. testdata/write.py prints it.
const optimum = 0.06715514520202018

const problemWidth, problemHeight = 24, 18

// drawn is one measure of the problem, as pixels and as points.
type drawn struct {
	image   *image.Gray
	measure measure.Measure
}

func problem() []drawn {
	var all []drawn
	for block := range strings.SplitSeq(string(must(os.ReadFile("testdata/problem.txt"))), "\n\n") {
		rows := strings.Fields(block)
		var points [][]float64
		var masses []float64
		img := greyImage(problemWidth, problemHeight, func(x, y int) uint8 {
			value := uint8(85 * strings.IndexByte(".369", rows[y][x]))
			points = append(points, []float64{(float64(x) + 0.5) / problemWidth, (float64(y) + 0.5) / problemWidth})
			masses = append(masses, float64(value))
			return value
		})
		all = append(all, drawn{img, must(measure.New(points, masses))})
	}
	return all
}

// form is the problem saved in one way. A name that starts with "lossy" need only come near.
type form struct {
	name    string
	files   []member
	options ingest.Options
}

// each names the files without a suffix, so only their content can tell their format.
func each(name string, save func(drawn) []byte) form {
	f := form{name: name}
	for i, d := range problem() {
		f.files = append(f.files, member{fmt.Sprint(i), save(d)})
	}
	return f
}

func (f form) with(options ingest.Options) form {
	f.options = options
	return f
}

func (d drawn) recolored(ink func(value uint8) color.NRGBA) *image.NRGBA {
	return colorImage(problemWidth, problemHeight, func(x, y int) color.NRGBA { return ink(d.image.GrayAt(x, y).Y) })
}

func (d drawn) onto(img draw.Image) image.Image {
	xdraw.NearestNeighbor.Scale(img, img.Bounds(), d.image, d.image.Bounds(), draw.Src, nil)
	return img
}

func onOffWhite(v uint8) color.NRGBA {
	return color.NRGBA{245 - v/85*70, 240 - v/85*70, 225 - v/85*50, 255}
}

func imageForms() []form {
	bounds := image.Rect(0, 0, problemWidth, problemHeight)
	palette := color.Palette{color.Gray{170}, color.Gray{255}, color.Gray{0}, color.Gray{85}}
	recolored := func(name string, ink func(uint8) color.NRGBA) form {
		return each(name, func(d drawn) []byte { return pngOf(d.recolored(ink)) })
	}
	encoded := func(name string, encode func(io.Writer, drawn) error) form {
		return each(name, func(d drawn) []byte { return written(func(w io.Writer) error { return encode(w, d) }) })
	}
	scale := 0
	return []form{
		each("png", func(d drawn) []byte { return pngOf(d.image) }),
		each("png 16 bits", func(d drawn) []byte { return pngOf(d.onto(image.NewGray16(bounds))) }),
		each("png 16-bit rgb", func(d drawn) []byte { return pngOf(d.onto(image.NewRGBA64(bounds))) }),
		each("png palette", func(d drawn) []byte { return pngOf(d.onto(image.NewPaletted(bounds, palette))) }),
		recolored("grey as rgb", func(v uint8) color.NRGBA { return color.NRGBA{v, v, v, 255} }),
		recolored("ink on white", func(v uint8) color.NRGBA { return color.NRGBA{^v, ^v, ^v, 255} }),
		recolored("red on white", func(v uint8) color.NRGBA { return color.NRGBA{255, ^v, ^v, 255} }),
		recolored("ink on off-white", onOffWhite),
		recolored("black on transparency", func(v uint8) color.NRGBA { return color.NRGBA{0, 0, 0, v} }),
		recolored("white on transparency", func(v uint8) color.NRGBA { return color.NRGBA{255, 255, 255, v} }),
		each("large and of mixed sizes", func(d drawn) []byte {
			scale += 7
			return pngOf(d.onto(image.NewGray(image.Rect(0, 0, scale*problemWidth, scale*problemHeight))))
		}).with(ingest.Options{MaxSide: problemWidth}),
		encoded("gif", func(w io.Writer, d drawn) error {
			return gif.Encode(w, d.onto(image.NewPaletted(bounds, palette)), nil)
		}),
		encoded("bmp", func(w io.Writer, d drawn) error { return bmp.Encode(w, d.onto(image.NewRGBA(bounds))) }),
		encoded("tiff 16 bits", func(w io.Writer, d drawn) error {
			return tiff.Encode(w, d.onto(image.NewGray16(bounds)), nil)
		}),
		each("lossy jpeg", func(d drawn) []byte { return jpegOf(d.image, 85) }),
		each("lossy jpeg of off-white paper", func(d drawn) []byte { return jpegOf(d.recolored(onOffWhite), 85) }),
	}
}

// rows formats each atom with the arguments x, y, mass and the atom's index.
func (d drawn) rows(format string) string {
	var text strings.Builder
	for j, mass := range d.measure.Masses {
		fmt.Fprintf(&text, format, d.measure.Point(j)[0], d.measure.Point(j)[1], mass, j)
	}
	return text.String()
}

func tableForms() []form {
	table := func(name, head, row string, swaps ...string) form {
		return each(name, func(d drawn) []byte {
			return []byte(strings.NewReplacer(swaps...).Replace(head + d.rows(row)))
		})
	}
	const csv = "%[1]v,%[2]v,%[3]v\n"
	encoded := func(name string, e encoding.Encoding) form {
		return each(name, func(d drawn) []byte {
			return must(e.NewEncoder().Bytes([]byte("Größen\nx,y,mass\n" + d.rows(csv))))
		})
	}
	p := problem()
	return []form{
		table("csv", "x,y,mass\n", csv),
		table("tsv with CRLF", "X,Y,Weight\n", csv, ",", "\t", "\n", "\r\n"),
		table("semicolons and decimal commas", "x,y,MASS\n", csv, ",", ";", ".", ","),
		table("quoted decimal commas with CR", "x,y,mass\r", `"%[1]v","%[2]v","%[3]v"`+"\r", ".", ","),
		table("aligned with spaces", "  x    y   mass\n", "%24[1]v %24[2]v %24[3]v\n"),
		table("title, comments and empty rows", "Survey 7,,\n\n# in metres\nx,y,mass\n", csv+",,\n\n"),
		table("row names of R", `"","x","y","mass"`+"\n", `"%[4]v",`+csv),
		table("write.table of R", `"x" "y" "mass"`+"\n", `"%[4]v" %[1]v %[2]v %[3]v`+"\n"),
		table("xyz without a header", "", csv, ",", " ").with(ingest.Options{MassColumn: "2"}),
		table("named columns", "p,north,east,n\n",
			"%[3]v,%[2]v,%[1]v,%[4]v\n").with(ingest.Options{Columns: []string{"east", "north"}, MassColumn: "p"}),
		encoded("utf-8 with a BOM", unicode.UTF8BOM),
		encoded("utf-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		encoded("utf-16 without a BOM", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		encoded("windows-1252", charmap.Windows1252),
		{name: "measure column", files: one("both", "measure,x,y,mass\n"+p[0].rows("a,"+csv)+p[1].rows("b,"+csv))},
		{
			name: "columns in another order",
			files: slices.Concat(one("a", "u,v,mass\n"+p[0].rows(csv)),
				one("b", "mass,V,U\n"+p[1].rows("%[3]v,%[2]v,%[1]v\n"))),
		},
	}
}

func download(d drawn, write func(io.Writer, measure.Measure) error) []byte {
	return written(func(w io.Writer) error { return write(w, d.measure) })
}

func binaryPLY(order string, encode func(...float64) []byte) form {
	return each("ply "+order, func(d drawn) []byte {
		data := fmt.Appendf(nil, "ply\nformat %s 1.0\nelement face 1\nproperty list uchar uchar "+
			"vertex_indices\nelement vertex %d\n"+
			"property double y\nproperty double x\nproperty double weight\nproperty uchar "+
			"red\nend_header\n\x03\x00\x01\x02", order, d.measure.Len())
		for j, mass := range d.measure.Masses {
			data = append(append(data, encode(d.measure.Point(j)[1], d.measure.Point(j)[0], mass)...), '\n')
		}
		return data
	})
}

func otherForms() []form {
	p := problem()
	stack := idxOf(slices.Concat(p[0].image.Pix, p[1].image.Pix), 2, problemHeight, problemWidth)
	padded := idxOf(slices.Concat(p[1].image.Pix, p[0].image.Pix, p[1].image.Pix), 3, problemHeight, problemWidth)
	packed := []member{
		{"set/10.png", pngOf(p[1].image)}, {"set/2.png", pngOf(p[0].image)},
		{"__MACOSX/set/._2.png", []byte("\x00\x05")}, {"set/.DS_Store", []byte("\x00")},
		{"set/Thumbs.db", []byte("\x00")},
	}
	json := func(name string, e encoding.Encoding) form {
		return each(name, func(d drawn) []byte { return must(e.NewEncoder().Bytes(download(d, export.MeasureJSON))) })
	}
	return []form{
		json("our json", unicode.UTF8),
		json("json with a BOM", unicode.UTF8BOM),
		json("json in utf-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		{
			name: "json request",
			files: one("both", fmt.Sprintf(`{"measures": [%s, %s]}`, download(p[0], export.MeasureJSON),
				download(p[1], export.MeasureJSON))),
		},
		each("our csv", func(d drawn) []byte { return download(d, export.MeasureCSV) }),
		each("our ply", func(d drawn) []byte { return download(d, export.MeasurePLY) }),
		each("our ply with CRLF", func(d drawn) []byte {
			return bytes.ReplaceAll(download(d, export.MeasurePLY), []byte("\n"), []byte("\r\n"))
		}),
		each("our npy", func(d drawn) []byte {
			return download(d, export.MeasureNPY)
		}).with(ingest.Options{ArrayLayout: ingest.LayoutPointsMass}),
		binaryPLY("binary_little_endian", littleEndian[float64]),
		binaryPLY("binary_big_endian", bigEndian[float64]),
		{name: "idx", files: []member{{"images", stack}}},
		{
			name: "some of a gzipped idx", files: []member{{"images", gzipOf(padded)}}, options: ingest.Options{
				Take: []string{"1-2"},
			},
		},
		{name: "zip", files: []member{{"set", zipOf(packed...)}}},
		{name: "gzipped tar", files: []member{{"set", gzipOf(tarOf(packed...))}}},
	}
}

// savedForms were written by numpy, pandas, Pillow and ImageMagick.
func savedForms() []form {
	var forms []form
	for _, folder := range must(os.ReadDir("testdata/forms")) {
		f := form{name: folder.Name()}
		for _, path := range must(filepath.Glob(filepath.Join("testdata/forms", f.name, "*"))) {
			f.files = append(f.files, member{filepath.Base(path), must(os.ReadFile(path))})
		}
		forms = append(forms, f)
	}
	return forms
}

func allForms() []form { return slices.Concat(imageForms(), tableForms(), otherForms(), savedForms()) }

func TestEveryFormGivesOneObjective(t *testing.T) {
	t.Parallel()
	want := problem()
	for _, f := range allForms() {
		t.Run(f.name, func(t *testing.T) {
			inputs := mustRead(t, f.options, f.files...).Inputs
			if len(inputs) != len(want) {
				t.Fatalf("read %d measures, want %d", len(inputs), len(want))
			}
			tolerance, lossy := 1e-6, strings.HasPrefix(f.name, "lossy")
			if lossy {
				tolerance = 0.01
			}
			var measures []measure.Measure
			for i, in := range inputs {
				// The objective alone would not notice if both measures were mirrored.
				if !floats.EqualApprox(in.Measure.Coords, want[i].measure.Coords, 1e-12) {
					t.Errorf("measure %d has %d atoms, or has them elsewhere; want %d: %s", i, in.Measure.Len(),
						want[i].measure.Len(), in.Reading)
				}
				measures = append(measures, in.Measure)
			}
			result, err := solver.Solve(t.Context(), solver.Problem{Measures: measures},
				solver.Options{Method: solver.SubsetEnumeration, T: []int{2}, Tolerance: 1e-7})
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(result.Objective-optimum) > tolerance*optimum {
				t.Errorf("objective %.10f, want %.10f", result.Objective, optimum)
			}
		})
	}
}
