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
	if regexp.MustCompile(`[ ,"(ML-]NaN[ ,")L]`).Match(document.Bytes()) || bytes.Contains(document.Bytes(), []byte("<script")) {
		t.Fatalf("the SVG holds a NaN or a script:\n%s", &document)
	}
	var words []string
	for decoder := xml.NewDecoder(&document); ; {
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
	ladder := func(first, second float64) []Outcome {
		return []Outcome{
			{Method: solver.SubsetEnumeration, T: 1, Objective: first, Ratio: 2},
			{Method: solver.SubsetEnumeration, T: 2, Objective: second, Ratio: 1.4},
			{Method: solver.Exact, T: solver.NoT, Objective: second, Ratio: 1},
		}
	}
	const guarantee, bound = "worst case by the paper's guarantee", "proven lower bound"
	for name, c := range map[string]struct {
		chart      Chart
		has, lacks []string
	}{
		"close runs":  {Objective(ladder(1.002, 1.001), 1, "objective"), []string{"t", "objective", "1", "2", "exact", bound}, []string{guarantee}},
		"one run":     {Objective(ladder(2, 1)[:1], 1, "objective"), []string{"subset-enumeration", bound}, nil},
		"gaps":        {Gap(ladder(1.5, 1.0002), 1), []string{guarantee, "100%", "0.01%"}, []string{"0.001%", "optimal"}},
		"no gap":      {Gap(ladder(1.5, 1), 1), []string{"1%", "optimal"}, []string{"0.1%"}},
		"no cost":     {Objective(ladder(0, 0), 0, "objective"), []string{"objective", "0"}, []string{bound}},
		"one instant": {Convergence([]solver.Bounds{{Objective: 1}}, "objective"), []string{"time (seconds)", "best objective"}, []string{bound}},
		"two bounds":  {Convergence([]solver.Bounds{{Objective: 2}, {Elapsed: time.Second, Objective: 1, LowerBound: 1}}, "objective"), []string{bound}, nil},
		"distances":   {Distances([][]float64{{0, 0.125}, {0.125, 0}}, []string{"<script>", "a\x00&b"}, "W2²"), []string{"<script>", "a &b", "0.125", "W2²"}, nil},
		"confusion":   {Confusion([][]float64{{23, 2}, {0, 25}}, []string{"cat", "dog"}), []string{"true class", "dog", "23"}, nil},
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
			if picture := c.chart.Image(Style{Size: 333}); picture.Rect.Dx() != 333 || marked(picture, picture.Rect) == 0 {
				t.Errorf("the picture is %v, with %d marked pixels", picture.Rect, marked(picture, picture.Rect))
			}
		})
	}
}
