package pages

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/barycenter/barycenter/solver"
)

func TestVerdictIsNeverRoundedInOurFavour(t *testing.T) {
	for _, c := range []struct {
		objective, lowerBound float64
		maxAtoms              int
		want                  string
	}{
		{1, 0.99951, 0, "Proven within 0.049% of the best possible"},
		{1, 0.999509, 0, "Proven within 0.05% of the best possible"},
		{1, 0.98999, 0, "Proven within 1.1% of the best possible"},
		{4, 3, 20, "Proven: the best possible with 20 atoms is at most 25% lower"},
		{1, math.Nextafter(1, 0), 0, "Optimal"},
		{1, 1 - 1.05e-9, 0, "Proven within 0.00000011% of the best possible"},
		{1, 1, 3, "Optimal with 3 atoms"},
		{1, 1, 0, "Optimal"},
		{0, 0, 0, "Optimal"},
		{1, 0, 0, "A barycenter, with no proven gap"},
	} {
		got, _ := verdict(solver.Bounds{Objective: c.objective, LowerBound: c.lowerBound}, c.maxAtoms)
		if got != c.want {
			t.Errorf("%v above %v: %q, want %q", c.objective, c.lowerBound, got, c.want)
		}
	}
}

func TestShownNumbersEncloseTheTrueOnes(t *testing.T) {
	read := func(t *rapid.T, text string) float64 {
		x, err := strconv.ParseFloat(strings.NewReplacer("%", "e-2", ",", "").Replace(text), 64)
		if err != nil {
			t.Fatal(err)
		}
		return x
	}
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(1e-200, 1e200).Draw(t, "cost")
		if low, high := read(t, lowerBound(x)), read(t, objective(x)); low > x || high < x || high-low > 1.01e-6*x {
			t.Fatalf("%v is shown between %v and %v", x, low, high)
		}
		share := rapid.Float64Range(math.Nextafter(roundingGap, 1), 1).Draw(t, "share")
		low := read(t, percent(share, 2, down))
		high := read(t, gapPercent(share))
		if low > share || high < share || high-low > 0.101*share {
			t.Fatalf("%v is shown between %v and %v", share, low, high)
		}
	})
}
