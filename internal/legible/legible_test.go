package legible

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestNumbersAreWrittenAsPeopleDo(t *testing.T) {
	t.Parallel()
	for x, want := range map[float64]string{
		0: "0", 2500: "2,500", -123456.7: "-123,457", 999.96: "1,000", 0.125: "0.125", 100: "100", 4.5e8: "450,000,000",
		2.1e-4: "0.00021", 2.1e-6: "2.1e-6", 3e-9: "3e-9", 1.234e20: "1.23e20", math.Inf(1): "+Inf",
	} {
		if got := Number(x, 3); got != want {
			t.Errorf("%v reads %q, want %q", x, got, want)
		}
	}
	for want, got := range map[string]string{
		"20,000,000": ToStep(2e7, 1e7, 5e7), "0.50": ToStep(0.5, 0.05, 1), "1.0e-8": ToStep(1e-8, 2e-9, 1e-8),
	} {
		if got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestANumberReadsBackToItsDigits(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		mantissa := rapid.Float64Range(-10, 10).Draw(t, "mantissa")
		x := mantissa * math.Pow10(rapid.IntRange(-20, 20).Draw(t, "power"))
		digits := rapid.IntRange(1, 10).Draw(t, "digits")
		read, err := strconv.ParseFloat(strings.ReplaceAll(Number(x, digits), ",", ""), 64)
		if err != nil || math.Abs(read-x) > 0.501*math.Pow10(1-digits)*math.Abs(x) {
			t.Fatalf("%v to %d digits reads %q", x, digits, Number(x, digits))
		}
	})
}

func TestShortNamesKeepWhatSetsThemApart(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ names, want []string }{
		{[]string{"a.csv", "b.csv", "a.csv", "a.csv (2)"}, []string{"a.csv", "b.csv", "a.csv (3)", "a.csv (2)"}},
		{
			[]string{"patient_01_flow_cytometry.csv", "patient_02_flow_cytometry.csv"},
			[]string{"patient_01_flow_…", "patient_02_flow_…"},
		},
		{
			[]string{"study/2024/spring/scan_7.nii", "study/2024/spring/scan_8.nii"},
			[]string{"…/spring/scan_7.…", "…/spring/scan_8.…"},
		},
		{
			[]string{"A_a_very_long_middle_1", "A_a_very_long_middle_2", "B_a_very_long_middle_1"},
			[]string{"A_a_very_long_…_1", "A_a_very_long_…_2", "B_a_very_long_…_1"},
		},
		{
			[]string{
				"donor_1_baseline_flow_scan", "donor_2_baseline_flow_scan",
				"donor_2_day_7_flow_scan", "donor_2_day_8_flow_scan",
			},
			[]string{"…_1_baseline_flow…", "…_2_baseline_flow…", "…2_day_7_flow_scan", "…2_day_8_flow_scan"},
		},
		{
			[]string{"recorded_on_2024_01_01_noon", "recorded_on_2024_01_02_noon"},
			[]string{"…_on_2024_01_01_…", "…_on_2024_01_02_…"},
		},
		{
			[]string{"the_same_long_name.csv", "the_same_long_name.csv"},
			[]string{"the_same_long_…csv", "…long_name.csv (2)"},
		},
	} {
		if got := Shorten(c.names, 18); !slices.Equal(got, c.want) {
			t.Errorf("%q, want %q", got, c.want)
		}
	}
}

func TestShortNamesNeverCoincide(t *testing.T) {
	t.Parallel()
	const mostLetters, numberLetters = 12, len(" (10)")
	rapid.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfN(rapid.StringMatching(`(a{9}|é|1|_| \(2\)|\x00){0,12}`), 1, 12).Draw(t, "names")
		short := Shorten(names, mostLetters)
		for i, name := range short {
			isTooLong := utf8.RuneCountInString(name) > mostLetters+numberLetters
			if slices.Index(short, name) != i || isTooLong || strings.Contains(name, "\x00") {
				t.Fatalf("%q became %q", names, short)
			}
		}
	})
}
