package task

import (
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
)

func TestTTakesRangesWhereverItIsText(t *testing.T) {
	want := []int{1, 2, 3, 5}
	for _, text := range []string{"1-3,5", "1-3 5", "1 - 3, 5", "1–3,5-5", "1,2-3,5"} {
		var options Options
		if err := options.Set("t", text); err != nil || !slices.Equal(options.T, want) {
			t.Errorf("%q gives %v, %v", text, options.T, err)
		}
	}
	for _, body := range []string{`{"t": "1-3,5"}`, `{"t": ["1-3", 5]}`, `{"options": {"t": "1-3, 5"}}`} {
		request, err := ParseJSON([]byte(body), DefaultLimits())
		if err != nil || !slices.Equal(request.Options.T, want) {
			t.Errorf("%s gives %v, %v", body, request.Options.T, err)
		}
	}
	comparing := Options{Compare: []string{"subset-sampling:1-3:5:w1"}}
	variants, err := comparing.variants(solver.Options{})
	if err != nil || !slices.Equal(variants[1].options.T, want) {
		t.Errorf("the comparison is %+v, %v", variants, err)
	}
}

func TestABadRangeSaysWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"3-1":                    "runs backwards; write 1-3",
		"1-":                     "both its ends",
		"1-2-3":                  "both its ends",
		"1.5-3":                  "whole number",
		"1-99999999999999999999": "cannot be read",
		"0-9223372036854775807":  "more than 100 values",
		"1-60,1-60":              "more than 100 values",
	} {
		failure := fault.From(new(Options).Set("t", text))
		if failure.Field != "t" || !strings.Contains(failure.Message, want) {
			t.Errorf("%q: %v; want %q", text, failure, want)
		}
	}
}
