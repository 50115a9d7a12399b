package ingest_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/ingest"
)

func TestNIfTIIsReadAsNibabelReadsIt(t *testing.T) {
	t.Parallel()
	expected := mustRead(t, ingest.Options{MeasureColumn: "file"}, saved("volumes/expected.csv")...).Inputs
	if len(expected) != 6 {
		t.Fatalf("there are %d files to compare", len(expected))
	}
	for _, want := range expected {
		name := strings.TrimSuffix(strings.TrimPrefix(want.Name, "expected.csv["), "]")
		result := mustRead(t, ingest.Options{}, saved("volumes/"+name)...)
		got := result.Inputs[0]
		if !floats.EqualApprox(got.Measure.Coords, want.Measure.Coords, 1e-12) ||
			!slices.Equal(got.Measure.Masses, want.Measure.Masses) {
			t.Errorf("%s: read %v, want %v", name, got.Measure, want.Measure)
		}
		if v := got.Volume; v.Shape != [3]int{3, 4, 2} || !v.NIfTI || v.Unit != "mm" || result.Warnings != nil {
			t.Errorf("%s: the volume is %+v, with the warnings %q", name, v, result.Warnings)
		}
	}
}

// patchedNIfTI has other bytes at an offset of a little-endian NIfTI-1 file of 3×4×2 bytes.
func patchedNIfTI(offset int, patch []byte) []member {
	files := saved("volumes/sform.nii")
	copy(files[0].data[offset:], patch)
	return files
}

func TestVolumes(t *testing.T) {
	t.Parallel()
	volume := layout(ingest.LayoutVolume)
	series := patchedNIfTI(40, littleEndian[int16](4, 3, 4, 1, 2))
	copy(series[0].data[252:], littleEndian[int16](0, 0))
	runReadCases(t, []readCase{
		{
			name: "array", files: npy("|u1", "1, 2, 4", []byte{0, 0, 0, 1, 3, 0, 0, 0}), options: volume,
			want: "[0.875,0.125,0.125] [0.125,0.375,0.125]×3",
		},
		{
			name: "several", files: npy("|b1", "2, 1, 1, 2", []byte{1, 0, 0, 1}), options: volume,
			want: "[0.25,0.25,0.25] | [0.75,0.25,0.25]",
		},
		{
			name: "negative", files: []member{floatArray("a", "2, 1, 1", -1, 3)}, options: volume,
			want: "[0.25,0.25,0.75]", warning: "negative values were given no mass. They make up over 10%",
		},
		{
			name: "masked", files: []member{floatArray("a", "2, 1, 1", math.NaN(), 3)}, options: volume,
			want: "[0.25,0.25,0.75]", warning: "NaN were given no mass",
		},
		{
			name: "huge values", files: []member{floatArray("a", "2, 1, 1", 1e308, 1e308)}, options: volume,
			want: "[0.25,0.25,0.25] [0.25,0.25,0.75]",
		},
		{
			name: "coarser", files: npy("|u1", "4, 1, 2", []byte{1, 0, 0, 1, 0, 0, 6, 0}), options: ingest.Options{
				ArrayLayout: ingest.LayoutVolume, MaxSide: 2,
			},
			want: "[0.25,0.25,0.25] [0.25,0.25,0.75]×3",
		},
		{name: "series without an affine", files: series, want: "[0,0,0] [1,1.25,0]×2 | [0.5,3.75,0] [1,3.75,0]×2.25"},
	})
}

func TestVolumesThatAreRefused(t *testing.T) {
	t.Parallel()
	for want, files := range map[string][]member{
		"too short":      patchedNIfTI(42, littleEndian[int16](32767, 32767, 32767)),
		"before its vox": patchedNIfTI(108, littleEndian[float32](1e30)),
		"header is cut":  {{"a.nii", patchedNIfTI(0, nil)[0].data[:200]}},
		"is damaged":     patchedNIfTI(40, littleEndian[int16](9)),
		"data type 128":  patchedNIfTI(70, littleEndian[int16](128)),
		"a vector":       patchedNIfTI(40, littleEndian[int16](5, 3, 4, 1, 1, 2)),
		".hdr and .img":  patchedNIfTI(344, []byte("ni1")),
		"singular":       patchedNIfTI(280, make([]byte, 16)),
		"not finite":     patchedNIfTI(280, littleEndian(float32(math.NaN()))),
		"cannot be nega": patchedNIfTI(112, littleEndian[float32](-1, 0)),
		"is infinite":    {floatArray("a", "2, 1, 1", math.Inf(1), 3)},
		"is blank":       {floatArray("a", "2, 1, 1", 0, 0)},
		"no volumes":     {floatArray("a", "2, 1", 1, 3)},
	} {
		_, err := ingest.Read(t.Context(), source(files), ingest.Source{}, layout(ingest.LayoutVolume), ingest.Limits{})
		if !strings.Contains(asError(t, err).Reason, want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := ingest.Read(t.Context(), source(patchedNIfTI(0, nil)), ingest.Source{}, ingest.Options{},
		ingest.Limits{Atoms: 3}); !asError(t, err).TooLarge {
		t.Errorf("four voxels under a limit of three gave %v", err)
	}
}

func FuzzNIfTI(f *testing.F) {
	fuzzRead(f, []form{{files: saved("volumes/sform.nii")}, {files: saved("volumes/big-endian.nii")},
		{files: saved("volumes/version-2.nii")}}, startsWith(""))
}
