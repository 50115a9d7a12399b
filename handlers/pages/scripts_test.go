package pages_test

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/web/webtest"
)

// checkScripts runs a page's scripts, each followed by a check of its result. Checks has one for each kind in turn.
func checkScripts(t *testing.T, interpreter, id string, checks [3]string) {
	const token = "a-secret-of-some-length"
	t.Setenv("BARYCENTER_TOKEN", token)
	t.Chdir(t.TempDir())
	server, access := webtest.Start(t), []string{"Authorization", "Bearer " + token}
	parts := []webtest.Part{
		{Field: "files", FileName: "it's {é}.csv", Data: "x,mass\n0,1\n1,0\n2,0\n"}, {Field: "files", FileName: "b.csv", Data: "x,mass\n0,0\n1,0\n2,1\n"},
		{Field: "name", Data: `"); stop('%s') \ 𝜇`},
	}
	for _, part := range parts[:2] {
		if err := os.WriteFile(part.FileName, []byte(part.Data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for i, query := range []string{"weights=1,1", "kind=distances", "kind=interpolation&steps=3"} {
		job := webtest.Decode[jobs.Job](t, server.Do(http.StatusAccepted, http.MethodPost, webtest.JobsPath+"?wait=60&"+query, webtest.Multipart(parts...), access...))
		page := server.Get("/jobs/"+job.ID, access...).Body
		name, _ := json.Marshal(job.Name)
		for _, id := range []string{id, id + "-files"} {
			webtest.RunScript(t, interpreter, find(t, page, `<pre id="`+id+`"[^>]*>(.*?)</pre>`)+"\n"+strings.ReplaceAll(checks[i], "NAME", string(name))+"\n")
		}
	}
}

func TestCommandLinesBringTheCostMatrix(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("there is no curl")
	}
	t.Chdir(t.TempDir())
	server := webtest.Start(t)
	job := server.Solve(webtest.JSON(`{"measures": [{"masses": [1,0]}, {"masses": [0,1]}], "cost_matrix": [[0,6],[8,0]]}`))
	line := find(t, server.Get("/jobs/"+job.ID).Body, `<pre id="curl"[^>]*>(.*?)</pre>`)
	output, err := exec.CommandContext(t.Context(), "sh", "-c", line).Output()
	if again := webtest.Decode[jobs.Job](t, webtest.Answer{Body: output}); err != nil || *server.Result(again.ID).Objective != 3 {
		t.Errorf("%s gives %s: %v", line, output, err)
	}
}

func TestThePagesPythonReproducesTheJob(t *testing.T) {
	checkScripts(t, webtest.Python(t), "python", [3]string{
		`assert list(result) == [0, 1, 0] and job["name"] == NAME`, `assert result[0, 1] == 4`, `assert (np.array(result) == np.eye(3)).all()`,
	})
}

func TestThePagesRReproducesTheJob(t *testing.T) {
	if exec.CommandContext(t.Context(), "Rscript", "-e", "library(httr)").Run() != nil {
		t.Skip("there is no R with httr")
	}
	t.Setenv("LC_ALL", "C.UTF-8")
	checkScripts(t, "Rscript", "r", [3]string{
		`stopifnot(identical(as.numeric(result$V1), c(0, 1, 0)), job$name == NAME)`, `stopifnot(result[1, 2] == 4)`, `stopifnot(all(sapply(result, unlist) == diag(3)), length(result) == 3)`,
	})
}
