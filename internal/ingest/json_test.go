package ingest_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/barycenter/barycenter/internal/ingest"
)

func TestEveryLayoutOfPandas(t *testing.T) {
	t.Parallel()
	const plain = "[2.5,48] [4.5,45] [-1,0.25]"
	var cases []readCase
	for pattern, c := range map[string]readCase{
		"plain-*":   {want: plain},
		"rich-*":    {want: "[0.5,1] [1.5,2]×2 [2.5,3]", warning: "note"},
		"series-*":  {want: "[1.5] [2.25] [4]"},
		"counts-*":  {want: "[3] [1]", warning: "set array_layout to histogram-columns"},
		"counts-*n": {want: "[3] [7]×0.333333", options: ingest.Options{ArrayLayout: ingest.LayoutHistogramColumns}},
		"unnamed-*": {want: plain, warning: "array_layout"},
	} {
		for _, m := range saved("json/" + pattern) {
			c.name, c.files = m.name, []member{m}
			cases = append(cases, c)
			c.name, c.files = m.name+" in UTF-16",
				file(must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(m.data)))
			cases = append(cases, c)
		}
	}
	runReadCases(t, cases)
}

func TestJSONLinesAndFrames(t *testing.T) {
	t.Parallel()
	runReadCases(t, []readCase{
		{
			name: "columns in their order", files: one("a", `{"lon":{"0":2.5,"1":4.5},"lat":{"1":45.0,"0":48.0}}`),
			want: "[2.5,48] [4.5,45]", warning: "set cost to geographic",
		},
		{name: "lists of any names", files: one("a", `{"b": [1, 2], "a": [3, 4]}`), want: "[1,3] [2,4]"},
		{name: "records sorted by name", files: one("a", `[{"b": 1, "A": 3}, {"a": 4, "B": 2}]`), want: "[3,1] [4,2]"},
		{
			name: "lines with CRLF and gaps", files: one("a", "{\"x\":1,\"y\":2}\r\n\r\n{\"y\":4,\"x\":3}\r\n"),
			want: "[1,2] [3,4]",
		},
		{name: "one line", files: one("a", `{"x":1,"y":2}`), want: "[1,2]"},
		{name: "a point to a line", files: one("a", "[1, 2]\n[3, 4]"), want: "[1,2] [3,4]"},
		{
			name: "a measure to a line", files: one("a", `{"points": [1, 2]}{"points": [[3]], "label": "b"}`),
			want: "[1] [2] | b: [3]",
		},
		{name: "a column named points", files: one("a", `[{"points": 1, "rebounds": 2}]`), want: "[1,2]"},
		{name: "split without an index", files: one("a", `{"columns": ["a", "b"], "data": [[1, 2]]}`), want: "[1,2]"},
		{
			name: "split with a repeated index", files: one("a", `{"columns": ["a"], "index": [0, 0], "data": `+
				`[[1], [2]]}`), want: "[1] [2]",
		},
		{
			name: "counts of pandas 2", files: one("a", `{"name":"count","index":[3,7],"data":[3,1]}`),
			want: "[3] [7]×0.333333",
		},
		{
			name: "the other way", files: one("a", `{"0":{"0":1,"1":2},"1":{"0":3,"1":4}}`), options: ingest.Options{
				ArrayLayout: ingest.LayoutTransposed,
			}, want: "[1,2] [3,4]",
		},
		{
			name: "rows as histograms", files: one("a", `[[1, 2, 0], [0, 1, 1]]`), options: ingest.Options{
				ArrayLayout: ingest.LayoutHistogram,
			}, want: "[0] [1]×2 | [1] [2]",
		},
		{
			name: "rows with masses", files: one("a", `[[0, 1], [2, 3]]`), options: ingest.Options{MassColumn: "1"},
			want: "[0] [2]×3",
		},
		{
			name: "rows with names", files: one("a", `[["a", 1], ["b", 3]]`), options: ingest.Options{
				MeasureColumn: "0",
			}, want: "[1] | [3]",
		},
	})
	runRefusals(t, false, []refusal{
		{files: one("a", "{\"x\":1}\n{\"x\":2}\n{\"x\":"), want: "a, row 3: the JSON is not valid: it is cut off"},
		{files: one("a", "{\"x\":1}\n{\"x\":null}\n"), want: "row 2, column x: the cell is empty"},
		{files: one("a", "{\"x\":1}\n{\"x\":1,\"X\":2}\n"), want: "appears twice"},
		{files: one("a", "{\"x\":1}\n[2]\n"), want: "objects are mixed with other values"},
		{files: one("a", `{"columns": ["a", "b"], "data": [[1, 2], [3]]}`), want: "row 2: the row does not have one " +
			"value for each of the 2 columns"},
		{files: one("a", `{"a": {"0": 1}, "b": {"1": 2}}`), want: "keys that the first lacks: 1"},
		{files: one("a", `{"points": [1, [2]]}`), want: "the points hold a JSON list"},
		{files: one("a", `[[1, 2], [3, null]]`), want: "a list holds null"},
		{files: one("a", `{}`), want: `no "points"`},
		{files: one("a", `[]`), want: "no points"},
	})
}

func TestSparseJSONTakesNoMemory(t *testing.T) {
	var keys, empty []string
	for i := range 1000 {
		keys, empty = append(keys, fmt.Sprintf(`"%d":0`, i)), append(empty, fmt.Sprintf(`"c%d":{}`, i))
	}
	refuseCheaply(t, member{"a", []byte(`{"x":{` + strings.Join(keys, ",") + "}," + strings.Join(empty, ",") + "}")},
		"do not have the same keys")
}

func FuzzPandas(f *testing.F) {
	var seeds []form
	for _, m := range saved("json/*") {
		seeds = append(seeds, form{files: []member{m}})
	}
	fuzzRead(f, seeds, startsWith(""))
}

func BenchmarkReadJSON(b *testing.B) {
	rows := func(start, row, separator, end string) func(int) []byte {
		return func(points int) []byte {
			text := []byte(start)
			for j, p := range randomCloud(points).Points() {
				text = append(fmt.Appendf(text, row, j, p[0], p[1], p[2]), separator...)
			}
			return append(text[:len(text)-len(separator)], end...)
		}
	}
	benchmarkSizes(b, "lines/points", 100_000, noOptions, rows("", `{"x":%.10[2]f,"y":%.10f,"z":%.10f}`, "\n", ""))
	benchmarkSizes(b, "index/points", 100_000, noOptions, rows("{", `"%d":{"x":%.10f,"y":%.10f,"z":%.10f}`, ",", "}"))
	benchmarkSizes(b, "split/points", 100_000, noOptions,
		rows(`{"columns":["x","y","z"],"data":[`, `[%.10[2]f,%.10f,%.10f]`, ",", "]}"))
}
