package ingest_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
)

// shapes lists each input as "label: atoms×dimension".
func shapes(inputs []ingest.Input) string {
	var parts []string
	for _, in := range inputs {
		parts = append(parts,
			strings.TrimPrefix(fmt.Sprintf("%s: %d×%d", in.Label, in.Measure.Len(), in.Measure.Dim), ": "))
	}
	return strings.Join(parts, " | ")
}

// withOption returns options in which one is set as a form would set it.
func withOption(name, value string) (options ingest.Options) {
	for field, option := range reflect.ValueOf(&options).Elem().Fields() {
		switch {
		case field.Tag.Get("json") != name+",omitempty":
		case option.Kind() == reflect.Slice:
			option.Set(reflect.ValueOf(strings.Split(value, ",")))
			return options
		default:
			option.SetString(value)
			return options
		}
	}
	panic("there is no option " + name)
}

// mended reads files without options. If an option is named, the first remedy must be that one, and is taken.
func mended(t *testing.T, option string, files []member) *ingest.Result {
	t.Helper()
	result := mustRead(t, ingest.Options{}, files...)
	if option != "" {
		if len(result.Remedies) == 0 || result.Remedies[0].Option != option ||
			!strings.Contains(result.Warnings[result.Remedies[0].Warning], option) {
			t.Fatalf("the warnings are %q with the remedies %v; want one that names %s", result.Warnings,
				result.Remedies, option)
		}
		result = mustRead(t, withOption(option, result.Remedies[0].Value), files...)
	}
	return result
}

// trap is input that is easily misread. Want is its summary, or its shapes if it has no bracket.
type trap struct {
	files []member
	// remedy is the option that it takes to get there.
	remedy, want string
	// warning has a line for each that is left then, with some of its words.
	warning string
}

func runTraps(t *testing.T, traps []trap) {
	t.Helper()
	for _, c := range traps {
		name, _, _ := strings.Cut(string(c.files[0].data), "\n")
		if c.files[0].name != "a.csv" {
			name = c.files[0].name
		}
		t.Run(name, func(t *testing.T) {
			result := mended(t, c.remedy, c.files)
			got := shapes(result.Inputs)
			if strings.Contains(c.want, "[") {
				got = summary(result.Inputs)
			}
			if got != c.want {
				t.Errorf("read %s, want %s\n%s", got, c.want, result.Inputs[0].Reading)
			}
			if !slices.EqualFunc(result.Warnings, strings.FieldsFunc(c.warning, func(c rune) bool { return c == '\n' }),
				strings.Contains) {
				t.Errorf("warnings %q, want %q", result.Warnings, c.warning)
			}
		})
	}
}

func trapped(pattern string) []member { return saved("traps/" + pattern) }

func TestFilesThatAreEasilyMisread(t *testing.T) {
	t.Parallel()
	const counts, spectrum = "[5] [15]×8 [25]", "[100.1] [101.1]×18 [102.1]×4"
	runTraps(t, []trap{
		{files: trapped("circle.txt"), want: "[1,0] [0,1] [-1,0] [0,-1]"},
		{files: trapped("scan.xyz"), want: "[0.5,0,0] [1.5,1,0] [2.5,0,1]"},
		{files: trapped("value_count.csv"), want: counts},
		{files: trapped("value_counts.csv"), want: counts},
		{files: trapped("spectrum.csv"), want: spectrum},
		{files: trapped("mass_intensity.csv"), want: spectrum},
		{files: trapped("probabilities.npy"), remedy: "array_layout", want: "[0] [1]×2 [2]×4 [3]×2 [4]"},
		{
			files: trapped("wide_columns.csv"), remedy: "array_layout",
			want: "[400] [410]×8 [420] | [400] [410]×0.6 [420]×0.4",
		},
		{files: trapped("kaggle.csv"), want: "1: 24×2 | 7: 24×2"},
		{files: trapped("matrix_pandas.csv"), remedy: "array_layout", want: "24×2"},
		{files: trapped("height_weight.csv"), remedy: "mass_column", want: "[170,65] [182,80] [165,58]"},
		{files: trapped("row_col.csv"), want: "[1.5,2.5] [7.25,3] [4,9.5]"},
		{files: trapped("point_labels.csv"), want: "[0,0] [1,0] [0,1]", warning: "set label_column"},
		{files: trapped("stan.csv"), want: "[0.2,1.1] [0.5,0.9]"},
		{files: trapped("r_resaved.csv"), want: "[0.5,0.1] [0.7,0.9]"},
		{files: trapped("r_write_table_sampled.txt"), want: "[0.5,0.1] [0.7,0.9] [0.2,0.3]"},
		{files: trapped("patient_id.csv"), want: "[1.7,22.5] [1.8,25.1]"},
		{files: trapped("target.csv"), want: "[0.1,0.2] [0.3,0.1] [2.1,2.2]", warning: "set columns"},
		{files: trapped("xyz_rgb.txt"), remedy: "columns", want: "[0.1,0.2,0.3] [1.1,0.2,0.3]"},
		{files: trapped("datetime.csv"), want: "[0,0] [1,0]", warning: "time holds dates"},
		{files: trapped("text_with_none.csv"), want: "[0,0] [1,0]", warning: "treatment holds text"},
		{files: trapped("pandas_integers.csv"), remedy: "header", want: "[12,40] [7,33] [25,9]"},
		{files: trapped("average_row.csv"), want: "[0,0] [3,0] [0,3]", warning: "name holds text\nskipped as a total"},
		{files: trapped("points.off"), want: "3×3"},
		{files: trapped("values.csv"), want: "[1.5] [2.25] [3.75]"},
		{files: trapped("lines.jsonl"), want: "2×2"},
		{files: trapped("pandas_default.json"), want: "2×2", warning: "set cost to geographic"},
		{files: trapped("tet.*"), want: "4×3 | 4×3 | 4×3"},
		{files: trapped("voxels.npy"), remedy: "array_layout", want: "2517×3"},
		{files: trapped("clouds_k3n.npy"), want: "20×3 | 20×3"},
		{files: trapped("points_uint8.npy"), want: "20×2"},
		{files: trapped("points_normals.npz"), want: "4×3", warning: "set sheet"},
		{files: trapped("labels_column.npz"), want: "0: 24×2 | 1: 24×2"},
		{files: trapped("hard_link.tar"), want: "2×2 | 2×2"},
		{files: trapped("gbk_folder.zip"), remedy: "encoding", want: "猫狗: 2×2"},
	})
	_, err := ingest.Read(t.Context(), source(trapped("voxels_with_margin.npy")), ingest.Source{}, ingest.Options{},
		ingest.Limits{})
	got := shapes(mustRead(t, layout(ingest.LayoutVolume), trapped("voxels_with_margin.npy")...).Inputs)
	if asError(t, err).Field != "array_layout" || got != "515×3" {
		t.Errorf("a volume with a margin gave %v, and then %s", err, got)
	}
}

func TestHistogramsAndSpectra(t *testing.T) {
	t.Parallel()
	const five = "[1] [2]×4 [3]×2 [5]"
	runTraps(t, []trap{
		{files: csv("Wavelength (nm);Rel. Intensity\n400,5;1\n401,5;3\n"), want: "[400.5] [401.5]×3"},
		{files: csv("# ppm intensity\n3 1\n2 3\n"), want: "[3] [2]×3"},
		{files: csv("intensity,frequency\n1,7\n3,5\n"), want: "[7] [5]×3"},
		{files: csv("wavelength,intensity\nnm,counts\n7,1\n8,3\n"), want: "[7] [8]×3", warning: "row of units"},
		{files: csv("count,value\n1,7\n3,5\n"), want: "[7] [5]×3"},
		{files: csv("age,proportion\n30,0.5\n50,0.25\n20,0.25\n"), want: "[30] [50]×0.5 [20]×0.5"},
		{files: csv("measure,t,density\na,1,1\na,2,3\nb,1,2\n"), want: "[1] [2]×3 | [1]"},
		{files: csv("m/z,intensity\n1,-1\n2,9\n"), want: "[2]", warning: "negative values were given no mass. " +
			"They make up at most 10%"},
		{files: csv("frequency,amplitude\n1,-30\n2,-20\n"), want: "[1,-30] [2,-20]"},
		{
			files: csv("temperature,density\n2,5\n3,4\n1,6\n4,7\n"), want: "[2,5] [3,4] [1,6] [4,7]",
			warning: "set mass_column",
		},
		{files: csv("1.5,1\n2,4\n3,2\n4,0\n5,1\n"), remedy: "mass_column", want: "[1.5] [2]×4 [3]×2 [5]"},
		{files: csv("t,signal\n1,1\n2,4\n3,2\n4.0,0\n5.0,1\n"), remedy: "mass_column", want: five},
		{
			files: []member{floatArray("spectrum", "5, 2", 1, 1, 2, 4, 3, 2, 4, 0, 5, 1)}, remedy: "array_layout",
			want: five,
		},
		{files: csv("probability\n0.25\n0.75\n"), remedy: "array_layout", want: "[0] [1]×3"},
		{files: csv("0.5,0.5,0,0,0\n0,0,0,0.25,0.75\n"), remedy: "array_layout", want: "[0] [1] | [3] [4]×3"},
		{files: csv(",A,B\n0.5,1,0\n1.5,3,2\n"), remedy: "array_layout", want: "[0.5] [1.5]×3 | [1.5]"},
		{files: npz(floatArray("counts", "2,", 1, 3), floatArray("edges", "3,", 0, 2, 6)), want: "[1] [4]×3"},
	})
	rows, columns := layout(ingest.LayoutHistogram), layout(ingest.LayoutHistogramColumns)
	runReadCases(t, []readCase{
		{name: "one row", files: csv("1,0,3"), options: rows, want: "[0] [2]×3"},
		{name: "named rows", files: csv("a,1,0,3\nb,0,2,0\n"), options: rows, want: "[0] [2]×3 | [1]"},
		{name: "labelled rows", files: csv("label,p,q\nu,1,3\nv,0,2\n"), options: rows, want: "u: [0] [1]×3 | v: [1]"},
		{
			name: "bins in the header", files: csv("400,410\n1,3\n"), options: ingest.Options{
				ArrayLayout: ingest.LayoutHistogram, Header: "yes",
			}, want: "[400] [410]×3",
		},
		{name: "masses alone", files: csv("mass\n1\n3\n"), options: rows, want: "[0] [1]×3"},
		{name: "names beat the layout", files: csv("value,count\n5,1\n7,3\n"), options: rows, want: "[5] [7]×3"},
		{
			name: "array of rows", files: []member{floatArray("a", "2, 2", 1, 3, 0, 1)}, options: rows,
			want: "[0] [1]×3 | [1]",
		},
		{
			name: "array of columns", files: []member{floatArray("a", "2, 3", 5, 1, 0, 7, 3, 1)}, options: columns,
			want: "[5] [7]×3 | [7]",
		},
		{
			name: "columns beside an index", files: csv(",nm,A\n0,400,1\n1,410,3\n"), options: columns,
			want: "[400] [410]×3",
		},
		{name: "json", files: one("a.json", `{"nm": [400, 410], "A": [1, 3]}`), options: columns,
			want: "[400] [410]×3"},
	})
	got := mustRead(t, columns, csv("nm,A,B\n400,0,1\n410,3,1\n")...)
	if in := got.Inputs[0]; in.Name != "a.csv[A]" || !slices.Equal(in.Bins, []float64{400, 410}) ||
		!slices.Equal(got.Axes, []string{"nm"}) || !strings.Contains(in.Reading, "total mass of 3") {
		t.Errorf("read %+v on the axes %q", in, got.Axes)
	}
}

func TestTablesOfNumbers(t *testing.T) {
	t.Parallel()
	runReadCases(t, []readCase{
		{
			name: "image", files: csv("0,0,1\n3,0,0\n"), options: layout(ingest.LayoutImage),
			want: "[0.833333333,0.166666667] [0.166666667,0.5]×3",
		},
		{
			name: "an image to a row", files: csv("7,0,9,0,0\n8,0,0,9,0\n"), options: layout(ingest.LayoutStack),
			want: "7: [0.75,0.25] | 8: [0.25,0.75]",
		},
		{
			name: "some of them", files: csv("7,0,9,0,0\n8,0,0,9,0\n"), options: ingest.Options{
				ArrayLayout: ingest.LayoutStack, TakeLabels: []string{"8"},
			}, want: "8: [0.25,0.75]",
		},
		{
			name: "transposed", files: csv("1,2,3\n4,5,6\n"), options: layout(ingest.LayoutTransposed),
			want: "[1,4] [2,5] [3,6]",
		},
		{
			name: "mass last", files: csv("1,2,3\n4,5,6\n"), options: layout(ingest.LayoutPointsMass),
			want: "[1,2] [4,5]×2",
		},
		{name: "x and y stay points", files: csv("x,y\n1,2\n"), options: layout(ingest.LayoutImage), want: "[1,2]"},
	})
}

func TestTablesFromStatistics(t *testing.T) {
	t.Parallel()
	runTraps(t, []trap{
		{files: csv("mu,.chain,.iteration,.draw\n0.5,1,1,1\n0.7,1,2,2\n"), want: "[0.5] [0.7]"},
		{files: csv("chain,draw,mu\n0,0,0.5\n0,1,0.7\n"), want: "[0.5] [0.7]"},
		{files: csv("\"\",\"X.1\",\"X\",\"a\"\n\"1\",1,1,0.5\n\"2\",2,2,0.7\n"), want: "[0.5] [0.7]"},
		{files: csv("\"\",\"X\",\"Y\"\n\"1\",1,5\n\"2\",2,7\n"), want: "[1,5] [2,7]"},
		{files: csv("\"v\"\n\"9\" 0.5\n\"4\" 0.7\n"), want: "[0.5] [0.7]"},
		{files: csv("Point cloud\n0 5 6\n1 7 8\n"), want: "[0,5,6] [1,7,8]"},
		{files: csv("# mass spectrum\n100 5\n101 6\n"), remedy: "header", want: "[100,5] [101,6]"},
		{files: csv("userId,humid\n7,5\n9,6\n"), want: "[5] [6]"},
		{files: csv("x_index,y_index\n7,5\n9,6\n"), want: "[7,5] [9,6]"},
		{files: csv("row,col\n1,5\n1,6\n"), want: "[1,5] [1,6]"},
		{files: csv("index,abbe\n1.5,60\n1.7,59\n"), want: "[1.5,60] [1.7,59]"},
		{files: csv("subject_id,u\n1,5\n1,6\n2,7\n"), remedy: "measure_column", want: "[5] [6] | [7]"},
		{files: csv("15/03/2024,5,6\n16/03/2024,7,8\n"), want: "[5,6] [7,8]", warning: "holds dates"},
		{files: csv("a,well\n1,3b\n2,control\n3,blank\n"), want: "[1] [2] [3]", warning: "well holds text"},
		{files: csv("measure,x\na,1\nmean,2\nmean,3\n"), want: "[1] | [2] [3]"},
		{files: csv("name,x\nAnn,1\nMax,2\n"), want: "[1] [2]", warning: "name holds text"},
		{files: csv("height\n1,75\n1,8\n"), remedy: "decimal", want: "[1.75] [1.8]"},
		{files: csv("value,weight\n1,2\n3,4\n"), want: "[1] [3]×2"},
		{
			files: csv("age,income\n30,20000\n31,90000\n25,40000\n"), want: "3×2",
			warning: "spread of income is over 100 times that of age",
		},
		{
			files: slices.Concat(csv("x,y\n3,40\n"), pngs(dot(2, 2, 0, 0))), want: "1×2 | 1×2",
			warning: "a.csv are on another scale than 0.png",
		},
	})
}

func TestLikeTablesGetTheSameRoles(t *testing.T) {
	t.Parallel()
	sorted, shuffled := one("sorted", "t,density\n1,1\n2,2\n3,1\n"), one("shuffled", "t,density\n2,1\n1,3\n3,2\n")
	runTraps(t, []trap{
		{
			files: slices.Concat(shuffled, sorted), want: "[2] [1]×3 [3]×2 | [1] [2]×2 [3]",
			warning: "shuffled were given the roles that they have in sorted",
		},
		{
			files: slices.Concat(one("a", "x,note\n1,u\n"), one("b", "x,note\n2,v\n")), want: "[1] | [2]",
			warning: "In a, b, the column note",
		},
	})
}

func TestEveryRemedyGivesAnotherReading(t *testing.T) {
	t.Parallel()
	var tried int
	for _, file := range trapped("*") {
		first, err := ingest.Read(t.Context(), source([]member{file}), ingest.Source{}, ingest.Options{},
			ingest.Limits{})
		if err != nil {
			continue
		}
		for _, remedy := range first.Remedies {
			if slices.Contains([]string{"max_side", "standardize", "cost"}, remedy.Option) {
				continue
			}
			tried++
			if second := mustRead(t, withOption(remedy.Option, remedy.Value),
				file); summary(second.Inputs) == summary(first.Inputs) {
				t.Errorf("%s: %+v changes nothing", file.name, remedy)
			}
		}
	}
	if tried < 10 {
		t.Errorf("only %d remedies were offered", tried)
	}
}
