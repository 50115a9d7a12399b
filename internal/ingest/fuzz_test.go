package ingest_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/barycenter/barycenter/internal/ingest"
)

// fuzzOptions are those that change how a file is parsed.
var fuzzOptions = []ingest.Options{
	{},
	{Header: "yes", Decimal: "comma", ArrayLayout: ingest.LayoutPointsMass, ImageMode: ingest.Color},
	{
		Header: "no", Delimiter: "space", MeasureColumn: "0", ArrayLayout: ingest.LayoutImage, ImageMode: ingest.Dark,
		MaxSide: 5,
	},
	{
		Columns: []string{"1"}, MassColumn: "none", Take: []string{"1-"}, ArrayLayout: ingest.LayoutTransposed,
		Sheet: "points",
	},
	{ArrayLayout: ingest.LayoutHistogram, ImageMode: ingest.Density},
	{ArrayLayout: ingest.LayoutHistogramColumns, ImageMode: ingest.Light},
	{ArrayLayout: ingest.LayoutStack},
	{ArrayLayout: ingest.LayoutVolume, MaxSide: 3},
}

// fuzzRead demands, of any bytes, either valid measures or an error that is fit to show.
func fuzzRead(f *testing.F, seeds []form, keep func([]byte) bool) {
	f.Helper()
	for i, seed := range seeds {
		if data := seed.files[0].data; keep(data) {
			f.Add(data, uint8(0))
			f.Add(data, uint8(i))
		}
	}
	limits := ingest.Limits{UnpackedBytes: 1 << 20, Pixels: 1 << 16, Measures: 50, Atoms: 1 << 16}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		result, err := ingest.Read(t.Context(), source(file(data)), ingest.Source{},
			fuzzOptions[int(choice)%len(fuzzOptions)], limits)
		if err != nil {
			// Read turns a panic into an error.
			if refusal := asError(t, err); len(refusal.Error()) > 4000 ||
				strings.HasPrefix(refusal.Reason, "runtime error") {
				t.Errorf("the message has %d bytes: %.200s", len(refusal.Error()), refusal)
			}
			return
		}
		for _, in := range result.Inputs {
			if err := in.Measure.Validate(); err != nil || in.Reading == "" ||
				!utf8.ValidString(in.Name+in.Label+in.Reading) {
				t.Errorf("read %q as %q: %v", in.Name, in.Reading, err)
			}
		}
	})
}

func startsWith(magic ...string) func([]byte) bool {
	return func(data []byte) bool {
		return slices.ContainsFunc(magic, func(m string) bool { return bytes.HasPrefix(data, []byte(m)) })
	}
}

func texts(contents ...string) []form {
	var forms []form
	for _, content := range contents {
		forms = append(forms, form{files: csv(content)})
	}
	return forms
}

func FuzzTable(f *testing.F) {
	fuzzRead(f, texts(
		"Title\n# note\n,measure,label,x,y,mass\n0,a,u,1.5,2,1\n1,b,v,3,4,2\nTotal,,,,,3\n",
		"sep=;\r\nx;y\r\nmm;mm\r\n1.234,5;\"2,5\"\r\n",
		"# x y\n1 2 # c\n3\t4\n", "2\n\nO 0 0 1\nH 1 0 0\n", "\xff\xfe1\x00\t\x002\x00", "0,1\n2.5,3.5\n",
		"\"x\" \"y\"\n\"1\" 2 3\n",
		"m/z,intensity\n1,-1\n2,9\n", ",count\n5,1\n7,2\n", "name,a,b,c,d\nu,1,2,3,4\nMean,1,2,3,4\n",
		"\"\",X,x,lp__,t\n1,1,2,3,10:30\n",
	), startsWith(""))
}

func FuzzJSON(f *testing.F) {
	fuzzRead(f, texts(
		`{"measures": [{"points": [[0, 1]], "masses": [2], "label": "a"}, {"points": [[1, 1]]}]}`, `[[[0]], [[1]]]`,
		`[1, 2]`,
		`[{"x": 1, "mass": 2}]`, `{"x": [1], "y": [2]}`, `{"x": {"0": 1}, "measure": {"0": "a"}}`,
	), startsWith(""))
}

func FuzzArray(f *testing.F) {
	small := []form{
		{files: npy("<f8", "2, 2", littleEndian(1.0, 2, 3, 4))},
		{files: npy("|u1", "2, 1, 2, 3", []byte("abcdefghijkl"))}, {files: labelledStack()[1:]},
	}
	fuzzRead(f, slices.Concat(small, allForms()), startsWith("\x93NUMPY", "\x00\x00\x08"))
}

func FuzzPLY(f *testing.F)     { fuzzRead(f, allForms(), startsWith("ply")) }
func FuzzArchive(f *testing.F) { fuzzRead(f, allForms(), startsWith("PK", "\x1f\x8b")) }
func FuzzImage(f *testing.F) {
	fuzzRead(f, allForms(), startsWith("\x89PNG", "\xff\xd8", "GIF", "BM", "II*", "RIFF"))
}

func FuzzGuesses(f *testing.F) {
	var seeds []form
	for _, file := range saved("traps/*") {
		seeds = append(seeds, form{files: []member{file}})
	}
	fuzzRead(f, seeds, startsWith(""))
}
