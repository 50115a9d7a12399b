package pages_test

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/web/webtest"
)

func listedIDs(page []byte) (ids []string) {
	for _, match := range regexp.MustCompile(`name="id" value="(\w+)"`).FindAllSubmatch(page, -1) {
		ids = append(ids, string(match[1]))
	}
	return ids
}

func idsForm(ids ...string) webtest.Body {
	return webtest.Body{Type: "application/x-www-form-urlencoded", Data: []byte(url.Values{"id": ids}.Encode())}
}

// submitWanted returns, newest first, so many jobs that are named "wanted & kept". Others lie between them.
func submitWanted(server *webtest.Server, n int) (ids []string) {
	const body = `{"name": "%s", "measures": [{"points": [[0]]}]}`
	for i := range n {
		ids = append(ids, server.Submit(webtest.JSON(fmt.Sprintf(body, "wanted & kept"))).ID)
		if i%10 == 0 {
			server.Submit(webtest.JSON(fmt.Sprintf(body, "other")))
		}
	}
	slices.Reverse(ids)
	return ids
}

const wantedList = "/jobs?q=wanted+%26&status=queued"

func TestAFilteredListIsPagedBothWays(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		server := webtest.Start(t, database.Flag(), "--workers=0")
		ids := submitWanted(server, 45)
		page := server.Get(wantedList).Body
		for _, step := range []struct {
			link     string
			from, to int
		}{{"next", 20, 40}, {"next", 40, 45}, {"prev", 20, 40}, {"prev", 0, 20}} {
			page = server.Get(find(t, page, `rel="`+step.link+`" href="(.*?)"`)).Body
			find(t, page, fmt.Sprintf(`(?s)45 jobs found.*>%d to %d of 45<`, step.from+1, step.to))
			if !slices.Equal(listedIDs(page), ids[step.from:step.to]) {
				t.Errorf("%+v lists other jobs", step)
			}
		}
		if bytes.Contains(page, []byte(`rel="prev"`)) {
			t.Error("the first page leads to an earlier one")
		}
	})
}

func TestDeletingReturnsToItsPlaceInTheList(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	ids := submitWanted(server, 44)
	next := func(path string) string { return find(t, server.Get(path).Body, `rel="next" href="(.*?)"`) }
	second := next(wantedList)
	third := next(second)
	confirm := func(question string) (location string) {
		page := server.Get(question).Body
		action := find(t, page, `method="post" action="(.*?)"`)
		answer := server.Do(http.StatusSeeOther, http.MethodPost, action, idsForm(listedIDs(page)...))
		return answer.Header.Get("Location")
	}

	fromRow := find(t, server.Get(third).Body, `href="(/jobs/delete\?id=`+ids[40]+`.*?)"`)
	if location := confirm(fromRow); location != third {
		t.Errorf("deleting a row leads to %s, want %s", location, third)
	}
	toJob := find(t, server.Get(third).Body, `href="(/jobs/`+ids[41]+`.*?)"`)
	server.Do(http.StatusOK, http.MethodPost, webtest.JobsPath+"/"+ids[41]+"/cancel", webtest.Body{})
	jobPage := server.Get(toJob).Body
	if location := confirm(find(t, jobPage, `href="(/jobs/\w+/delete.*?)"`)); location != third {
		t.Errorf("deleting from a job's page leads to %s, want %s", location, third)
	}

	// Jobs that are gone, or are named twice, stop no other.
	place := third[len("/jobs"):]
	several := idsForm(ids[41], ids[42], "nonsense", ids[42], ids[43])
	for range 2 {
		server.Do(http.StatusSeeOther, http.MethodPost, "/jobs/delete"+place, several)
	}
	location := server.Do(http.StatusSeeOther, http.MethodGet, third, webtest.Body{}).Header.Get("Location")
	if location != second {
		t.Errorf("a page that has been emptied leads to %s, want %s", location, second)
	}
	find(t, server.Get("/jobs").Body, `id="count">45 jobs<`)

	nothing := "/jobs/delete" + second[len("/jobs"):]
	page := server.Do(http.StatusUnprocessableEntity, http.MethodGet, nothing, webtest.Body{}).Body
	find(t, page, `role="alert">Tick the jobs`)
	if !slices.Equal(listedIDs(page), ids[20:40]) {
		t.Error("deleting nothing loses the place")
	}
}

func TestTheListShowsEachObjective(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	const measures = `"measures": [{"points": [[0]]}, {"points": [[6]]}]`
	server.Solve(webtest.JSON(`{"name": "squared", ` + measures + `}`))
	server.Solve(webtest.JSON(`{"name": "plain", "cost": "w1", ` + measures + `}`))
	server.Solve(webtest.JSON(`{"name": "frames", "kind": "interpolation", ` + measures + `}`))
	server.Solve(webtest.JSON(`{"name": "place", "cost": "geographic", "measures": [{"points": [[1, 2]]}]}`))
	find(t, server.Get("/jobs?q=place").Body, "</span> [^<]+\u00a0km²<")
	find(t, server.Get("/jobs?q=squared").Body, `Objective \(W2²\)</span> 9<`)
	find(t, server.Get("/jobs?q=plain").Body, `Objective \(W1\)</span> 3<`)
	if bytes.Contains(server.Get("/jobs?q=frames").Body, []byte("Objective")) {
		t.Error("an interpolation has no objective to show")
	}
}
