package pages_test

import (
	"net/http"
	"path"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func TestRunningAgainKeepsTheWeightsOfEqualNames(t *testing.T) {
	t.Parallel()
	for _, flag := range []string{"--max-kept-size=1MiB", "--max-kept-size=0"} {
		server := webtest.Start(t, "--workers=0", flag)
		table := webtest.Part{Field: "files", FileName: "data.csv", Data: "x\n0\n"}
		job := server.Submit(webtest.Multipart(table, table, webtest.Part{Field: "weights", Data: "1,7"}))
		again := "/jobs/" + job.ID + "/again"
		second := find(t, server.Get(again).Body, `value="7"[^>]*name="(weight-[^"]*)"`)
		typed := webtest.Multipart(webtest.Part{Field: second, Data: "3"})
		answer := server.Do(http.StatusSeeOther, http.MethodPost, again, typed)
		if inputs := server.Job(path.Base(answer.Header.Get("Location"))).Inputs; inputs[1].Weight != 0.75 {
			t.Errorf("with %s the inputs are %+v", flag, inputs)
		}
	}
}
