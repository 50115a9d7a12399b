package ingest_test

import (
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/barycenter/barycenter/internal/ingest"
)

func csv(content string) []member { return one("a.csv", content) }

func TestDelimitersAndNumbers(t *testing.T) {
	t.Parallel()
	runReadCases(t, []readCase{
		{name: "one row", files: csv("1,5"), want: "[1,5]"},
		{name: "one column", files: csv("1.5\n2\n"), want: "[1.5] [2]"},
		{name: "one column with decimal commas", files: csv("x\n1,5\n2,25\n"), want: "[1.5] [2.25]"},
		{
			name: "one column by option", files: csv("1,5\n2,25\n"), options: ingest.Options{Decimal: "comma"},
			want: "[1.5] [2.25]",
		},
		{name: "commas with spaces", files: csv("1, 2\n3, 4\n"), want: "[1,2] [3,4]"},
		{name: "commas that look like thousands", files: csv("1,234,567\n2,345,678\n"),
			want: "[1,234,567] [2,345,678]"},
		{name: "spaces with decimal commas", files: csv("1,5 2,5\n3 4,25\n"), want: "[1.5,2.5] [3,4.25]"},
		{name: "spaces mixed with tabs", files: csv("1 2\t3\n4\t5 6\n"), want: "[1,2,3] [4,5,6]"},
		{name: "names with spaces", files: csv("measure\tx\nset 1\t2\nset 2\t3\n"), want: "[2] | [3]"},
		{name: "trailing delimiter", files: csv("x;y;\n1;2;\n"), want: "[1,2]"},
		{name: "hint for Excel", files: csv("sep=|\nx|y\n1|2\n"), want: "[1,2]"},
		{name: "thousands with points", files: csv("1.234;2,5\n1.000.000,5;1\n"), want: "[1234,2.5] [1000000.5,1]"},
		{name: "thousands with commas", files: csv("\"1,234\",2.5\n"), want: "[1234,2.5]"},
		{name: "three decimals", files: csv("1.234,2.345\n"), want: "[1.234,2.345]"},
		{
			name: "three decimals by semicolons", files: csv("1,234;2,345\n"), want: "[1.234,2.345]",
			warning: "set decimal to point",
		},
		{
			name: "thousands by option", files: csv("1.234;2\n"), options: ingest.Options{Decimal: "comma"},
			want: "[1234,2]",
		},
		{name: "typography", files: csv("−1,5;1\u202f000\n+2;２\n"), want: "[-1.5,1000] [2,2]"},
		{name: "exponents and percent", files: csv("x,mass\n1.0D+02,25%\n.5e-1,75%\n"), want: "[100] [0.05]×3"},
		{name: "comments after rows", files: csv("1,2 # first, of two\n3,4\n# 5,6\n"), want: "[1,2] [3,4]"},
		{name: "quote in a comment", files: csv("# \"survey\n1,2\n"), want: "[1,2]"},
		{
			name: "molecules", files: csv("2\nwater 1\nO 0 0 1\nH 1 0 0\n1\n\nHe 2 2 2\n"),
			want: "[0,0,1] [1,0,0] | [2,2,2]",
		},
		{name: "count of points", files: csv("2\n1 2 3\n4 5 6\n"), want: "[1,2,3] [4,5,6]"},
		{name: "normals", files: one("a.xyz", "1 2 3 0 0 1\n"), want: "[1,2,3,0,0,1]", warning: "set columns to 0,1,2"},
	})
}

func TestHeadersAndColumns(t *testing.T) {
	t.Parallel()
	runReadCases(t, []readCase{
		{name: "title without a header", files: csv("Survey of 2024\n1,2\n3,4\n"), want: "[1,2] [3,4]"},
		{name: "facts above the header", files: csv("Count,2\nx,mass\n1,1\n2,3\n"), want: "[1] [2]×3"},
		{
			name: "header in a comment with other delimiters", files: csv("# x mass\n# more words here\n1,1\n2,3\n"),
			want: "[1] [2]×3",
		},
		{
			name: "long comments", files: csv(strings.Repeat("# a b c\n", 500) + "# x mass\n1 1\n2 3\n"),
			want: "[1] [2]×3",
		},
		{name: "CloudCompare", files: csv("//X,Y,Z\n1,2,3\n"), want: "[1,2,3]"},
		{name: "units in names", files: csv("Y (mm),X (mm),Mass [kg]\n1,2,1\n3,4,2\n"), want: "[2,1] [4,3]×2"},
		{name: "row of units", files: csv("x,mass\nmm,kg\n1,1\n2,3\n"), want: "[1] [2]×3",
			warning: "row 2 was skipped"},
		{name: "default names of pandas", files: csv(",0,1\n0,5,6\n1,7,8\n"), want: "[5,6] [7,8]"},
		{
			name: "numbers as names by option", files: csv("0,1\n5.0,6.5\n"), options: ingest.Options{Header: "yes"},
			want: "[5,6.5]",
		},
		{name: "a point that is 0, 1", files: csv("0,1\n2,0\n"), want: "[0,1] [2,0]"},
		{
			name: "a point that may be names", files: csv("0,1\n2.5,3.5\n"), want: "[0,1] [2.5,3.5]",
			warning: "set header to yes",
		},
		{name: "index saved twice", files: csv(",Unnamed: 0,x\n0,0,5\n1,1,6\n"), want: "[5] [6]"},
		{
			name: "index without a header", files: csv("0,5\n1,5\n2,5\n3,5\n4,5\n"),
			want: "[0,5] [1,5] [2,5] [3,5] [4,5]", warning: "counts the rows",
		},
		{
			name: "as wide as an image", files: csv(strings.Repeat("0,", 16) + "9"),
			want: "[" + strings.Repeat("0,", 16) + "9]", warning: "If the table is an image",
		},
		{name: "text column", files: csv("x,colour\n1,red\n2,blue\n"), want: "[1] [2]", warning: "colour holds text"},
		{name: "unknown column", files: csv("x,y,w\n1,2,3\n"), want: "[1,2,3]", warning: "coordinates too: w"},
		{
			name: "weight as a coordinate", files: csv("height,weight\n170,65\n"), options: ingest.Options{
				MassColumn: "none",
			}, want: "[170,65]",
		},
		{name: "joined files", files: csv("x,y\n1,2\nx,y\n3,4\n"), want: "[1,2] [3,4]"},
		{name: "total", files: csv("measure,x\na,1\na,2\nTotal,3\n"), want: "[1] [2]", warning: "skipped as a total"},
		{
			name: "other names", files: slices.Concat(csv("x,y\n1,2\n"), csv("y,z\n3,4\n")), want: "[1,2] | [3,4]",
			warning: "matched by position",
		},
		{
			name: "order against json", files: slices.Concat(csv("y,x\n1,2\n"), one("b", "[[2, 1]]")),
			want: "[2,1] | [2,1]",
		},
	})
}

func TestMeasuresAndLabelsInTables(t *testing.T) {
	t.Parallel()
	runReadCases(t, []readCase{
		{name: "interleaved", files: csv("x,measure,label\n1,b,u\n2,a,v\n3,b,u\n"), want: "u: [1] [3] | v: [2]"},
		{name: "labels alone", files: csv("x,label\n1,u\n2,v\n3,u\n"), want: "u: [1] [3] | v: [2]"},
		{name: "names with #", files: csv("measure,x\n#1,5\n# note\n#2,6\n"), want: "[5] | [6]"},
		{name: "names over two lines", files: csv("label,x\n\"a \"\"b\"\",\nc\",5\n"), want: `a "b", c: [5]`},
		{
			name: "without a header", files: csv("a,1\nb,2\n"), options: ingest.Options{MeasureColumn: "0"},
			want: "[1] | [2]",
		},
		{name: "accents in two forms", files: csv("label,x\ncafé,1\ncafe\u0301,2\n"), want: "café: [1] [2]"},
		{
			name: "names alike", files: csv("measure,x\nOak,1\noak,2\n"), want: "[1] | [2]",
			warning: "read as two measures",
		},
		{name: "windows-1252", files: csv("label,x\ncaf\xe9,1\n"), want: "café: [1]", warning: "set encoding"},
		{
			name: "another code page", files: csv("label,x\n\xe4\xf3\xe1,1\n"), options: ingest.Options{
				Encoding: "windows-1251",
			}, want: "дуб: [1]",
		},
		{name: "stray byte", files: csv("# \xff\nlabel,x\nдубы,1\n"), want: "дубы: [1]"},
	})
}

// workbook fills the first sheet, and lets edit do the rest.
func workbook(rows [][]any, edit func(*excelize.File)) []member {
	book := excelize.NewFile()
	for i, row := range rows {
		check(book.SetSheetRow("Sheet1", must(excelize.CoordinatesToCellName(1, i+1)), &row))
	}
	if edit != nil {
		edit(book)
	}
	return []member{{"a.xlsx", written(func(w io.Writer) error { return book.Write(w) })}}
}

func datedWorkbook() []member {
	return workbook([][]any{{"day", "x"}, {time.Date(2024, 3, 15, 0, 0, 0, 0, time.UTC), 1}}, nil)
}

func TestWorkbooks(t *testing.T) {
	t.Parallel()
	points := [][]any{{"x", "y"}, {1.23456, 1234.5}}
	second := func(value any, visible bool) func(*excelize.File) {
		return func(book *excelize.File) {
			must(book.NewSheet("Other"))
			check(book.SetSheetRow("Other", "A1", &[]any{value, value}))
			check(book.SetSheetVisible("Other", visible))
		}
	}
	rounded := func(book *excelize.File) {
		check(book.SetCellStyle("Sheet1", "A2", "B2", must(book.NewStyle(&excelize.Style{NumFmt: 3}))))
	}
	runReadCases(t, []readCase{
		{name: "digits that a format hides", files: workbook(points, rounded), want: "[1.23456,1234.5]"},
		{name: "dates", files: datedWorkbook(), want: "[1]", warning: "day holds dates"},
		{name: "hidden sheet", files: workbook(points, second(7, false)), want: "[1.23456,1234.5]"},
		{
			name: "sheet of notes", files: workbook(points, second("note", true)), want: "[1.23456,1234.5]",
			warning: "a.xlsx[Other] has no numbers",
		},
		{
			name: "one sheet by option", files: workbook(points, second(7, true)), options: ingest.Options{
				Sheet: "other",
			}, want: "[7,7]",
		},
		{name: "numbers typed as text", files: workbook([][]any{{"1,5", " 2 "}}, nil), want: "[1.5,2]"},
		{
			name: "stored numbers under decimal=comma", files: workbook([][]any{{1.234, 2}}, nil),
			options: ingest.Options{Decimal: "comma"}, want: "[1.234,2]",
		},
	})
}

func TestJSONForms(t *testing.T) {
	t.Parallel()
	json := func(content string) []member { return one("a.json", content) }
	runReadCases(t, []readCase{
		{name: "bare points", files: json(`[[0, 1], [2, 3]]`), want: "[0,1] [2,3]"},
		{name: "bare numbers", files: json(`[1, 2]`), want: "[1] [2]"},
		{name: "bare clouds", files: json(`[[[0]], [[1], [2]]]`), want: "[0] | [1] [2]"},
		{
			name: "list of measures", files: json(`[{"Points": [[0], [1]], "weights": [1, 2], "label": 3}]`),
			want: "3: [0] [1]×2",
		},
		{name: "columns", files: json(`{"y": [1, 2], "x": [3, 4], "mass": [1, 2]}`), want: "[3,1] [4,2]×2"},
		{
			name: "options in a file", files: json(`{"measures": [{"points": [[0]]}], "weights": [1]}`), want: "[0]",
			warning: "ignored: weights",
		},
		{
			name:  "brackets in a name",
			files: json(`{"points": [[0]], "name": "\"[null` + strings.Repeat("[", 50) + `"}`), want: "[0]",
		},
	})
}
