package browsertest

import (
	"regexp"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestCommandsCopiedFromThePageGiveTheSameImage(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	interpreters := map[string]string{"curl": webtest.Shell(t), "python": webtest.Python(t), "r": webtest.R(t)}
	b := newTab(t)
	var parts []webtest.Part
	for _, x := range []float64{6, 14} {
		image := filetest.GreyPNG(24, 16, filetest.Ellipse(x, 5, 3, 2))
		parts = append(parts, webtest.Part{Field: "files", FileName: "<b>it's.png", Data: image})
	}
	b.openJob(parts...)
	first, page := b.jobID(), b.text("#inputs")
	for id, interpreter := range interpreters {
		b.open("/jobs/" + first)
		output := webtest.Output(t, interpreter, b.text("pre#"+id))
		// The two lie 8 of 24 pixels apart, and the barycenter halfway: the objective is (1/6)².
		started := regexp.MustCompile(`(?:"id":"|/jobs/)(\w+)`).FindStringSubmatch(output)
		if started == nil || started[1] == first || !strings.Contains(output, "0.02777") {
			t.Fatalf("%s prints %s", id, output)
		}
		b.open("/jobs/" + started[1])
		b.waitFor("#byline", "Barycenter of 2 images")
		b.checkPictures()
		if again := b.text("#inputs"); again != page {
			t.Errorf("after %s the page says %q, want %q", id, again, page)
		}
	}
}
