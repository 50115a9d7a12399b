package pages_test

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func TestCommandLinesNameTheFilesAsTheyWereSent(t *testing.T) {
	var archive bytes.Buffer
	packer := zip.NewWriter(&archive)
	// A Buffer takes every write.
	packed, _ := packer.Create("inner.csv")
	_, _ = io.WriteString(packed, "x,y\n5,5\n")
	_ = packer.Close()
	twice := webtest.Part{Field: "files", FileName: "two.csv", Data: "measure,x,y\np,4,4\nq,7,0\n"}
	server := webtest.Start(t)
	job := server.Solve(webtest.Multipart(twice, twice, webtest.Part{Field: "files", FileName: "all.zip", Data: archive.String()}))
	page := server.Get("/jobs/" + job.ID).Body
	for id, want := range map[string]string{
		"curl-files":  "curl -F files=@two.csv -F files=@two.csv -F files=@all.zip ",
		"solve-files": "barycenter solve two.csv two.csv all.zip ",
	} {
		if line := find(t, page, `<pre id="`+id+`"[^>]*>(.*?)</pre>`); !strings.HasPrefix(strings.ReplaceAll(line, "'", ""), want) {
			t.Errorf("%s, want %s…", line, want)
		}
	}
}
