package ingest_test

import (
	"bytes"
	"context"
	"errors"
	"hash/crc32"
	"image"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
)

func asError(tb testing.TB, err error) *ingest.Error {
	tb.Helper()
	e, ok := errors.AsType[*ingest.Error](err)
	if !ok {
		tb.Fatalf("got %v, want an *ingest.Error", err)
	}
	return e
}

// refusal is a request whose error holds the given words, and names the field.
type refusal struct {
	files   []member
	options ingest.Options
	limits  ingest.Limits
	want    string
	field   string
}

func runRefusals(t *testing.T, tooLarge bool, cases []refusal) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.want, func(t *testing.T) {
			_, err := ingest.Read(t.Context(), source(c.files), ingest.Source{}, c.options, c.limits)
			if e := asError(t, err); !strings.Contains(e.Error(), c.want) || e.Field != c.field ||
				e.TooLarge != tooLarge {
				t.Errorf("got %q, field %q, too large %v; want field %q", e, e.Field, e.TooLarge, c.field)
			}
		})
	}
}

func file(data []byte) []member { return []member{{"a", data}} }

func cutOff(data []byte) []member { return file(data[:len(data)*2/3]) }

func TestWrongOptions(t *testing.T) {
	t.Parallel()
	runRefusals(t, false, []refusal{
		{want: "there are no measures", field: "measures"},
		{
			options: ingest.Options{ImageMode: "grey"}, want: "use one of auto, light, dark, density, color",
			field: "image_mode",
		},
		{options: ingest.Options{MaxSide: 5000}, want: "give 1 to 4096 pixels", field: "max_side"},
		{options: ingest.Options{ColorWeight: math.NaN()}, want: "NaN is out of range", field: "color_weight"},
		{options: ingest.Options{Encoding: "morse"}, want: `"morse" is not known`, field: "encoding"},
		{options: ingest.Options{Take: []string{"5-2"}}, want: "not an index or a range", field: "take"},
		{
			files: labelledStack(), options: ingest.Options{Take: []string{"0-4"}}, want: "indices run from 0 to 3",
			field: "take",
		},
		{
			files: labelledStack(), options: ingest.Options{TakeLabels: []string{"5"}},
			want: `no measure has the label "5"`, field: "take_labels",
		},
		{
			files: labelledStack()[1:], options: ingest.Options{TakeLabels: []string{"3"}},
			want: "this file has no labels", field: "take_labels",
		},
		{files: slices.Concat(csv("1,2"), one("b", "1,2,3")), want: "b: its points have dimension 3, but those of " +
			"a.csv have dimension 2", field: "measures"},
		{
			files: slices.Concat(csv("1,2"), pngs(portrait(32))), want: "set image_mode to light or dark",
			field: "measures",
		},
	})
}

func TestWrongImagesAndForeignFormats(t *testing.T) {
	t.Parallel()
	blank := func(_, _ int) bool { return false }
	runRefusals(t, false, []refusal{
		{files: file(nil), want: "a: the file is empty"},
		{files: one("a", "\x00\x00\x00\x18ftypheic"), want: "HEIC image; save it as JPEG or PNG"},
		{files: one("a", "<?xml version=\"1.0\"?>\n<svg width=\"1\"/>"), want: "SVG drawing; save it as PNG"},
		{files: one("a", "%PDF-1.7\n1 0 obj"), want: "PDF; save its picture as PNG"},
		{files: one("a", "<html><table>"), want: "HTML or XML"},
		{files: one("a", "\xd0\xcf\x11\xe0\xa1"), want: "save it as XLSX or CSV"},
		{files: one("a", "\x80\x04\x95"), want: "Python pickle"},
		{files: one("a", "\x7fELF\x02\x01\x01"), want: "the format is not known"},
		{files: pngs(row(255, 255, 255)), want: "0.png: the image is blank"},
		{files: pngs(image.NewNRGBA(image.Rect(0, 0, 3, 3))), want: "the image is blank"},
		{files: file(jpegOf(scan(blank, 0.2), 75)), want: "the image is blank"},
		{files: cutOff(pngOf(portrait(32))), want: "the PNG image is cut off"},
		{files: cutOff(jpegOf(portrait(64), 90)), want: "the JPEG image is cut off"},
		{files: cutOff(must(os.ReadFile("testdata/forms/webp/0.webp"))), want: "the WebP image is cut off"},
		{files: cutOff(must(os.ReadFile("testdata/forms/tiff-pages/both.tif"))), want: "the TIFF image is cut off"},
		{
			files: file(must(os.ReadFile("testdata/forms/bmp-run-lengths/0.bmp"))[:1200]),
			want:  "the BMP image is cut off",
		},
		{
			files: file(slices.Concat([]byte("II*\x00"), littleEndian[uint16](8, 0, 0, 8, 0))),
			want:  "the TIFF image is cut off",
		},
	})
}

func TestWrongTables(t *testing.T) {
	t.Parallel()
	runRefusals(t, false, []refusal{
		{files: csv("x,y\n1,2\n\n3,oops\n"), want: `a.csv, row 4, column y: "oops" is not a finite number`},
		{files: csv("1,oops\n3,4\n5,6\n"), want: `row 1, column B: "oops"`},
		{files: csv("oops,2\n3,4\n5,6\n"), want: `row 1, column A: "oops"`},
		{files: csv("x,y\nn/a,n/a\n3,4\n"), want: `row 2, column x: "n/a"`},
		{files: csv("#N/A,2\n3,4\n"), want: `row 1, column A: "#N/A"`},
		{files: csv("x,y\n1,NaN\n"), want: `"NaN" is not a finite number`},
		{files: csv("x,y\n1,0x10\n"), want: `"0x10" is not a finite number`},
		{files: csv("a,b\n1,2 mm\n"), want: `"2 mm" is not a finite number`},
		{files: csv("1,2\n1,2,3\n4,5,6\n"), want: "row 1, column C: the cell is empty"},
		{files: csv("1\t2\t3\n4\t\t6\n7\t8\t9\n"), want: "row 2, column B: the cell is empty"},
		{files: csv("1\t\t3\n4\t5\t\n7\t\t9\n"), want: "column B: the cell is empty"},
		{files: csv("x,y,mass\n1,2\n3,4\n"), want: "row 2, column mass: the cell is empty"},
		{files: csv("x,y\n1,5,2,5\n"), want: `column C: this column has numbers but no name`, field: "columns"},
		{files: csv("x,y\n1,2\n3,4\n5,6,7\n"), want: `row 4, column C: "7" stands outside`},
		{files: csv("x,y\n1,2\nsecond part\n3,4\n"), want: `row 3, column x: "second part" stands among the points`},
		{files: csv("x,mass\n1,-2\n"), want: "row 2, column mass: the mass is \"-2\""},
		{files: csv("x,mass\n1,0\n"), want: "every mass is 0"},
		{files: csv("x\n1e200\n"), want: `row 2, column x: "1e200" is too large`},
		{files: csv("x,y\n"), want: "no rows of numbers"},
		{files: csv("x,y\n1,\"2\n"), want: "row 2: a quotation mark is never closed"},
		{files: csv("x;y\n1.234;5\n"), want: `row 2, column x: "1.234" could have a decimal mark or a mark of ` +
			`thousands`, field: "decimal"},
		{files: csv("x\ty\n1,234\t5\n"), want: "set decimal to point or comma", field: "decimal"},
		{files: csv("0.5;1\n0,5;2\n"), want: `"0,5" does not have the table's decimal mark`, field: "decimal"},
		{files: csv("0,1\n2.0,3.5\n"), want: "set header to yes or no", field: "header"},
		{files: csv("a,1\nb,2\n"), want: "set measure_column to 0", field: "measure_column"},
		{files: csv("id,x\n1,5\n1,6\n2,7\n"), want: "id has repeats", field: "measure_column"},
		{files: csv("x,mass,weight\n1,2,3\n"), want: "mass and weight have the same role", field: "mass_column"},
		{files: csv("measure,x\na,1\n,2\n"), want: "name the measure in every row"},
		{files: csv("measure,label,x\na,u,1\na,v,2\n"), want: `has the labels "u" and "v"`, field: "label_column"},
		{files: csv("mass\n1\n"), want: "no column is left", field: "columns"},
		{
			files: csv("x,y\n1,2\n"), options: ingest.Options{Columns: []string{"z"}},
			want: "set columns to one of x, y", field: "columns",
		},
		{
			files: csv("x,y\n1,2\n"), options: ingest.Options{Columns: []string{"x"}, MassColumn: "0"},
			want: "two roles", field: "mass_column",
		},
		{files: csv("3\n\nO 0 0 1\n"), want: "its last frame should have 3 atoms"},
		{files: datedWorkbook(), options: ingest.Options{Columns: []string{"day"}}, want: "a.xlsx, row 2, column day"},
		{
			files: datedWorkbook(), options: ingest.Options{Sheet: "b"}, want: "set sheet to one of Sheet1",
			field: "sheet",
		},
	})
}

func TestWrongJSON(t *testing.T) {
	t.Parallel()
	runRefusals(t, false, []refusal{
		{files: one("a", "{\n\"points\": [[0],]}"), want: "a, row 2: the JSON is not valid"},
		{files: one("a", `{"points": [[0, null]]}`), want: "a list holds null"},
		{files: one("a", `{"points": [[NaN]]}`), want: "a list holds NaN"},
		{files: one("a", `{"points": [["1"]]}`), want: "the points hold a JSON string"},
		{files: one("a", `{"points": [[1e200]]}`), want: "at most 1e+100 in magnitude"},
		{files: one("a", `{"points": [[0], [1, 2]]}`), want: "point 1 has 2 coordinates"},
		{files: one("a", `{"points": [[0], [1]], "masses": [1]}`), want: "1 masses for 2 points"},
		{files: one("a", `{"points": [[0]], "masses": [-1]}`), want: "not negative"},
		{files: one("a", `{"points": [[0]], "points": [[1]]}`), want: "appears twice"},
		{files: one("a", `{"atoms": [[0]]}`), want: `no "points"`},
		{files: one("a", `[{"x": 1}, {"x": 1, "y": 2}]`), want: "keys that the first lacks: y"},
		{files: one("a", `{"x": [1, 2], "y": [1]}`), want: `"y" is not a list as long`},
	})
}

func TestWrongBinaryFiles(t *testing.T) {
	t.Parallel()
	zeros := make([]byte, 8*20*20*3)
	const vertices = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nend_header\n"
	locked := zipOf(member{"b", []byte("1")})
	locked[bytes.Index(locked, []byte("PK\x01\x02"))+8] |= 1
	runRefusals(t, false, []refusal{
		{files: npy("|O", "2,", zeros), want: "pickled Python objects"},
		{files: npy("<c16", "2,", zeros), want: "complex numbers"},
		{files: npy("<M8[ns]", "2,", zeros), want: "is not a number"},
		{
			files: file(npyWithHeader("{'descr': [('x', '<f8')], 'fortran_order': False, 'shape': (1,), }", zeros)),
			want:  "named fields",
		},
		{files: npy("<f8", "20, 20", zeros), want: "could be an image, histograms, or points with many coordinates; " +
			"set array_layout", field: "array_layout"},
		{
			files: npy("<f8", "20, 20, 3", zeros), want: "could be one colour image, a stack of images, several clouds",
			field: "array_layout",
		},
		{
			files: npy("|u1", "10, 8, 8", zeros), want: "set array_layout to image, stack, points or volume",
			field: "array_layout",
		},
		{files: npy("<f8", "2, 2, 2, 2", zeros), want: "holds no images", field: "array_layout"},
		{files: npy("<f8", "4611686018427387904, 4", zeros), want: "the file is cut off"},
		{files: npy("<f8", "0, 2", nil), want: "the array is empty"},
		{files: npy("<f8", "", zeros), want: "a single number"},
		{
			files: npy("|i1", "1,", slices.Concat([]byte{1}, npyOf("|i1", "1,", []byte{2}))),
			want:  "several arrays in a row",
		},
		{
			files: []member{floatArray("a", "1, 2", 0, math.NaN())}, options: layout(ingest.LayoutImage),
			want: "no pixel has a value above 0",
		},
		{files: npz(floatArray("points", "2,", 0, 1), floatArray("masses", "1,", 1)), want: "differ in length"},
		{files: labelledStack()[:1], want: "holds only 4 labels"},
		{files: cutOff(labelledStack()[1].data), want: "too short for an array of shape (4, 2, 2)"},
		{files: one("a", vertices+"1\n"), want: `vertex 1 of 2 has no number for "x"`},
		{files: one("a", vertices+"1 2\n3 4\n"), want: "more numbers than the header names"},
		{files: one("a", vertices[:40]), want: "cut off before end_header"},
		{
			files: one("a", strings.Replace(vertices, "float", "real", 1)),
			want:  "row 4: \"property real x\" is not a line",
		},
		{files: one("a", strings.Replace(vertices, " x", " u", 1)), want: "no property x"},
		{files: cutOff(zipOf(member{"b", []byte("1")})), want: "the archive is damaged or cut off"},
		{files: cutOff(gzipOf(zeros)), want: "the archive is damaged or cut off"},
		{files: file(zipOf(member{".DS_Store", nil})), want: "the archive has no files"},
		{files: file(locked), want: "has a password"},
		{files: file(zipOf(member{"mimetype", nil})), want: "office document other than XLSX"},
		{files: file(zipOf(member{"in/b.csv", []byte("x\n1\noops")})), want: "in/b.csv, row 3, column x"},
	})
}

// pngClaiming states a size in its header, and has no pixels to match.
func pngClaiming(width, height uint32) []byte {
	header := slices.Concat([]byte("IHDR"), bigEndian(width, height), []byte{8, 0, 0, 0, 0})
	return slices.Concat([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\x0d"), header, bigEndian(crc32.ChecksumIEEE(header)))
}

func TestLimits(t *testing.T) {
	t.Parallel()
	nested := []byte("1")
	for range 6 {
		nested = gzipOf(nested)
	}
	three := slices.Concat(one("a", "1"), one("b", "2"), one("c", "3"))
	runRefusals(t, true, []refusal{
		{files: three, limits: ingest.Limits{Files: 2}, want: "more than 2 files"},
		{files: file(zipOf(three...)), limits: ingest.Limits{Files: 3}, want: "more than 3 files"},
		{files: three, limits: ingest.Limits{UnpackedBytes: 2}, want: "the limit of 2 B"},
		{files: datedWorkbook(), limits: ingest.Limits{UnpackedBytes: 10_000}, want: "unpack to more"},
		{files: file(nested), want: "nested more than 4 deep"},
		{files: file(pngClaiming(20_000, 20_000)), want: "the image is 20000×20000, and the limit is " +
			"110,000,000 pixels"},
		{files: file(pngClaiming(70_000, 1)), want: "65,535 pixels a side"},
		{files: slices.Repeat(file(pngClaiming(10_000, 10_000)), 50), want: "pixels in all"},
		{files: one("a", strings.Repeat("[", 33)), want: "nested more than 32 deep"},
		{files: three, limits: ingest.Limits{Measures: 2}, want: "more than 2 measures"},
		{files: labelledStack(), limits: ingest.Limits{Measures: 3}, want: "choose some with take", field: "take"},
		{files: file(idxOf(make([]byte, 2_000_001), 2_000_001, 1, 1)), want: "save a part of it"},
		{
			files: one("a", "["+strings.Repeat("0,", 9)+"oops"), limits: ingest.Limits{Atoms: 3, Measures: 1},
			want: "more than 3 atoms",
		},
		{files: one("a", `{"x": [1, 2], "y": [3, 4]}`), limits: ingest.Limits{Atoms: 2}, want: "save the table as CSV"},
		{
			files: csv("\"unclosed\n" + strings.Repeat("1\n", 500)), limits: ingest.Limits{Atoms: 4, Measures: 1},
			want: "more than 4 atoms",
		},
		{files: file(make([]byte, 129<<20)), want: "the text is 129 MiB long, and the limit is 128 MiB"},
		{files: file(zipOf(member{"xl/workbook.xml", make([]byte, 33<<20)})), want: "texts and styles is 33 MiB long"},
		{files: csv("1\n2\n3\n"), limits: ingest.Limits{Atoms: 2}, want: "more than 2 atoms"},
		{files: pngs(portrait(32)), limits: ingest.Limits{Atoms: 1000}, want: "lower max_side", field: "max_side"},
		{
			files: one("a", "ply\nformat ascii 1.0\nelement vertex 9000000000\nproperty float x\nend_header\n"),
			want:  "more than 20,000,000 atoms",
		},
		{files: csv(strings.Repeat("1,", 20) + "1"), limits: ingest.Limits{Atoms: 1}, want: "more than 8 coordinates"},
		{files: csv("1,2,3"), limits: ingest.Limits{Dimension: 2}, want: "3 coordinates, and the limit is 2"},
		{files: csv(strings.Repeat("1,", 20_000)), want: "more than 16,384 cells"},
	})
}

func TestArchivesAreRefusedBeforeTheyTakeMemory(t *testing.T) {
	const size = 32 << 20
	zeros := make([]byte, size)
	for name, data := range map[string][]byte{"zip": zipOf(member{"a", zeros}), "gzip": gzipOf(zeros)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := ingest.Read(t.Context(), source(file(data)), ingest.Source{}, ingest.Options{},
			ingest.Limits{UnpackedBytes: size - 1})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !asError(t, err).TooLarge || used > size/16 {
			t.Errorf("%s: got %v after allocating %d bytes", name, err, used)
		}
	}
}

func TestCancellingIsNotAFaultOfTheInput(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ingest.Read(ctx, source(csv("1")), ingest.Source{}, ingest.Options{}, ingest.Limits{}); !errors.Is(err,
		context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}
