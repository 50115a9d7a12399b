package pages_test

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/web/webtest"
)

func checkNoWords(t *testing.T, page []byte, unwanted ...string) {
	t.Helper()
	for _, words := range unwanted {
		if strings.Contains(wordsOn(page), words) {
			t.Errorf("the page says %q:\n%.1500s", words, wordsOn(page))
		}
	}
}

func tables(name string, contents ...string) []webtest.Part {
	var parts []webtest.Part
	for _, content := range contents {
		parts = append(parts, webtest.Part{Field: "files", FileName: name, Data: content})
	}
	return parts
}

func TestReadingsAreShownWhole(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	const short, long = "x,y,z\n0,0,0\n1,2,3\n", "x,y,z\n0,0,0\n1,2,3\n4,4,1\n"
	for _, c := range []struct {
		tables []string
		shared string
	}{
		{[]string{short}, ""},
		{[]string{short, long}, ""},
		{[]string{short, short}, "All have this reading: "},
		{[]string{short, long, short}, "Those that show no other have this reading: "},
	} {
		job := server.Solve(webtest.Multipart(tables("a.csv", c.tables...)...))
		page := server.Get("/jobs/" + job.ID).Body
		checkWords(t, page, c.shared+job.Inputs[0].Reading)
		for _, input := range job.Inputs {
			if times := strings.Count(wordsOn(page), input.Reading); times != 1 {
				t.Errorf("%q is shown %d times", input.Reading, times)
			}
		}
		if c.shared == "" {
			checkNoWords(t, page, "this reading")
		}
	}
}

func TestTheListCallsOnlyVolumesSo(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	volume := filetest.Volume{Side: 4, Step: 1, Value: filetest.Ball(2, 1.2)}.NIfTI()
	server.Submit(webtest.Multipart(tables("a", volume, volume)...))
	server.Submit(webtest.Multipart(tables("a", volume, volume, "x,y,z\n1,1,1\n")...))
	checkWords(t, server.Get("/jobs").Body, "Barycenter of 2 volumes", "Barycenter of 3 measures in 3-D")
}

func TestADemosPageClaimsNothingOfItsUsualSettings(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	for query, unwanted := range map[string]string{
		"ellipses?count=2&method=hybrid":     "t = 1 to 4",
		"mnist?count=16&t=1":                 "a search proves",
		"gears?count=2&side=128&max_side=32": "1024×1024",
		"solids?side=24&kind=distances":      "Their barycenter",
	} {
		page := demoPage(t, server, query)
		find(t, page, `id="about">\w`)
		checkNoWords(t, page, unwanted)
	}
	checkWords(t, server.Get("/").Body, "t = 1 to 4 and then to a proof")
}

func TestARunsSummaryHasItsOwnTime(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	path := find(t, demoPage(t, server, "mnist?count=4&t=1,3"), `href="(/jobs/[^/"]+)/again"`)
	for run := range 3 {
		page := server.Get(fmt.Sprint(path, "?run=", run)).Body
		inSummary := find(t, page, `<dt>Time of the run</dt><dd>(.*?)</dd>`)
		if onCard := find(t, page, `class="run card chosen".*?<dt>Time</dt><dd>(.*?)</dd>`); inSummary != onCard {
			t.Errorf("run %d took %s, and its summary says %s", run, onCard, inSummary)
		}
	}
}

// solversMethods has the solver list its methods, as it does under each cost when it refuses an unknown one.
func solversMethods(t *testing.T) []string {
	point, err := measure.FromCoords(2, []float64{0, 0}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var methods []string
	for _, cost := range []measure.Cost{measure.W2, measure.W1, measure.Euclidean, measure.Geographic} {
		problem := solver.Problem{Measures: []measure.Measure{point}, Cost: cost}
		_, err := solver.Solve(t.Context(), problem, solver.Options{Method: "unknown"})
		refusal, ok := errors.AsType[*solver.InputError](err)
		if !ok {
			t.Fatal(err)
		}
		_, list, _ := strings.Cut(refusal.Reason, "; use ")
		methods = append(methods, regexp.MustCompile(`, | or `).Split(list, -1)...)
	}
	slices.Sort(methods)
	return slices.Compact(methods)
}

func TestTheMethodsPageListsThoseOfTheSolver(t *testing.T) {
	t.Parallel()
	page := webtest.Start(t, "--workers=0").Get("/methods").Body
	listed := []string{find(t, page, `class="lede">[^<]*<code>(.*?)</code>`)}
	for _, row := range regexp.MustCompile(`<th scope="row"><code>(.*?)</code>`).FindAllSubmatch(page, -1) {
		listed = append(listed, string(row[1]))
	}
	slices.Sort(listed)
	if want := solversMethods(t); !slices.Equal(listed, want) {
		t.Errorf("the page lists %q, and the solver has %q", listed, want)
	}
}

func TestFiguresHaveTheUnitThatTheInputsName(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	page := func(options string) []byte {
		const places = `"measures": [{"points": [[0, 0]]}, {"points": [[0, 90]]}]`
		return solvedPage(server, `{`+options+places+`}`)
	}
	// A quarter of the equator is 10,007.56 km.
	checkWords(t, page(`"cost": "geographic", "kind": "distances",`),
		"Their W2² 100,151,", " km² Their W2 10,007.5", "W2² (km²) W2 (km)")
	checkWords(t, page(`"cost": "geographic",`),
		"the mean W2² 25,037,", "km² Its root, as W2 5,003.7", "W2 = 5,003.8 km.")
	plain := page(`"kind": "distances",`)
	checkWords(t, plain, "Their W2² 8,100 Their W2 90 ")
	checkNoWords(t, plain, " km", "(km")

	ball := func(x float64) webtest.Part {
		volume := filetest.Volume{
			Side: 4, Step: 1, Origin: [3]float64{x}, Unit: filetest.Millimetres, Value: filetest.Ball(1.5, 1),
		}
		return webtest.Part{Field: "files", FileName: "ball.nii", Data: volume.NIfTI()}
	}
	volumes := server.Solve(webtest.Multipart(ball(0), ball(50), webtest.Part{Field: "kind", Data: "distances"}))
	checkWords(t, server.Get("/jobs/"+volumes.ID).Body, "Their W2² 2,500 mm² Their W2 50 mm")
}
