package render

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

func TestFiguresTellLongAndEqualNamesApart(t *testing.T) {
	t.Parallel()
	setting := Setting{Names: []string{
		"donor_1_baseline_flow_cytometry.csv", "donor_2_baseline_flow_cytometry.csv", "data.csv", "data.csv",
	}}
	for a := range 4 {
		setting.Axes = append(setting.Axes, fmt.Sprintf("CD%d median fluorescence intensity", a))
	}
	m := scatter(t, 20, 4)
	scene := NewScene(slices.Repeat([]measure.Measure{m}, 4), setting)
	counts := slices.Repeat([][]float64{{0, 1, 2, 1234}}, 4)
	inputs := []string{"donor_1", "donor_2", "data.csv (2)"}
	for name, c := range map[string]struct {
		figure Figure
		wanted []string
	}{
		"cloud":     {scene.Barycenter(m, Style{}), inputs},
		"marginals": {scene.Marginals(m, 0, 2, Style{}), append(inputs, "CD0", "CD3")},
		"confusion": {Confusion(counts, setting.Names).Figure(Style{}), append(inputs, "1,234")},
	} {
		words := strings.Join(wordsOf(t, c.figure), "|")
		for _, want := range c.wanted {
			if !strings.Contains(words, want) {
				t.Errorf("the %s lacks %q: %s", name, want, words)
			}
		}
	}
}

func TestLargeNumbersOnAnAxisHaveNoExponent(t *testing.T) {
	t.Parallel()
	far := mustMeasure(t, 1, []float64{0, 5e7}, nil)
	words := wordsOf(t, NewScene([]measure.Measure{far}, Setting{}).Barycenter(far, Style{}))
	if !slices.Contains(words, "40,000,000") {
		t.Errorf("the ticks are %q", words)
	}
}

func TestLongTicksLeaveRoomForTheScaleOfAMatrix(t *testing.T) {
	t.Parallel()
	picture := Distances([][]float64{{0, 2e11}, {2e11, 0}}, []string{"a", "b"}, "W2²").Image(Style{Size: 500})
	edge := picture.Rect
	edge.Min.X = edge.Max.X - 2
	if cut := marked(picture, edge); cut > 0 {
		t.Errorf("%d pixels of the right edge are marked", cut)
	}
}
