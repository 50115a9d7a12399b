package pages_test

import (
	"bytes"
	"fmt"
	"html"
	"math/rand/v2"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// wordsOn returns a page's text, with one space between its parts.
func wordsOn(page []byte) string {
	text := regexp.MustCompile(`<[^>]*>`).ReplaceAllString(string(page), " ")
	return strings.Join(strings.Fields(html.UnescapeString(text)), " ")
}

// solvedPage returns the page of the job that a JSON request starts, once it has succeeded.
func solvedPage(server *webtest.Server, request string) []byte {
	server.T.Helper()
	return server.Get("/jobs/" + server.Solve(webtest.JSON(request)).ID).Body
}

func checkWords(t *testing.T, page []byte, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(wordsOn(page), want) {
			t.Errorf("the page does not say %q:\n%.1500s", want, wordsOn(page))
		}
	}
}

func demoPage(t *testing.T, server *webtest.Server, query string) []byte {
	t.Helper()
	job := webtest.Decode[task.Job](t,
		server.Do(http.StatusAccepted, http.MethodPost, "/api/v1/demos/"+query, webtest.Body{}))
	return server.Get("/jobs/" + server.Result(job.ID).ID).Body
}

func TestSquaredCostsStandBesideTheirRoots(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	page := func(options string) []byte {
		return solvedPage(server, `{`+options+`"measures": [{"points": [[0, 0]]}, {"points": [[6, 8]]}]}`)
	}
	checkWords(t, page(""), "the mean W2² 25 Its root, as W2 5 ", "W2² = 25, W2 = 5.")
	checkWords(t, page(`"kind": "distances",`), "Their W2² 100 Their W2 10 ")
	if l1 := page(`"kind": "distances", "cost": "w1",`); strings.Contains(wordsOn(l1), "W2") {
		t.Error("a page under w1 speaks of W2")
	}
}

func TestTwoCostsStandSideBySideAndNeitherIsBest(t *testing.T) {
	t.Parallel()
	page := demoPage(t, webtest.Start(t), "outlier?count=2")
	checkWords(t, page, "Under w1", "Under w2", "Pixel average", "longer side, 56 pixels", "Stars that agree")
	if bytes.Contains(page, []byte(`class="badge"`)) {
		t.Error("a run is called best")
	}
}

func TestOnlyAStalledJobSaysThatMoreTimeWouldNotHelp(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	random := rand.New(rand.NewPCG(1, 2))
	clouds := make([]string, 12)
	for i := range clouds {
		points := make([]string, 15)
		for j := range points {
			points[j] = strings.ReplaceAll(fmt.Sprint(random.Perm(20)), " ", ",")
		}
		clouds[i] = `{"points": [` + strings.Join(points, ",") + `]}`
	}
	page := func(options string) []byte {
		return solvedPage(server, `{`+options+`"measures": [`+strings.Join(clouds, ",")+`]}`)
	}
	checkWords(t, page(""), "More time would not help", "the limit of the proof")
	if strings.Contains(wordsOn(page(`"target_gap": 0.5,`)), "More time") {
		t.Error("a job that proved its target speaks of more time")
	}
}

func TestDistancesThatAreNotExactShowTheirBounds(t *testing.T) {
	t.Parallel()
	page := demoPage(t, webtest.Start(t), "gears?count=2&side=256&kind=distances&target_gap=0.01")
	checkWords(t, page, "1 value of W2², proven to 0.", "W2² at least", "not proven optimal")
	find(t, page, `Their W2²</dt><dd>0\.\d+ to 0\.\d+<`)
}

func TestEveryLinkOfAnImageOrAVolumeWorks(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	for query, wanted := range map[string][]string{
		"gears?side=128&method=grid": {"Its density on the inputs' pixels", "not proven optimal", "Run t = 1 and 2"},
		"solids?side=24&method=grid": {
			"Its density on the inputs' voxels", "3 volumes", "Voxel average", "longest side, 24 voxels",
		},
	} {
		page := demoPage(t, server, query)
		checkWords(t, page, wanted...)
		fetchLinks(server, page, regexp.MustCompile(`(?:href|src)="(/api/[^"#]*)`))
	}
}
