package demo_test

import (
	"io"
	"math"
	"net/url"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func tryRequest(name, query string) (task.Request, error) {
	fields, err := url.ParseQuery(query)
	if err != nil {
		return task.Request{}, err
	}
	d, err := demo.Find(name)
	if err != nil {
		return task.Request{}, err
	}
	return d.Request(fields)
}

func request(t *testing.T, name, query string) task.Request {
	t.Helper()
	r, err := tryRequest(name, query)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func solve(t *testing.T, name, query string) task.Result {
	t.Helper()
	result, err := task.Solve(t.Context(), request(t, name, query), task.DefaultLimits(), 0, func(task.Progress) {})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// solveRuns returns the job, and the barycenter of each of its runs.
func solveRuns(t *testing.T, name, query string) (*task.Job, []measure.Measure) {
	t.Helper()
	result := solve(t, name, query)
	barycenters, err := result.Data.Barycenters(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result.Job, barycenters
}

func contents(t *testing.T, source ingest.Source) []string {
	t.Helper()
	var all []string
	for _, file := range source.Files {
		stream, err := file.Open()
		if err != nil {
			t.Fatal(err)
		}
		data, err := io.ReadAll(stream)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, string(data))
	}
	return all
}

func TestEveryDemoIsReadWithoutAWarningAtBothEndsOfItsRanges(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	for _, d := range demo.All() {
		least, most := url.Values{}, url.Values{}
		for _, p := range d.Parameters {
			if p.Range != nil {
				least.Set(p.Name, strconv.Itoa(p.Range.Min))
				most.Set(p.Name, strconv.Itoa(p.Range.Max))
			}
		}
		queries := []string{"", least.Encode()}
		// The largest inputs take seconds to draw and to read.
		if !testing.Short() {
			queries = append(queries, most.Encode())
		}
		for _, query := range queries {
			r := request(t, d.Name, query)
			result, err := task.Read(t.Context(), r, task.DefaultLimits())
			if err != nil {
				t.Fatalf("%s?%s: %v", d.Name, query, err)
			}
			if len(result.Warnings) > 0 || len(result.Inputs) != len(r.Inputs.Files) {
				t.Errorf("%s?%s: %d inputs from %d files, with the warnings %q",
					d.Name, query, len(result.Inputs), len(r.Inputs.Files), result.Warnings)
			}
		}
	}
}

func TestTheSeedFixesTheInputs(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"ellipses", "cloud", "outlier", "globe"} {
		usual := contents(t, request(t, name, "").Inputs)
		if !slices.Equal(usual, contents(t, request(t, name, "seed=1").Inputs)) ||
			slices.Equal(usual, contents(t, request(t, name, "seed=2").Inputs)) {
			t.Errorf("%s: the inputs do not follow the seed", name)
		}
	}
}

func TestFieldsReplaceTheDefaults(t *testing.T) {
	t.Parallel()
	if r := request(t, "mnist", "t=3&count=4&digit=7&name=&time_limit=9"); !slices.Equal(r.Options.T, []int{3}) ||
		len(r.Inputs.Files) != 4 || r.Inputs.Files[0].Name != "7/000.png" || r.Options.Name == "" ||
		r.Options.TimeLimit != 9 {
		t.Errorf("got %d files and the options %+v", len(r.Inputs.Files), r.Options)
	}
	o := request(t, "ellipses", "method=hybrid").Options
	if o.Method != solver.Hybrid || o.T != nil || o.Compare != nil {
		t.Errorf("another method kept the options of the demo's own: %+v", o)
	}
}

func TestMistakesNameTheirField(t *testing.T) {
	t.Parallel()
	for query, field := range map[string]string{
		"digit=10": "digit", "count=many": "count", "t=x": "t", "colour=red": "colour",
	} {
		if _, err := tryRequest("mnist", query); !fault.Is(err, fault.Invalid) || fault.From(err).Field != field {
			t.Errorf("%s gave %v, want a fault in %s", query, err, field)
		}
	}
	if _, err := tryRequest("none", ""); !fault.Is(err, fault.NotFound) {
		t.Errorf("an unknown demo gave %v", err)
	}
}

func TestEllipsesImproveFromRunToRun(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	runs := solve(t, "ellipses", "count=6").Job.Runs
	want := append(slices.Repeat([]solver.Method{solver.SubsetEnumeration}, 4), solver.Exact)
	if len(runs) != len(want) {
		t.Fatalf("got %d runs, want %d", len(runs), len(want))
	}
	for i, run := range runs {
		if run.Method != want[i] || i > 0 && run.Objective >= runs[i-1].Objective {
			t.Errorf("run %d is %s with the objective %g", i, run.Method, run.Objective)
		}
	}
}

func TestTheGridsHistoryShowsItsBoundClimbing(t *testing.T) {
	t.Parallel()
	history, err := solve(t, "gears", "side=256&method=grid").Data.History(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	first, last := history[0], history[len(history)-1]
	if first.Objective != 0 || first.LowerBound <= 0 || first.LowerBound >= last.LowerBound ||
		last.Objective < last.LowerBound {
		t.Errorf("the history is %v", history)
	}
}

func TestManyDigitsGoWithoutTheSearchUnlessItIsAskedFor(t *testing.T) {
	t.Parallel()
	for query, want := range map[string]int{"": 1, "count=50": 0, "count=50&compare=exact": 1} {
		if got := request(t, "mnist", query).Options.Compare; len(got) != want {
			t.Errorf("%q compares %v", query, got)
		}
	}
}

func TestTheStormsMeetAtTheDateLine(t *testing.T) {
	t.Parallel()
	job, barycenters := solveRuns(t, "globe", "points=50")
	b := barycenters[*job.Best]
	eye := measure.Geographic.Centre(b.Points(), b.Masses)
	if measure.Geographic.Between(eye, []float64{42, 180}) > 600*600 {
		t.Errorf("the barycenter lies about %v", eye)
	}
}

func TestTheOutlierDragsOnlyW2(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	job, barycenters := solveRuns(t, "outlier", "")
	drags := map[measure.Cost]float64{}
	for i, barycenter := range barycenters {
		drags[job.Runs[i].Cost] = floats.Distance(barycenter.Mean(), []float64{0.25, 0.26}, 2)
	}
	// The mean moves a fifth of the way to the ring, which is 0.79 away.
	if len(drags) != 2 || drags[measure.W1] > 0.04 || math.Abs(drags[measure.W2]-0.157) > 0.02 {
		t.Errorf("the barycenters lie this far from the stars: %v", drags)
	}
}

func TestClusteringSortsDigitsWithoutTheirLabels(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	if job := solve(t, "clustering", "classes=2&count=8&clusters=4").Job; len(job.Runs) != 4 || *job.Purity < 0.9 {
		t.Errorf("%d clusters, of purity %g", len(job.Runs), *job.Purity)
	}
}

func TestClassificationReadsDigitsThatItHasNotSeen(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	r := request(t, "classification", "classes=2&count=250&unseen=50")
	training := contents(t, r.Inputs)
	if slices.ContainsFunc(contents(t, r.Tests), func(test string) bool { return slices.Contains(training, test) }) {
		t.Error("a test image is among the training images")
	}
	if job := solve(t, "classification", "classes=2&count=5").Job; job.Accuracy == nil || *job.Accuracy < 0.9 {
		t.Errorf("0 and 1 were confused: %v", job.Confusion)
	}
}

func TestTheOtherDemosAreSolvedInTheirDimension(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	for _, c := range []struct {
		name, query string
		dimension   int
	}{
		{"mnist", "count=3&t=1,2", 2}, {"gears", "side=128&method=grid", 2}, {"interpolation", "count=2&steps=3", 2},
		{"cloud", "points=50", 3}, {"solids", "side=48&method=grid", 3},
		{"color", "side=32&method=subset-enumeration&t=1", 5},
	} {
		job, barycenters := solveRuns(t, c.name, c.query)
		if last := barycenters[len(barycenters)-1]; last.Dim != c.dimension || len(job.Warnings) > 0 {
			t.Errorf("%s: dimension %d, warnings %q", c.name, last.Dim, job.Warnings)
		}
	}
}
