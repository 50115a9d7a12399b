package task

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
)

func TestOptionsReadTheSameFromJSONAndText(t *testing.T) {
	want := Options{
		Name:      `a "b", c`,
		Kind:      KindBarycenter,
		Weights:   []float64{0.1, 1e-300},
		Cost:      "w1",
		Method:    "fixed",
		T:         []int{0, 2},
		Seed:      new(uint64(math.MaxUint64)),
		Support:   [][]float64{{0, -1}, {2.5, 3}},
		Refine:    true,
		Tolerance: 1e-7,
		MaxAtoms:  4,
		Options:   ingest.Options{ImageMode: ingest.Dark, Columns: []string{"x, in mm", "1"}},
	}
	request, err := ParseJSON([]byte(`{"name": "a \"b\", c", "kind": "barycenter",
		"weights": [0.1, 1e-300], "cost": "w1",
		"method": "fixed", "t": [0, 2], "seed": 18446744073709551615, "support": [[0, -1], [2.5, 3]], "refine": true,
		"tolerance": 1e-7, "max_atoms": 4.0, "alpha": null, "image_mode": "dark", "columns": ["x, in mm", 1]}`),
		DefaultLimits())
	if err != nil || !reflect.DeepEqual(request.Options, want) {
		t.Errorf("from JSON: %+v, %v", request.Options, err)
	}
	var fromText Options
	for _, field := range want.Fields() {
		if err := fromText.Set(field.Name, field.Value); err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(fromText, want) {
		t.Errorf("from %v: %+v", want.Fields(), fromText)
	}
}

func TestTextAsPeopleTypeIt(t *testing.T) {
	for _, c := range []struct {
		name  string
		texts []string
		want  Options
	}{
		{"t", []string{" 1 , 2 "}, Options{T: []int{1, 2}}},
		{"t", []string{"1 2"}, Options{T: []int{1, 2}}},
		{"t", []string{"[1]", "", "2"}, Options{T: []int{1, 2}}},
		{"seed", []string{"0"}, Options{Seed: new(uint64(0))}},
		{"refine", []string{"on"}, Options{Refine: true}},
		{"cost", []string{"W1"}, Options{Cost: "w1"}},
		{"support", []string{"0 1\r\n2 3\r\n"}, Options{Support: [][]float64{{0, 1}, {2, 3}}}},
		{"support", []string{"[[0,1],[2,3]]"}, Options{Support: [][]float64{{0, 1}, {2, 3}}}},
	} {
		var got Options
		for _, text := range c.texts {
			if err := got.Set(c.name, text); err != nil {
				t.Errorf("%s=%q: %v", c.name, text, err)
			}
		}
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s=%q gives %+v", c.name, c.texts, got)
		}
	}
}

func TestWrongTextNamesItsOption(t *testing.T) {
	for _, field := range []Field{
		{"t", "1.5"}, {"t", "1,,2"}, {"weights", "1,NaN"}, {"weights", "[1,null]"}, {"tolerance", "Inf"},
		{"tolerance", "0,001"}, {"time_limit", "0"}, {"color_weight", "0"}, {"seed", "-1"}, {"refine", "maybe"},
		{"support", "[[0,"}, {"metod", "exact"},
	} {
		failure := fault.From(new(Options).Set(field.Name, field.Value))
		if failure.Status() >= 500 || failure.Field != field.Name {
			t.Errorf("%s=%q: %v", field.Name, field.Value, failure)
		}
	}
}

func TestWrongJSONNamesItsPlace(t *testing.T) {
	for body, want := range map[string]string{
		`[1]`:                                     "not a JSON object",
		`{"measures": [`:                          "measures: the JSON is",
		"{\n\"t\": [1,]}":                         "t: the JSON is broken on line 2",
		`{} {}`:                                   "more text follows",
		`{"t": [1], "t": [2]}`:                    `"t" is given twice`,
		`{"t": [1.5]}`:                            "t[0]: the value cannot be read; give a whole number",
		`{"max_atoms": 0}`:                        "max_atoms: 0 is out of range",
		`{"max_atoms": 1e30}`:                     "max_atoms: the value cannot be read",
		`{"tolerence": 1}`:                        "tolerence: there is no such field",
		`{"measures": [{"points": [[0, "1"]]}]}`:  "measures[0].points[0][1]: the value cannot be read",
		`{"measures": [{"points": [[1e999]]}]}`:   "measures[0].points[0][0]: the value cannot be read",
		`{"measures": [{"points": [[0, null]]}]}`: "a list holds null",
		`{"measures": [{}, {"mass": [1]}]}`:       "measures[1].mass: there is no such field",
	} {
		_, err := ParseJSON([]byte(body), DefaultLimits())
		if failure := fault.From(err); failure.Status() >= 500 || !strings.Contains(failure.Error(), want) {
			t.Errorf("%s: %v; want %q", body, err, want)
		}
	}
}

func FuzzParseJSON(f *testing.F) {
	f.Add(`{"measures": [{"points": [[0, 1]], "masses": [2], "label": 3}], "t": 2, "support": [[1, 2]], "seed": 4}`)
	f.Fuzz(func(t *testing.T, body string) {
		if _, err := ParseJSON([]byte(body), DefaultLimits()); fault.Is(err, fault.Internal) {
			t.Errorf("the user is not told of %v", err)
		}
	})
}

func TestABareListOfNumbersIsPointsOnALine(t *testing.T) {
	request, err := ParseJSON([]byte(`{"measures": [{"points" : [ -1, 2]}, {"points": [ [3]]}], "support": [4, 5]}`),
		DefaultLimits())
	want := []ingest.Points{{Points: [][]float64{{-1}, {2}}}, {Points: [][]float64{{3}}}}
	if err != nil || !reflect.DeepEqual(request.Inputs.Measures, want) ||
		!reflect.DeepEqual(request.Options.Support, [][]float64{{4}, {5}}) {
		t.Errorf("read %+v, %v", request, err)
	}
	_, err = ParseJSON([]byte(`{"measures": [{"points": [1, [2]]}]}`), DefaultLimits())
	if err == nil || fault.From(err).Field != "measures[0].points[1]" {
		t.Errorf("got %v", err)
	}
}
