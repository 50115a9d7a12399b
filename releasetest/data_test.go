package releasetest

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"fmt"
	"image"
	_ "image/gif"
	_ "image/png"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/web/webtest"
)

// translates are one shape, moved by (0,0), (3,0) and (0,3). Their barycenter is that shape moved by (1,1).
const (
	translates = `{"name": "translates", "measures": [{"points": [[0,0],[1,0],[0,2]], "masses": [1,2,3]},
		{"points": [[3,0],[4,0],[3,2]], "masses": [1,2,3]}, {"points": [[0,3],[1,3],[0,5]], "masses": [1,2,3]}]}`
	translatesOptimum = (2.0 + 5 + 5) / 3
	idempotencyKey    = "released"
)

// recording is what the release served from its database, with no workers.
type recording struct {
	// IDs has each job's id under its name.
	IDs     map[string]string
	Answers []answer
}

type answer struct {
	Path, Type string
	Status     int
	// Body is left out for pages and pictures, which are free to get better.
	Body []byte
	// Digest is the SHA-256 of a long body, and stands in its place.
	Digest []byte `json:",omitempty"`
}

func digestOf(body []byte) []byte {
	digest := sha256.Sum256(body)
	return digest[:]
}

// job is what these tests read of one.
type job struct {
	ID, Status string
	Objective  float64
	LowerBound float64 `json:"lower_bound"`
	Runs       []json.RawMessage
}

func engineOf(db storetest.Database) string {
	if db.URL != "" {
		return "postgres"
	}
	return "sqlite"
}

func (r release) restore(t *testing.T, db storetest.Database) {
	if db.URL == "" {
		check(t, os.WriteFile(filepath.Join(db.Folder, "barycenter.db"), r.load(t, "sqlite.db.gz"), 0o600))
		return
	}
	connection := must(sql.Open("pgx", db.URL))
	defer connection.Close()
	_, err := connection.ExecContext(t.Context(), string(r.load(t, "postgres.sql.gz")))
	check(t, err)
}

func TestReleasedDataOpensWhole(t *testing.T) {
	t.Parallel()
	if *record != "" {
		storetest.Each(t, recordData)
	}
	eachRelease(t, func(t *testing.T, r release) { storetest.Each(t, r.checkData) })
}

func (r release) checkData(t *testing.T, db storetest.Database) {
	if testing.Short() && (db.URL != "" || r != newest()) {
		t.Skip("the short run takes only the newest release, on SQLite")
	}
	var released recording
	check(t, json.Unmarshal(r.load(t, engineOf(db)+"-served.json.gz"), &released))
	r.restore(t, db)

	idle := webtest.Start(t, db.Flag(), "--workers=0")
	for _, want := range released.Answers {
		got := must(idle.Try(http.MethodGet, want.Path, webtest.Body{}))
		if difference := released.differsBeyondAllowances(want, got); difference != "" {
			t.Errorf("%s: %s", want.Path, difference)
		}
	}
	again := submit(idle.Client, webtest.JSON(translates), "Idempotency-Key", idempotencyKey)
	if again != released.IDs["queued"] {
		t.Errorf("a repeated request made the new job %s", again)
	}
	interrupted := await(idle.Client, released.IDs["interrupted"], 0)
	idle.Stop()

	server := webtest.Start(t, db.Flag(), "--threads=1")
	queued := await(server.Client, released.IDs["queued"], 300)
	if queued.Status != "succeeded" || queued.LowerBound > translatesOptimum*(1+1e-9) ||
		queued.Objective < translatesOptimum*(1-1e-9) || queued.Objective > translatesOptimum*1.01 {
		t.Errorf("the queued job is %s, between %v and %v", queued.Status, queued.LowerBound, queued.Objective)
	}
	resumed := await(server.Client, interrupted.ID, 300)
	// A run's gap is against the job's bound, which later runs raise.
	gap := regexp.MustCompile(`"gap":[^,]+,`)
	if resumed.Status != "succeeded" || len(resumed.Runs) == 0 ||
		!bytes.Equal(gap.ReplaceAll(resumed.Runs[0], nil), gap.ReplaceAll(interrupted.Runs[0], nil)) {
		t.Errorf("the interrupted job is %s, with runs %s; it had %s", resumed.Status, resumed.Runs, interrupted.Runs)
	}
	postToEveryRoute(server.Client, released.IDs)
}

// postToEveryRoute covers the routes that change something, on the released jobs.
func postToEveryRoute(c webtest.Client, ids map[string]string) {
	reruns := map[string]string{
		"barycenter":     `{"kind": "barycenter"}`,
		"classification": `{"kind": "classification"}`,
		"distances":      `{"kind": "distances"}`,
		"interpolation":  `{"kind": "interpolation"}`,
		"clustering":     `{"kind": "clustering", "clusters": 3}`,
		"full size":      `{"max_side": 64}`,
		"volume":         `{"method": "grid"}`,
		"cost matrix":    `{"cost": "matrix"}`,
	}
	for name, options := range reruns {
		if ids[name] == "" {
			continue // The release had no such job.
		}
		rerun := c.Do(http.StatusAccepted, http.MethodPost, webtest.JobsPath+"/"+ids[name]+"/rerun",
			webtest.JSON(options))
		if got := await(c, webtest.Decode[job](c.T, rerun).ID, 300); got.Status != "succeeded" {
			c.T.Errorf("the rerun of %s is %s", name, got.Status)
		}
	}
	page := "/jobs/" + ids["barycenter"]
	c.Do(http.StatusAccepted, http.MethodPost, webtest.JobsPath+"/"+ids["colour"]+"/rerun", webtest.JSON(`{}`))
	file := webtest.Part{Field: "files", FileName: "a.csv", Data: "x,y\n0,0\n1,2\n"}
	c.Do(http.StatusSeeOther, http.MethodPost, "/new", webtest.Multipart(file, file))
	c.Do(http.StatusSeeOther, http.MethodPost, "/demos/outlier", webtest.Multipart())
	c.Do(http.StatusSeeOther, http.MethodPost, page+"/again", webtest.Multipart())
	c.Do(http.StatusSeeOther, http.MethodPost, "/jobs/"+ids["grey"]+"/levels", webtest.Body{})
	c.Do(http.StatusSeeOther, http.MethodPost, page+"/stop", webtest.Body{})
	c.Do(http.StatusSeeOther, http.MethodPost, page+"/delete", webtest.Body{})
	c.Do(http.StatusNoContent, http.MethodDelete, webtest.JobsPath+"/"+ids["colour"], webtest.Body{})
}

func submit(c webtest.Client, body webtest.Body, headers ...string) (id string) {
	return webtest.Decode[job](c.T, c.Do(http.StatusAccepted, http.MethodPost, webtest.JobsPath, body, headers...)).ID
}

func await(c webtest.Client, id string, seconds int) job {
	return webtest.Decode[job](c.T, c.Get(fmt.Sprintf("%s/%s?wait=%d", webtest.JobsPath, id, seconds)))
}

func (want answer) differsFrom(got webtest.Answer) string {
	switch gotType := got.Header.Get("Content-Type"); {
	case got.Status != want.Status || gotType != want.Type:
		return fmt.Sprintf("%d %s, want %d %s: %.300s", got.Status, gotType, want.Status, want.Type, got.Body)
	case want.Type == "image/png" || want.Type == "image/gif":
		if _, _, err := image.Decode(bytes.NewReader(got.Body)); err != nil {
			return err.Error()
		}
	case want.Digest != nil && !bytes.Equal(digestOf(got.Body), want.Digest):
		return fmt.Sprintf("other bytes than were released: %.300q", got.Body)
	case want.Body == nil:
	case strings.HasPrefix(want.Type, "application/json"):
		return jsonDifference("", want.Body, got.Body)
	case strings.HasPrefix(want.Type, "text/event-stream"):
		const done = "event: done\ndata: "
		_, wanted, _ := bytes.Cut(want.Body, []byte(done))
		_, sent, _ := bytes.Cut(got.Body, []byte(done))
		return jsonDifference("done", wanted, sent)
	case !bytes.Equal(got.Body, want.Body):
		return fmt.Sprintf("%.300q, want %.300q", got.Body, want.Body)
	}
	return ""
}

// jsonDifference names the first value that has changed. Objects may have gained fields.
func jsonDifference(at string, want, got []byte) string {
	var wanted, given any
	if err := json.Unmarshal(want, &wanted); err != nil {
		return "the recording: " + err.Error()
	}
	if err := json.Unmarshal(got, &given); err != nil {
		return err.Error()
	}
	return valueDifference(at, wanted, given)
}

func valueDifference(at string, want, got any) string {
	switch want := want.(type) {
	case map[string]any:
		object, isObject := got.(map[string]any)
		for key, value := range want {
			if _, found := object[key]; !found {
				return at + "." + key + " is gone"
			}
			if difference := valueDifference(at+"."+key, value, object[key]); difference != "" {
				return difference
			}
		}
		if isObject {
			return ""
		}
	case []any:
		if list, isList := got.([]any); isList && len(list) == len(want) {
			for i := range want {
				if difference := valueDifference(fmt.Sprintf("%s[%d]", at, i), want[i], list[i]); difference != "" {
					return difference
				}
			}
			return ""
		}
	default:
		if got == want {
			return ""
		}
	}
	return fmt.Sprintf("%s is %.300s, want %.300s", at, fmt.Sprint(got), fmt.Sprint(want))
}
