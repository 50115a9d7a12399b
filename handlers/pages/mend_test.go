package pages_test

import (
	"bytes"
	"net/http"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func setting(value string) webtest.Body {
	return webtest.Multipart(webtest.Part{Field: "set", Data: value})
}

var doubtfulTable = webtest.Multipart(webtest.Part{
	Field: "files", FileName: "a.csv", Data: "x,y,brightness\n0,0,1\n1,2,3\n",
})

func TestARemedyThatFailsShowsTheForm(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	mend := "/jobs/" + server.Submit(doubtfulTable).ID + "/mend"
	page := server.Do(http.StatusUnprocessableEntity, http.MethodPost, mend, setting("mass_column=weight")).Body
	find(t, page, `id="mass_column-mistake"[^>]*>[^<]*no column`)
	find(t, page, `Role of the column brightness`)
	server.Do(http.StatusUnprocessableEntity, http.MethodPost, mend, setting("no such option"))
}

func TestAJobWithoutItsFilesOffersNoOtherReading(t *testing.T) {
	t.Parallel()
	for flag, offers := range map[string]bool{"--max-kept-size=1MiB": true, "--max-kept-size=0": false} {
		server := webtest.Start(t, "--workers=0", flag)
		job := "/jobs/" + server.Submit(doubtfulTable).ID
		for _, path := range []string{job, job + "/again"} {
			page := server.Get(path).Body
			find(t, page, `class="notice warning"`)
			if bytes.Contains(page, []byte("mass_column=brightness")) != offers {
				t.Errorf("with %s, a remedy on %s is not %v", flag, path, offers)
			}
		}
	}
}

func TestAWideTableKeepsTheRolesOfColumnsThatAreNotShown(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	table := webtest.Part{Field: "files", FileName: "a.csv", Data: string(bytes.Repeat([]byte("0.5,"), 49)) + "2\n"}
	preview := webtest.Part{Field: "preview", Data: "true"}
	page := server.Do(http.StatusOK, http.MethodPost, "/new", webtest.Multipart(table, preview)).Body
	find(t, page, `the first 40 of 50 columns`)
	shown := webtest.Part{Field: "roles", Data: find(t, page, `name="roles" value="(.*?)"`)}
	mass := webtest.Part{Field: "role-0", Data: "mass"}
	page = server.Do(http.StatusOK, http.MethodPost, "/new", webtest.Multipart(table, shown, mass, preview)).Body
	find(t, page, `1 point in 49 dimensions`)
}
