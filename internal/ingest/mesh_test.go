package ingest_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver/measure"
)

// saved returns the files of testdata that match a pattern.
func saved(pattern string) []member {
	var files []member
	for _, path := range must(filepath.Glob(filepath.Join("testdata", pattern))) {
		files = append(files, member{filepath.Base(path), must(os.ReadFile(path))})
	}
	if len(files) == 0 {
		panic("no file matches " + pattern)
	}
	return files
}

func boxes() []member {
	return slices.DeleteFunc(saved("meshes/*"), func(m member) bool { return strings.HasSuffix(m.name, ".mtl") })
}

// massWhere is the share of a measure's mass at the points that pass a test.
func massWhere(m measure.Measure, holds func(p []float64) bool) (share float64) {
	for j, mass := range m.Masses {
		if holds(m.Point(j)) {
			share += mass
		}
	}
	return share
}

func TestMeshesOfRealPrograms(t *testing.T) {
	t.Parallel()
	for _, box := range boxes() {
		t.Run(box.name, func(t *testing.T) {
			// The name must not matter.
			box.name = "box"
			result := mustRead(t, ingest.Options{}, box)
			corners := strings.Fields(summary(result.Inputs))
			slices.Sort(corners)
			if got, want := strings.Join(corners, " "), "[0,0,0] [0,0,4] [0,2,0] [0,2,4] [1,0,0] [1,0,4] [1,2,0] "+
				"[1,2,4]"; got != want || len(result.Warnings) > 0 {
				t.Errorf("read %s with the warnings %q, want %s", got, result.Warnings, want)
			}

			// Across the three axes, the sides have the areas 8, 4 and 2.
			surface := mustRead(t, ingest.Options{SurfacePoints: 2800}, box).Inputs[0].Measure
			for axis, side := range []float64{1, 2, 4} {
				for _, at := range []float64{0, side} {
					if share := massWhere(surface,
						func(p []float64) bool { return p[axis] == at }); math.Abs(share-8/side/28) > 0.002 {
						t.Errorf("the side at %g on axis %d has %g of the mass, want %g", at, axis, share, 8/side/28)
					}
				}
			}
			if surface.Len() != 2800 {
				t.Errorf("sampled %d points", surface.Len())
			}
		})
	}
}

func TestScansLeaveOutWhatWasNotMeasured(t *testing.T) {
	t.Parallel()
	var want []string
	for i := 8; i < 40; i++ {
		want = append(want, fmt.Sprintf("[%d,%d,2]", i%8, i/8))
	}
	for _, scan := range saved("scans/*") {
		inputs := mustRead(t, ingest.Options{}, scan).Inputs
		if got := summary(inputs); got != strings.Join(want, " ") ||
			!strings.Contains(inputs[0].Reading, "without 8 points") {
			t.Errorf("%s: read %s: %s", scan.name, got, inputs[0].Reading)
		}
	}
}

const (
	triangleOBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
	triangleSTL = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 " +
		"0\nendloop\nendfacet\nendsolid a\n"
	pcdStart = "VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\n"
)

func binarySTL(header string, count uint32, corners ...float32) []byte {
	data := slices.Concat([]byte(header), make([]byte, 80-len(header)), littleEndian(count))
	for facet := range slices.Chunk(corners, 9) {
		data = slices.Concat(data, make([]byte, 12), littleEndian(facet...), make([]byte, 2))
	}
	return data
}

func meshCases() []readCase {
	const triangle = "[0,0,0] [1,0,0] [0,1,0]"
	wide := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	facet := binarySTL("solid, as SolidWorks starts it", 1, 0, 0, 0, 1, 0, 0, 0, 1, 0)
	return []readCase{
		{name: "obj with all its statements", want: triangle, files: one("a", "# caf\xe9\nmtllib a.mtl\no a\nv 0 0 0 "+
			"1\nvt 0 0\nvn 0 0 1\n"+
			"v 1 \\\n 0 0 # right\nv\t0 1,0 0 0.5 0.5 0.5\ng b\nusemtl c\ns off\nf 1/1/1 2//1 -1\nl 1 2\n")},
		{name: "obj with CR", files: one("a", strings.ReplaceAll(triangleOBJ, "\n", "\r")), want: triangle},
		{name: "obj in UTF-16", files: file(must(wide.Bytes([]byte(triangleOBJ)))), want: triangle},
		{
			name:  "obj with its materials",
			files: slices.Concat(one("a.mtl", "# Blender\nnewmtl c\nKd 1 1 1\n"), one("a", triangleOBJ)),
			want:  triangle, warning: "a.mtl holds the materials",
		},
		{name: "off of ModelNet", files: one("a", "OFF3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"), want: triangle},
		{name: "off with colours and comments", files: one("a", "\uFEFF# a\nCOFF\n\n3 1\n0 0 0 9 9 9 9\n1 0 0 9 9 9 9 "+
			"# b\n0 1 0 9 9 9 9\n3 0 1 2 255 0 0\n"), want: triangle},
		{name: "off without faces", files: one("a", "OFF\n3 0 0\n0 0 0\n1 0 0\n0 1 0\n"), want: triangle},
		{name: "homogeneous off in the plane", files: one("a", "4nOFF\n2\n2 0 0\n2 4 2\n3 3 3\n"), want: "[1,2] [1,1]"},
		{name: "binary off", want: triangle,
			files: file(slices.Concat([]byte("NOFF BINARY\n"), bigEndian[int32](3, 1, 0),
				bigEndian[float32](0, 0, 0, 7, 7, 7, 1, 0, 0, 7, 7, 7, 0, 1, 0, 7, 7, 7),
				bigEndian[int32](3, 0, 1, 2, 1, 5)))},
		{
			name:  "stl of two solids in capitals",
			files: one("a", strings.ToUpper(triangleSTL+strings.Replace(triangleSTL, "x 0 0", "x -0 0", 1))),
			want:  triangle,
		},
		{name: "stl in UTF-16", files: []member{{"a.stl", must(wide.Bytes([]byte(triangleSTL)))}}, want: triangle},
		{name: "binary stl that starts as text", files: file(facet), want: triangle},
		{name: "binary stl with padding", files: []member{{"a.STL", append(slices.Clone(facet), 0, 0)}},
			want: triangle},
		{
			name: "pcd of version 0.5", files: one("a", "COLUMNS x y\nPOINTS 2\nDATA ascii\n1 2\n3 4\n"),
			want: "[1,2] [3,4]",
		},
		{name: "pcd with padding and a mass", options: ingest.Options{MassColumn: "intensity"}, want: "[1,-2] [3,4]×2",
			files: file(slices.Concat(
				[]byte("VERSION 0.7\nFIELDS x _ y intensity\nSIZE 8 1 2 1\nTYPE F U I U\nCOUNT 1 3 1 1\nWIDTH "+
					"1\nHEIGHT "+
					"2\nDATA binary\n"),
				littleEndian(1.0), []byte("pad"), littleEndian[int16](-2), []byte{5}, littleEndian(3.0), []byte("pad"),
				littleEndian[int16](4), []byte{10}))},
		{
			name: "a scan has no faces", files: one("a", pcdStart+"POINTS 1\nDATA ascii\n1 2 3\n"),
			options: ingest.Options{SurfacePoints: 5}, want: "[1,2,3]", warning: "there are no faces",
		},
		{name: "a table named as obj starts", files: one("a", "v f\n1 2\n"), want: "[1,2]"},
		{name: "a table named as off starts", files: one("a", "OFF\n1\n2\n"), want: "[1] [2]"},
		{name: "a table named as pcd starts", files: one("a", "version size\n1 2\n"), want: "[1,2]"},
	}
}

func TestMeshSpellings(t *testing.T) {
	t.Parallel()
	runReadCases(t, meshCases())
}

func TestSurfacePointsAreUniformOnConcaveFaces(t *testing.T) {
	t.Parallel()
	// A U of five unit squares, from each of its corners. No fan covers it.
	corners := []string{"0 0", "3 0", "3 2", "2 2", "2 1", "1 1", "1 2", "0 2"}
	for start := range corners {
		obj := "v " + strings.Join(slices.Concat(corners[start:], corners[:start]), " 5\nv ") +
			" 5\nf -8 -7 -6 -5 -4 -3 -2 -1\n"
		m := mustRead(t, ingest.Options{SurfacePoints: 5000}, one("a", obj)...).Inputs[0].Measure
		for square, want := range []float64{0.2, 0.2, 0.2, 0.2, 0, 0.2} {
			share := massWhere(m, func(p []float64) bool { return int(p[0])+3*int(p[1]) == square && p[2] == 5 })
			if math.Abs(share-want) > want/8 {
				t.Errorf("from corner %d, square %d has %g of the mass, want %g", start, square, share, want)
			}
		}
	}
}

const stripsPLY = "ply\nformat ascii 1.0\nelement tristrips 1\nproperty list int int vertex_indices\nelement vertex " +
	"5\nproperty float x\nproperty float y\nend_header\n" +
	"8 0 1 2 3 -1 1 4 3\n0 0\n1 0\n0 1\n1 1\n3 0\n"

func TestSurfacePointsOnStripsInThePlane(t *testing.T) {
	t.Parallel()
	m := mustRead(t, ingest.Options{SurfacePoints: 1000}, one("a", stripsPLY)...).Inputs[0].Measure
	if share := massWhere(m, func(p []float64) bool { return p[0] < 1 }); m.Dim != 2 || math.Abs(share-0.5) > 0.002 {
		t.Errorf("in %d dimensions, the square has %g of the mass, want 0.5", m.Dim, share)
	}
}

func TestTheSeedFixesSurfacePoints(t *testing.T) {
	t.Parallel()
	sample := func(seed uint64) string {
		return summary(mustRead(t, ingest.Options{SurfacePoints: 3, SurfaceSeed: seed},
			one("a", triangleOBJ)...).Inputs)
	}
	if first, again, other := sample(1), sample(1), sample(2); first != again || first == other {
		t.Errorf("seed 1 gave %s and %s, and seed 2 %s", first, again, other)
	}
}

func TestWrongMeshes(t *testing.T) {
	t.Parallel()
	sampled := ingest.Options{SurfacePoints: 10}
	runRefusals(t, false, []refusal{
		{files: one("a", "v 0 0 0\nv 1 0"), want: `a, row 2: "v 1 0" is not a vertex`},
		{files: one("a", triangleOBJ+"f 1 2 4\n"), options: sampled, want: "row 5: face 1 has a corner that is none " +
			"of the 3 vertices"},
		{files: one("a", triangleOBJ+"f 0 1 2\n"), options: sampled, want: `"f 0 1 2" is not a face`},
		{
			files: one("a", "v 0 0 0\nv 1 0 0\nf 1 2 2\n"), options: sampled, want: "an area of 0",
			field: "surface_points",
		},
		{
			files: one("a", triangleOBJ), options: ingest.Options{SurfacePoints: 20_000_001},
			want: "give 1 to 20,000,000 points", field: "surface_points",
		},
		{files: one("a", "OFF\n3 1 0\n0 0 0\n1 0 0\n3 0 1 2\n"), want: "it has 0 of its 1 face"},
		{files: one("a", "OFF\n0 0 0\n"), want: "has no points"},
		{
			files: one("a", strings.Replace(triangleSTL, "vertex 0 1 0\n", "", 1)),
			want:  `row 7: "endfacet" is not the next line`,
		},
		{
			files: one("a", pcdStart+"WIDTH 2\nHEIGHT 2\nPOINTS 3\nDATA ascii\n"),
			want:  "POINTS is not WIDTH times HEIGHT",
		},
		{files: one("a", pcdStart+"COUNT 1 1\nPOINTS 3\nDATA ascii\n"), want: "SIZE, TYPE and COUNT"},
		{files: one("a", pcdStart+"POINTS 1\nDATA ascii\n1 2 3 4\n"), want: `row 7: "1 2 3 4" is not a point`},
		{files: one("a", pcdStart+"POINTS 1\nDATA ascii\nnan nan nan\n"), want: "the PCD file has no points"},
	})
}

func TestCutOffMeshesAreRefused(t *testing.T) {
	t.Parallel()
	for _, whole := range slices.Concat(saved("meshes/*.off"), saved("meshes/*.stl"), saved("meshes/*.ply"),
		saved("scans/*")) {
		cut := member{whole.name, whole.data[:len(whole.data)-20]}
		_, err := ingest.Read(t.Context(), source([]member{cut}), ingest.Source{}, ingest.Options{SurfacePoints: 10},
			ingest.Limits{})
		if err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Errorf("%s: got %v", whole.name, err)
		}
	}
}

// refuseCheaply demands that a file is refused before a megabyte is spent on it.
func refuseCheaply(t *testing.T, m member, want string) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := ingest.Read(t.Context(), source([]member{m}), ingest.Source{}, ingest.Options{}, ingest.Limits{})
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) ||
		used > 1<<20 {
		t.Errorf("%s: got %v after allocating %d bytes, want %q", m.name, err, used, want)
	}
}

func TestMeshesThatClaimToBeHugeTakeNoMemory(t *testing.T) {
	compressed := func(points string, size uint32) []byte {
		return slices.Concat([]byte(pcdStart+"POINTS "+points+"\nDATA binary_compressed\n"), littleEndian(2, size),
			[]byte{0, 0})
	}
	refuseCheaply(t, member{"a.stl", binarySTL("", 16_000_000, make([]float32, 9)...)},
		"it has 1 of its 16,000,000 facets")
	refuseCheaply(t, member{"vertices", []byte("OFF\n4000000 0 0\n0 0 0\n")}, "it has 1 of its 4,000,000 vertices")
	refuseCheaply(t, member{"more vertices", []byte("OFF\n9000000000 0 0\n")}, "more than 20,000,000 atoms")
	refuseCheaply(t, member{"axes", []byte("nOFF\n9000000000\n1 0 0\n")}, "the limit is 1024")
	refuseCheaply(t, member{"corners", []byte("OFF\n1 1 0\n0 0 0\n9000000000 0 0\n")}, "a face has more than")
	refuseCheaply(t, member{"points", []byte(pcdStart + "POINTS 4000000\nDATA binary\n")},
		"it has 0 of its 4,000,000 points")
	refuseCheaply(t, member{"lzf", compressed("4000000", 48_000_000)}, "cut off or damaged")
	refuseCheaply(t, member{"more lzf", compressed("1", 4_000_000_000)}, "unpack to 3.7 GiB")
}

func fuzzMeshes(f *testing.F, suffix string) {
	f.Helper()
	var seeds []form
	for _, m := range slices.Concat(boxes(), saved("scans/*")) {
		if strings.HasSuffix(m.name, suffix) {
			seeds = append(seeds, form{files: []member{m}})
		}
	}
	for _, c := range meshCases() {
		if strings.Contains(c.name, suffix) {
			seeds = append(seeds, form{files: c.files})
		}
	}
	fuzzRead(f, seeds, startsWith(""))
}

func FuzzOBJ(f *testing.F) { fuzzMeshes(f, "obj") }
func FuzzOFF(f *testing.F) { fuzzMeshes(f, "off") }
func FuzzSTL(f *testing.F) { fuzzMeshes(f, "stl") }
func FuzzPCD(f *testing.F) { fuzzMeshes(f, "pcd") }

func FuzzSurface(f *testing.F) {
	for _, m := range slices.Concat(boxes(), one("a", stripsPLY),
		one("a", "v 0 0 0\nv 2 1 0\nv 0 2 0\nv 1 1 0\nf 1 2 3 4\n")) {
		f.Add(m.data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		limits := ingest.Limits{UnpackedBytes: 1 << 20, Pixels: 1 << 16, Atoms: 1 << 16}
		result, err := ingest.Read(t.Context(), source(file(data)), ingest.Source{}, ingest.Options{SurfacePoints: 7},
			limits)
		if err != nil {
			if strings.HasPrefix(asError(t, err).Reason, "runtime error") {
				t.Error(err)
			}
		} else if reading := result.Inputs[0].Reading; strings.Contains(reading, "sampled by area") &&
			!strings.Contains(reading, ": 7 points") {
			t.Errorf("read %s", reading)
		}
	})
}

// terrain is a wavy square of about so many vertices, with two triangles for each.
func terrain(vertices int) (points [][3]float32, triangles [][3]int32) {
	side := int32(math.Sqrt(float64(vertices)))
	for i := range side * side {
		x, y := float64(i%side)/float64(side), float64(i/side)/float64(side)
		points = append(points, [3]float32{float32(x), float32(y), float32(math.Sin(9*x) * y)})
		if i%side > 0 && i/side > 0 {
			triangles = append(triangles, [3]int32{i, i - 1, i - side}, [3]int32{i - 1, i - side - 1, i - side})
		}
	}
	return points, triangles
}

// meshText writes a terrain with a line of each format for its counts, its vertices and its faces.
func meshText(start, vertex, face string, base int32) func(int) []byte {
	return func(vertices int) []byte {
		points, triangles := terrain(vertices)
		text := []byte(strings.NewReplacer("$v", fmt.Sprint(len(points)), "$f",
			fmt.Sprint(len(triangles))).Replace(start))
		for _, p := range points {
			text = fmt.Appendf(text, vertex, p[0], p[1], p[2])
		}
		for i := 0; face != "" && i < len(triangles); i++ {
			text = fmt.Appendf(text, face, triangles[i][0]+base, triangles[i][1]+base, triangles[i][2]+base)
		}
		return text
	}
}

func terrainSTL(vertices int) []byte {
	points, triangles := terrain(vertices)
	data := bytes.NewBuffer(binarySTL("", uint32(len(triangles))))
	for _, t := range triangles {
		data.Write(littleEndian([3]float32{}, points[t[0]], points[t[1]], points[t[2]]))
		data.Write([]byte{0, 0})
	}
	return data.Bytes()
}

// benchmarkSizes reads a file at a usual size, and at ten times that.
func benchmarkSizes(
	b *testing.B, name string, usual int, options func(size int) ingest.Options, write func(size int) []byte,
) {
	b.Helper()
	for _, size := range []int{usual, 10 * usual} {
		b.Run(fmt.Sprintf("%s=%d", name, size), func(b *testing.B) {
			data := write(size)
			b.ReportAllocs()
			for b.Loop() {
				mustRead(b, options(size), member{"a", data})
			}
		})
	}
}

func noOptions(int) ingest.Options { return ingest.Options{} }

func BenchmarkReadMesh(b *testing.B) {
	obj := meshText("", "v %g %g %g\n", "f %d %d %d\n", 1)
	benchmarkSizes(b, "obj/vertices", 100_000, noOptions, obj)
	benchmarkSizes(b, "obj/samples", 100_000, func(size int) ingest.Options {
		return ingest.Options{SurfacePoints: size}
	}, obj)
	benchmarkSizes(b, "off/vertices", 100_000, noOptions, meshText("OFF\n$v $f 0\n", "%g %g %g\n", "3 %d %d %d\n", 0))
	benchmarkSizes(b, "pcd/points", 100_000, noOptions,
		meshText(pcdStart+"POINTS $v\nDATA ascii\n", "%g %g %g\n", "", 0))
	benchmarkSizes(b, "stl/vertices", 100_000, noOptions, terrainSTL)
}
