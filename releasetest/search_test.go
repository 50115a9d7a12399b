package releasetest

import (
	"encoding/json"
	"math"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestReleasedJobsAreFoundAndShowTheirObjective(t *testing.T) {
	t.Parallel()
	eachRelease(t, func(t *testing.T, r release) { storetest.Each(t, r.checkSearch) })
}

func (r release) checkSearch(t *testing.T, db storetest.Database) {
	var released recording
	check(t, json.Unmarshal(r.load(t, engineOf(db)+"-served.json.gz"), &released))
	r.restore(t, db)
	server := webtest.Start(t, db.Flag(), "--workers=0")
	objectives := 0
	for _, id := range released.IDs {
		job := server.Job(id)
		for _, name := range []string{job.Name, job.Inputs[len(job.Inputs)-1].Name} {
			query := url.Values{"q": {strings.ToUpper(name)}, "kind": {string(job.Kind)}}.Encode()
			found := webtest.Decode[jobs.Page](t, server.Get(webtest.JobsPath+"?"+query)).Jobs
			if !slices.ContainsFunc(found, func(other *task.Job) bool { return other.ID == id }) {
				t.Errorf("%s does not find %s", query, job.Name)
			}
		}
		if job.Objective == nil || !job.Ended() {
			continue
		}
		objectives++
		shown := listedObjective(t, server.Get("/jobs?q="+url.QueryEscape(job.Name)).Body, id)
		if math.Abs(shown-*job.Objective) > 1e-6**job.Objective {
			t.Errorf("%s is listed with the objective %v, want %v", job.Name, shown, *job.Objective)
		}
	}
	if objectives == 0 {
		t.Error("no released job has an objective")
	}
}

func listedObjective(t *testing.T, page []byte, id string) float64 {
	_, row, _ := strings.Cut(string(page), `value="`+id)
	row, _, _ = strings.Cut(row, "</li>")
	match := regexp.MustCompile(`Objective.*?</span> ([\d.,e+-]+)`).FindStringSubmatch(row)
	if match == nil {
		t.Fatalf("no objective in %q", row)
	}
	return must(strconv.ParseFloat(strings.ReplaceAll(match[1], ",", ""), 64))
}
