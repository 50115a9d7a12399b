package ingest_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
)

func TestPlacesAreFoundByTheirNames(t *testing.T) {
	t.Parallel()
	globe := ingest.Options{Geographic: true}
	runReadCases(t, []readCase{
		{name: "latitude first", files: one("a.csv", "lat,lon\n10,120\n"), options: globe, want: "[10,120]"},
		{
			name: "longitude first", files: one("a.csv", "Longitude (°),Latitude (°),weight\n120,10,1\n130,20,2\n"),
			options: globe, want: "[10,120] [20,130]×2",
		},
		{
			name: "each file in its own way",
			files: append(one("a.csv", "lng,lat\n120,10\n"),
				one("b.csv", "decimalLatitude,decimalLongitude\n20,350\n")...), options: globe,
			want: "[10,120] | [20,350]",
		},
		{
			name: "other columns", files: one("a.csv", "plate,pickup_lon,pickup_lat\n3.5,120,10\n"), options: globe,
			want: "[10,120]", warning: "these columns were ignored: plate",
		},
		{name: "records", files: one("a.json", `[{"lon": 120, "lat": 10}]`), options: globe, want: "[10,120]"},
		{name: "no names", files: one("a.csv", "10,120\n"), options: globe, want: "[10,120]"},
		{
			name: "a map's axes", files: one("a.csv", "x,y\n120,10\n"), options: globe, want: "[10,120]",
			warning: "y was read as the latitude",
		},
		{
			name: "chosen", files: one("a.csv", "x,y,z\n10,120,5\n"), options: ingest.Options{
				Geographic: true, Columns: []string{"x", "y"},
			}, want: "[10,120]",
		},
		{
			name: "another cost", files: one("a.csv", "lon,lat\n120,10\n"), want: "[120,10]",
			warning: "set cost to geographic",
		},
	})
	for text, words := range map[string]string{
		"lon,lat\n1,2\n10,120\n":             `row 3, column lat: "120" is no latitude`,
		"lat,lon\n10,-181\n":                 `"-181" is no longitude`,
		"lat1,lon1,lat2,lon2\n1.5,2,3.5,4\n": "name the two with columns",
	} {
		if _, err := ingest.Read(t.Context(), source(one("a.csv", text)), ingest.Source{}, globe,
			ingest.Limits{}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%q: got %v, want %q", text, err, words)
		}
	}
}

func TestTheBinsSayWhichWayHistogramsRun(t *testing.T) {
	t.Parallel()
	const two = "[0] [2]×2 | [1] [2]×3"
	three := ingest.Options{Bins: 3}
	runReadCases(t, []readCase{
		{name: "rows", files: one("a.csv", "1,0,2\n0,1,3\n"), options: three, want: two},
		{name: "columns", files: one("a.csv", "a,b\n1,0\n0,1\n2,3\n"), options: three, want: two},
		{name: "bins and columns", files: one("a.csv", "bin,a,b\n0,1,0\n1,0,1\n2,2,3\n"), options: three, want: two},
		{
			name: "POT's array", files: []member{{"a.npy", npyOf("<f8", "3, 2", littleEndian(1.0, 0, 0, 1, 2, 3))}},
			options: three, want: two,
		},
		{name: "JSON rows", files: one("a.json", "[[1,0,2],[0,1,3]]"), options: three, want: two},
		{name: "JSON vector", files: one("a.json", "[1,0,2]"), options: three, want: "[0] [2]×2"},
		{
			name: "vector", files: []member{{"a.npy", npyOf("<f8", "3,", littleEndian(1.0, 0, 2))}}, options: three,
			want: "[0] [2]×2",
		},
		{name: "one column", files: one("a.csv", "1\n0\n2\n"), options: three, want: "[0] [2]×2"},
		{name: "some bins", files: one("a.csv", "bin,mass\n2,1\n"), options: three, want: "[2]"},
		{name: "samples", files: one("a.csv", "bin\n2\n2\n0\n"), options: three, want: "[2] [0]×0.5"},
		{
			name: "a square", files: one("a.csv", "1,0\n1,1\n"), options: ingest.Options{Bins: 2},
			want: "[0] | [0] [1]", warning: "set array_layout to transposed",
		},
		{
			name: "a square by columns", files: one("a.csv", "1,0\n1,1\n"), options: ingest.Options{
				Bins: 2, ArrayLayout: ingest.LayoutTransposed,
			}, want: "[0] [1] | [1]",
		},
	})
}

func TestCostMatricesAreReadAsTheyAreSaved(t *testing.T) {
	t.Parallel()
	npy := npyOf("<f4", "2, 2", littleEndian[float32](0, 1.5, 2, 0))
	for name, data := range map[string]string{
		"JSON": "\ufeff[[0, 1.5], [2, 0e0]]\n", "CSV": "0,1.5\r\n2,0\r\n",
		"savetxt": "# costs\n0.0e+00 1.5e+00\n2.0e+00 0.0e+00\n", "one line": "0,1.5;2,0",
		"pandas": ",0,1\n0,0,1.5\n1,2,0\n", "pandas without index": "0,1\n0,1.5\n2,0\n",
		"R": "\"a\" \"b\"\n\"a\" 0 1.5\n\"b\" 2 0\n", "named": "from,a,b\na,0,1.5\nb,2,0\n",
		"numbered": ",7,9\n7,0,1.5\n9,2,0\n", "German": "sep=;\n0;1,5\n2;0\n", "NPY": string(npy),
		"gzip": string(gzipOf(npy)), "NPZ": string(zipOf(member{"M.npy", npy})),
	} {
		matrix, err := ingest.ReadCostMatrix(t.Context(), ingest.Bytes("m", []byte(data)), ingest.Limits{})
		if err != nil || !slices.Equal(matrix.Entries, []float64{0, 1.5, 2, 0}) {
			t.Errorf("%s: got %v and %v", name, matrix, err)
		}
	}
	for data, words := range map[string]string{
		"": "its shape is (0, 0)", "[[0,1],[1]]": "row 1 has 1 number", "[[0,null],[1,0]]": "not a list of rows",
		"[[0,1],[1,0]": "broken", "[0,1]": "not a list of rows",
		"0,1,2\n1,0,1\n": "its shape is (2, 3)", "nan,1\n1,0\n": `"nan" is not a finite number`,
		"O,1\n1,0\n": `"O" is not`, ",1,4\n2,0,1\n3,2,0\n": `"" is not`, "0,-1\n1,0\n": "entry [0][1] is -1",
		strings.Repeat("0,", 4098) + "0\n":               "more than 4096",
		"[[" + strings.Repeat("0,", 4096) + "0]]":        "more than 4096",
		string(npyOf("<f8", "2,", littleEndian(0.0, 1))): "its shape is (2)",
	} {
		if _, err := ingest.ReadCostMatrix(t.Context(), ingest.Bytes("m", []byte(data)), ingest.Limits{}); err == nil ||
			!strings.Contains(err.Error(), words) {
			t.Errorf("%.30q: got %v, want %q", data, err, words)
		}
	}
}

func FuzzCostMatrix(f *testing.F) {
	for _, seed := range []string{
		"[[0,1],[1,0]]", ",a,b\na,0,1\nb,1,0\n", "0,1;1,0", string(npyOf("<f8", "1, 1", littleEndian(0.0))),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if matrix, err := ingest.ReadCostMatrix(t.Context(), ingest.Bytes("m", data), ingest.Limits{}); err == nil &&
			matrix.Validate() != nil {
			t.Errorf("%v was accepted", matrix)
		}
	})
}
