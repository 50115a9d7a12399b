package web_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestEveryRemedyThatIsOfferedWorks(t *testing.T) {
	t.Parallel()
	const sites = "x,site\n0,a\n1,a\n2,b\n3,c\n"
	server := webtest.Start(t, "--workers=0")
	for name, c := range map[string]struct {
		parts   []webtest.Part
		offered []string
	}{
		"a column that only one file has": {
			[]webtest.Part{file("a.csv", sites), file("b.csv", "x\n1")}, []string{"measure_column=site"},
		},
		"a split under weights": {
			[]webtest.Part{file("set.zip", filetest.Zip("a.csv", sites, "b.csv", sites)), field("weights", "1,3")},
			[]string{"measure_column=site"},
		},
		"a split into too many measures to interpolate": {
			[]webtest.Part{file("a.csv", sites), file("b.csv", sites), field("kind", "interpolation")}, nil,
		},
		"masses that would leave the files with different dimensions": {
			[]webtest.Part{file("a.csv", "x,y,brightness\n0,0,1\n1,2,3"), file("b.csv", "x,y,z\n0,0,1")},
			[]string{"columns=x,y"},
		},
		"degrees that are on no globe": {[]webtest.Part{file("a.csv", "lat,lon\n95,3\n10,20")}, nil},
		"degrees that are": {
			[]webtest.Part{file("a.csv", "lat,lon\n45,3\n10,20")}, []string{"cost=geographic"},
		},
	} {
		job := server.Submit(webtest.Multipart(c.parts...))
		var offered []string
		for _, remedy := range job.Remedies {
			setting := remedy.Option + "=" + remedy.Value
			offered = append(offered, setting)
			// It works in the same request, in a rerun with the job's options, and on the job's page.
			taken := field(remedy.Option, remedy.Value)
			server.Submit(webtest.Multipart(append(c.parts, taken)...))
			options := field("options", string(must(json.Marshal(job.Options))))
			server.Do(http.StatusAccepted, post, jobPath(job.ID)+"/rerun", webtest.Multipart(options, taken))
			server.Do(http.StatusSeeOther, post, "/jobs/"+job.ID+"/mend", webtest.Multipart(field("set", setting)))
		}
		if len(job.Warnings) == 0 || !slices.Equal(offered, c.offered) {
			t.Errorf("%s: %q are offered for %q, want %q", name, offered, job.Warnings, c.offered)
		}
	}
}

func TestARerunThatSplitsAFileKeepsItsClass(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	archive := file("set.zip", filetest.Zip("a.csv", "x,site\n0,north\n1,north\n2,south\n", "b.csv", "x\n5\n"))
	first := server.Solve(webtest.Multipart(archive, field("kind", "classification"), field("labels", "p,q")))
	remedy := first.Remedies[0]
	options := webtest.Multipart(field("kind", "classification"), field(remedy.Option, remedy.Value))
	var labels []string
	for _, input := range start(server.Client, jobPath(first.ID)+"/rerun", options).Inputs {
		labels = append(labels, input.Label)
	}
	if !slices.Equal(labels, []string{"p", "p", "q"}) {
		t.Errorf("with %s=%s the classes are %q", remedy.Option, remedy.Value, labels)
	}
}
