package render

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/barycenter/barycenter/solver"
)

// wordsOf returns the texts of a figure's SVG, which must be well formed and hold no script.
func wordsOf(t *testing.T, figure Figure) []string {
	t.Helper()
	var document bytes.Buffer
	if err := figure.WriteSVG(&document); err != nil {
		t.Fatal(err)
	}
	hasNaN := regexp.MustCompile(`[ ,"(ML-]NaN[ ,")L]`).Match(document.Bytes())
	if hasNaN || bytes.Contains(document.Bytes(), []byte("<script")) {
		t.Fatalf("the SVG holds a NaN or a script:\n%s", &document)
	}
	var words []string
	decoder := xml.NewDecoder(&document)
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return words
		}
		if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			words = append(words, string(bytes.TrimSpace(text)))
		}
	}
}

func TestChartsAreLabelled(t *testing.T) {
	t.Parallel()
	ladder := func(first, second float64) []Outcome {
		return []Outcome{
			{Method: solver.SubsetEnumeration, T: 1, Objective: first, Ratio: 2},
			{Method: solver.SubsetEnumeration, T: 2, Objective: second, Ratio: 1.4},
			{Method: solver.Exact, T: solver.NoT, Objective: second, Ratio: 1},
		}
	}
	const guarantee, bound = "worst case by the paper's guarantee", "proven lower bound"
	closing := []solver.Bounds{{Objective: 2}, {Elapsed: time.Second, Objective: 1, LowerBound: 1}}
	for name, c := range map[string]struct {
		chart      Chart
		has, lacks []string
	}{
		"close runs": {
			chart: Objective(ladder(1.002, 1.001), 1, "objective"),
			has:   []string{"t", "objective", "1", "2", "exact", bound},
			lacks: []string{guarantee},
		},
		"one run": {
			chart: Objective(ladder(2, 1)[:1], 1, "objective"),
			has:   []string{"subset-enumeration", bound},
		},
		"gaps": {
			chart: Gap(ladder(1.5, 1.0002), 1),
			has:   []string{guarantee, "100%", "0.01%"},
			lacks: []string{"0.001%", "optimal"},
		},
		"no gap": {
			chart: Gap(ladder(1.5, 1), 1),
			has:   []string{"1%", "optimal"},
			lacks: []string{"0.1%"},
		},
		"no cost": {
			chart: Objective(ladder(0, 0), 0, "objective"),
			has:   []string{"objective", "0"},
			lacks: []string{bound},
		},
		"one instant": {
			chart: Convergence([]solver.Bounds{{Objective: 1}}, "objective"),
			has:   []string{"time (seconds)", "best objective"},
			lacks: []string{bound},
		},
		"two bounds": {
			chart: Convergence(closing, "objective"),
			has:   []string{bound},
		},
		"distances": {
			chart: Distances([][]float64{{0, 0.125}, {0.125, 0}}, []string{"<script>", "a\x00&b"}, "W2²"),
			has:   []string{"<script>", "a &b", "0.125", "W2²"},
		},
		"confusion": {
			chart: Confusion([][]float64{{23, 2}, {0, 25}}, []string{"cat", "dog"}),
			has:   []string{"true class", "dog", "23"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			words := wordsOf(t, c.chart.Figure(Style{}))
			for _, word := range c.has {
				if !slices.Contains(words, word) {
					t.Errorf("%q is missing from %q", word, words)
				}
			}
			for _, word := range c.lacks {
				if slices.Contains(words, word) {
					t.Errorf("%q is shown", word)
				}
			}
			picture := c.chart.Image(Style{Size: 333})
			if picture.Rect.Dx() != 333 || marked(picture, picture.Rect) == 0 {
				t.Errorf("the picture is %v, with %d marked pixels", picture.Rect, marked(picture, picture.Rect))
			}
		})
	}
}
