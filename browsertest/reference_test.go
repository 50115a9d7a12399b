package browsertest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// operation is one that is being tried out in Swagger UI.
type operation struct {
	*tab
	within string
}

func (b *tab) tryOut(id, mediaType string) operation {
	b.t.Helper()
	o := operation{b, "#operations-" + id + " "}
	b.open("/docs")
	b.click(o.within + ".opblock-summary-control")
	b.click(o.within + ".try-out__btn")
	const choose = `Object.assign(document.querySelector(%q), { value: %q })
		.dispatchEvent(new Event("change", { bubbles: true }))`
	evaluate[bool](b, choose, o.within+".body-param-content-type select", mediaType)
	return o
}

// upload fills a field's last chooser of a file.
func (o operation) upload(field, content string) {
	o.t.Helper()
	path := filepath.Join(o.t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		o.t.Fatal(err)
	}
	chooser := o.within + "[data-property-name=" + field + "] div:last-of-type > input[type=file]"
	o.waitFor(chooser, "")
	o.do(chromedp.SetUploadFiles(chromedp.CSS(chooser), []string{path}))
}

// execute returns the job that the operation starts, once it has ended.
func (o operation) execute() *task.Job {
	o.t.Helper()
	o.click(o.within + ".execute")
	answer := o.within + ".live-responses-table .response "
	o.waitFor(answer+"pre", "")
	if status := o.text(answer + ".response-col_status"); !strings.HasPrefix(status, "202") {
		o.t.Fatalf("%s\ngives %s: %s", o.text(o.within+".curl"), status, o.text(answer+"pre"))
	}
	return o.server.Result(webtest.Decode[task.Job](o.t, webtest.Answer{Body: []byte(o.text(answer + "pre"))}).ID)
}

func TestTheReferenceStartsJobsWithItsDefaults(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	const create, rerun = "Jobs-create-job", "Jobs-rerun-job"
	const addFile = "[data-property-name=files] .json-schema-form-item-add"

	o := b.tryOut(create, "multipart/form-data")
	o.upload("files", "x,y\n0,0\n")
	o.click(o.within + addFile)
	o.upload("files", "x,y\n6,8\n")
	// This chooser is left empty.
	o.click(o.within + addFile)
	job := o.execute()
	if len(job.Inputs) != 2 || *job.Objective != 25 || len(job.Options.Fields()) > 0 {
		t.Errorf("%d inputs give %v, with the options %v", len(job.Inputs), *job.Objective, job.Options.Fields())
	}

	for _, mediaType := range []string{"application/json", "multipart/form-data"} {
		o = b.tryOut(rerun, mediaType)
		o.typeIn(o.within+"[data-param-name=id] input", job.ID)
		o.waitUntil(`document.querySelector(%q).defaultValue === %q`, o.within+"[data-param-name=id] input", job.ID)
		if again := o.execute(); *again.Objective != 25 {
			t.Errorf("a rerun as %s gives %v", mediaType, *again.Objective)
		}
	}

	o = b.tryOut(create, "multipart/form-data")
	o.upload("files", "x,mass\n0,1\n1,3\n")
	o.upload("cost_matrix", "0,1\n1,0\n")
	if job := o.execute(); job.Bins != 2 {
		t.Errorf("the cost matrix has %d bins", job.Bins)
	}

	if job := b.tryOut(create, "application/json").execute(); len(job.Inputs) != 2 {
		t.Errorf("the example has %d inputs", len(job.Inputs))
	}
}
