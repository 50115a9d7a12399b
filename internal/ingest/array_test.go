package ingest_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest"
)

func npy(descr, shape string, data []byte) []member {
	return []member{{"a.npy", npyOf(descr, shape, data)}}
}

func floatArray(name, shape string, values ...float64) member {
	return member{name + ".npy", npyOf("<f8", shape, littleEndian(values...))}
}

func npz(arrays ...member) []member { return []member{{"a.npz", zipOf(arrays...)}} }

func layout(l ingest.ArrayLayout) ingest.Options { return ingest.Options{ArrayLayout: l} }

func TestArrayTypes(t *testing.T) {
	t.Parallel()
	const want = "[-2] [3]"
	x87 := func(fraction uint64, head uint16) []byte {
		return slices.Concat(littleEndian(fraction), littleEndian(head), []byte("padded"))
	}
	header := `{"shape":(2L,),"fortran_order":False,"descr":"<i2"}`
	runReadCases(t, []readCase{
		{name: "int8", files: npy("|i1", "2,", littleEndian[int8](-2, 3)), want: want},
		{name: "int32 big-endian", files: npy(">i4", "2,", bigEndian[int32](-2, 3)), want: want},
		{name: "int64", files: npy("<i8", "2,", littleEndian[int64](-2, 3)), want: want},
		{name: "uint64", files: npy("<u8", "1,", littleEndian[uint64](1<<63)), want: "[9.22337204e+18]"},
		{
			name: "float16", files: npy("<f2", "3,", littleEndian[uint16](0xc000, 0x4200, 1)),
			want: want + " [5.96046448e-08]",
		},
		{name: "float32 big-endian", files: npy(">f4", "2,", bigEndian[float32](-2, 3)), want: want},
		{
			name: "longdouble", files: npy("<f16", "2,", slices.Concat(x87(1<<63, 0xc000), x87(3<<62, 0x4000))),
			want: want,
		},
		{name: "version 3 and another writer", want: want, files: []member{
			{
				"a", slices.Concat([]byte("\x93NUMPY\x03\x00"), littleEndian(uint32(len(header))), []byte(header),
					littleEndian[int16](-2, 3)),
			},
		}},
	})
}

func TestArrayLayouts(t *testing.T) {
	t.Parallel()
	six := littleEndian[float64](1, 2, 3, 4, 5, 6)
	runReadCases(t, []readCase{
		{name: "cloud", files: npy("<f8", "3, 2", six), want: "[1,2] [3,4] [5,6]"},
		{name: "column order", files: []member{{"a", npyWithHeader("{'descr': '<f8', 'fortran_order': True, 'shape': "+
			"(3, 2), }", six)}}, want: "[1,4] [2,5] [3,6]"},
		{name: "clouds", files: npy("<f8", "3, 1, 2", six), want: "[1,2] | [3,4] | [5,6]"},
		{
			name: "transposed", files: npy("<f8", "2, 3", six), options: layout(ingest.LayoutTransposed),
			want: "[1,4] [2,5] [3,6]",
		},
		{
			name: "last column may be mass", files: []member{floatArray("a", "2, 2", 0, 0.25, 1, 0.75)},
			want: "[0,0.25] [1,0.75]", warning: "points-mass",
		},
		{name: "boolean image", files: npy("|b1", "2, 2", []byte{0, 1, 0, 0}), want: "[0.75,0.25]"},
		{
			name: "bytes as points", files: npy("|u1", "1, 2", []byte{7, 9}), options: layout(ingest.LayoutPoints),
			want: "[7,9]",
		},
		{
			name: "density", files: []member{floatArray("a", "2, 2", 1, 2, 1.5, 8)},
			options: layout(ingest.LayoutImage), want: "[0.25,0.25] [0.75,0.25]×2 [0.25,0.75]×1.5 [0.75,0.75]×8",
		},
		{
			name: "standardised image", files: []member{floatArray("a", "2, 2", -0.4, -0.4, 2.8, -0.4)},
			options: layout(ingest.LayoutImage), want: "[0.25,0.75]", warning: "negative values",
		},
		{
			name: "channels first", files: npy("|u1", "2, 1, 2, 2", []byte{9, 0, 0, 0, 0, 0, 0, 9}),
			want: "[0.25,0.25] | [0.75,0.75]",
		},
		{
			name: "colour", files: npy("|u1", "1, 1, 3", []byte{255, 0, 51}), options: ingest.Options{
				ArrayLayout: ingest.LayoutImage, ImageMode: ingest.Color,
			}, want: "[0.5,0.5,1,0,0.2]",
		},
		{
			name: "npz of x and y", files: npz(floatArray("y", "2,", 3, 4), floatArray("x", "2,", 1, 2)),
			want: "[1,3] [2,4]",
		},
		{
			name:  "npz with labels",
			files: npz(floatArray("x_train", "2, 1, 2", 1, 2, 3, 4), floatArray("y_train", "2,", 7, 8)),
			want:  "7: [1,2] | 8: [3,4]",
		},
		{
			name: "npz with names as labels",
			files: npz(floatArray("clouds", "1, 1, 2", 1, 2),
				member{"labels.npy", npyOf("<U3", "1,", littleEndian('é', 'a', 0))}), want: "éa: [1,2]",
		},
		{
			name: "one array of an npz", files: npz(floatArray("a", "1,", 1), floatArray("b", "1,", 2)),
			options: ingest.Options{Sheet: "b"}, want: "[2]",
		},
	})
}

// labelledStack holds four 2×2 images, of which image i has its ink in pixel i, labelled 3, 8, 3, 8.
func labelledStack() []member {
	pixels := bytes.Repeat([]byte{255, 0, 0, 0, 0}, 4)[:16]
	return []member{{"labels", gzipOf(idxOf([]byte{3, 8, 3, 8}, 4))}, {"images", idxOf(pixels, 4, 2, 2)}}
}

func TestTakingSomeOfAStack(t *testing.T) {
	t.Parallel()
	runReadCases(t, []readCase{
		{
			name: "indices", files: labelledStack(), options: ingest.Options{Take: []string{"0", "2-"}},
			want: "3: [0.25,0.25] | 3: [0.25,0.75] | 8: [0.75,0.75]",
		},
		{
			name: "overlapping ranges", files: labelledStack(), options: ingest.Options{Take: []string{"1,0-1,0"}},
			want: "3: [0.25,0.25] | 8: [0.75,0.25]",
		},
		{
			name: "labels", files: labelledStack(), options: ingest.Options{TakeLabels: []string{"8"}},
			want: "8: [0.75,0.25] | 8: [0.75,0.75]",
		},
		{
			name: "within labels", files: labelledStack(), options: ingest.Options{
				Take: []string{"1"}, TakeLabels: []string{"3", "8"},
			}, want: "3: [0.25,0.75] | 8: [0.75,0.75]",
		},
	})
}

func TestArchives(t *testing.T) {
	t.Parallel()
	archive := func(members ...[]member) []member { return []member{{"a.zip", zipOf(slices.Concat(members...)...)}} }
	runReadCases(t, []readCase{
		{name: "natural order", files: archive(one("b10", "3"), one("B9", "2"), one("a", "1")),
			want: "[1] | [2] | [3]"},
		{
			name: "folders label", files: archive(one("set/dog/1", "2"), one("set/cat/1", "1")),
			want: "cat: [1] | dog: [2]",
		},
		{name: "made on Windows", files: archive(one("caf\x82\\1", "1")), want: "café: [1]", warning: "set encoding"},
		{
			name: "nested", files: archive([]member{{"cat/more.zip", zipOf(member{"1.gz", gzipOf([]byte("1"))})}}),
			want: "cat: [1]",
		},
		{
			name: "notes", files: archive(one("README.txt", "Version 2"), one("1", "1")), want: "[1]",
			warning: "README.txt was skipped",
		},
		{
			name: "dropped folder", files: slices.Concat(one("cat/.DS_Store", "\x00"), one("cat/1", "1")),
			want: "cat: [1]",
		},
	})
}

func TestPathsWalksFoldersInNaturalOrder(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	for name, content := range map[string]string{
		"cat/10": "2", "cat/9": "1", "dog/1": "3", "dog/Thumbs.db": "", ".git/HEAD": "", "__MACOSX/x": "",
	} {
		check(os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o750))
		check(os.WriteFile(filepath.Join(root, name), []byte(content), 0o600))
	}
	files := must(ingest.Paths([]string{root, filepath.Join(root, "dog", "1")}, ingest.Limits{}))
	result := must(ingest.Read(t.Context(), ingest.Source{Files: files}, ingest.Source{}, ingest.Options{},
		ingest.Limits{}))
	if got, want := summary(result.Inputs), "cat: [1] | cat: [2] | dog: [3] | [3]"; got != want {
		t.Errorf("read %s, want %s", got, want)
	}
	if _, err := ingest.Paths([]string{root}, ingest.Limits{Files: 2}); !asError(t, err).TooLarge {
		t.Errorf("three files under a limit of two gave %v", err)
	}
	missing := filepath.Join(root, "missing")
	if _, err := ingest.Paths([]string{missing}, ingest.Limits{}); asError(t, err).File != missing {
		t.Errorf("a missing file gave %v", err)
	}
}

func TestLabelsGoWithFilesOrMeasures(t *testing.T) {
	t.Parallel()
	files := slices.Concat(csv("measure,x\na,1\nb,2\n"), one("cat/c", "3"))
	for want, labels := range map[string][]string{
		"u: [1] | u: [2] | v: [3]": {"u", "v"}, "u: [1] | v: [2] | w: [3]": {"u", "v", "w"},
	} {
		inputs := source(files)
		inputs.Labels = labels
		if got := summary(must(ingest.Read(t.Context(), inputs, ingest.Source{}, ingest.Options{},
			ingest.Limits{})).Inputs); got != want {
			t.Errorf("read %s, want %s", got, want)
		}
	}
	inputs := source(files)
	inputs.Labels = []string{"u"}
	if _, err := ingest.Read(t.Context(), inputs, ingest.Source{}, ingest.Options{}, ingest.Limits{}); asError(t,
		err).Field != "labels" {
		t.Errorf("one label for three measures gave %v", err)
	}
}
