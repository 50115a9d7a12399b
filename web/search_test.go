package web_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func named(name string, kind task.Kind, inputs ...string) webtest.Body {
	r := request{Options: task.Options{Name: name, Kind: kind}}
	for i, input := range inputs {
		r.Measures = append(r.Measures, ingest.Points{Name: input, Points: [][]float64{{float64(i)}}})
	}
	return r.body()
}

// namesFound follows the pages, which have two jobs each, and returns the oldest job first.
func namesFound(t *testing.T, server *webtest.Server, query string) (names []string) {
	t.Helper()
	var totals []int
	for cursor := new(""); cursor != nil; {
		page := webtest.Decode[jobs.Page](t, server.Get(jobsPath+"?limit=2&cursor="+*cursor+"&"+query))
		for _, job := range page.Jobs {
			names = append(names, job.Name)
		}
		totals = append(totals, page.Total)
		cursor = page.Next
	}
	if !slices.Equal(slices.Compact(totals), []int{len(names)}) {
		t.Errorf("%s: the total is %v, for %d jobs", query, totals, len(names))
	}
	slices.Reverse(names)
	return names
}

func TestJobsAreFoundByTextStatusAndKind(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := webtest.Start(t, database.Flag(), "--workers=0")
		const percent, plain, street, greek, city = "100% a_b", "1000 axb", "Große Straße", "ΟΔΟΣ", "İSPARTA ılık"
		server.Submit(named(percent, "", `c:\x`, "it's"))
		stopped := server.Submit(named(plain, task.KindDistances, "left", "right"))
		server.Submit(named(street, "", "Cafe\u0301.csv", "Москва"))
		server.Submit(named(greek, task.KindDistances, "東京", "left"))
		server.Submit(named(city, task.KindInterpolation, "LEFT", "x"))
		deleted := server.Submit(named("left over", "", "x"))
		server.Do(http.StatusOK, post, jobPath(stopped.ID)+"/cancel", noBody)
		server.Do(http.StatusNoContent, http.MethodDelete, jobPath(deleted.ID), noBody)

		for text, want := range map[string][]string{
			"":  {percent, plain, street, greek, city},
			"%": {percent}, "_": {percent}, "a_b": {percent}, `\`: {percent}, "'": {percent}, "100": {percent, plain},
			"STRASSE": {street}, "CAFÉ": {street}, "москв": {street}, "οδος": {greek}, "οδοσ": {greek}, "京": {greek},
			"isparta": {city}, "ILIK": {city}, " Left ": {plain, greek, city},
			"leftright": nil, "left right": nil, "left\nright": nil, "\x00": nil, "barycenter": nil,
		} {
			if got := namesFound(t, server, "q="+url.QueryEscape(text)); !slices.Equal(got, want) {
				t.Errorf("%q finds %q, want %q", text, got, want)
			}
		}
		for query, want := range map[string][]string{
			"status=cancelled":                    {plain},
			"status=queued":                       {percent, street, greek, city},
			"status=failed":                       nil,
			"kind=barycenter":                     {percent, street},
			"kind=distances&status=":              {plain, greek},
			"q=left&kind=distances&status=queued": {greek},
		} {
			if got := namesFound(t, server, query); !slices.Equal(got, want) {
				t.Errorf("%s finds %q, want %q", query, got, want)
			}
		}
	})
}

func TestABadFilterIsRefusedByName(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	for query, want := range map[string]struct{ field, words string }{
		"status=done":                 {"status", "queued, running, succeeded, failed, cancelled"},
		"status=queued&status=failed": {"status", "twice"},
		"kind=Distances":              {"kind", "barycenter, distances"},
		"q=%ff":                       {"q", "UTF-8"},
		"q=100%":                      {"", "%25"},
		"cursor=x":                    {"cursor", "not a cursor"},
	} {
		answer := server.Do(http.StatusUnprocessableEntity, get, jobsPath+"?"+query, noBody)
		checkProblem(t, answer, want.words)
		if field := webtest.Decode[problem.Problem](t, answer).Field; field != want.field {
			t.Errorf("%s blames %q", query, field)
		}
		page := server.Do(http.StatusUnprocessableEntity, get, "/jobs?"+query, noBody)
		if !strings.Contains(string(page.Body), want.words) {
			t.Errorf("the page for %s does not say %q", query, want.words)
		}
	}
}
