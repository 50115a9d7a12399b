package browsertest

import (
	"math"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/web/webtest"
)

// discs are two images of 300×300, whose barycenter under w1 has the objective 0.1.
// Options are names and values in turn.
func discs(options ...string) webtest.Body {
	parts := []webtest.Part{
		{Field: "files", FileName: "a.png", Data: filetest.GreyPNG(300, 300, filetest.Ellipse(100, 150, 50, 50))},
		{Field: "files", FileName: "b.png", Data: filetest.GreyPNG(300, 300, filetest.Ellipse(160, 150, 50, 50))},
		{Field: "method", Data: "exact"}, {Field: "cost", Data: "w1"},
	}
	for i := 0; i < len(options); i += 2 {
		parts = append(parts, webtest.Part{Field: options[i], Data: options[i+1]})
	}
	return webtest.Multipart(parts...)
}

func TestTheButtonsOfASmallerCopyGiveALargerOne(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	first := b.server.Solve(discs("time_limit", "0.5"))
	for button, side := range map[string]int{`[value="max_side=256"]`: 256, `[value^="time_limit="]`: 300} {
		b.open("/jobs/" + first.ID)
		b.waitFor(".warning", "those of a smaller copy")
		b.click(".warning " + button)
		b.waitUntil(`!location.pathname.includes(%q)`, first.ID)
		b.waitForProof()
		job := b.server.Job(b.jobID())
		isCopy := strings.Contains(b.text("main"), "smaller copy")
		if job.Inputs[0].Canvas.Width != side || isCopy != (side < 300) || job.Options.TimeLimit != 60 {
			t.Errorf("%s: the job is %+v", button, job)
		}
		if side == 300 && math.Abs(*job.Objective-0.1) > 1e-9 {
			t.Errorf("the objective at full size is %v", *job.Objective)
		}
	}
}

func TestTheFormAdvisesMaxSideOnlyWhereItHasTheField(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/jobs/" + b.server.Solve(discs("max_side", "40")).ID + "/again")
	b.click(`.warning [value="max_side=80"]`)
	b.waitFor(".warning", "80×80")

	b.open(b.solveDemo("gears", "count=2&side=128&max_side=32&method=grid") + "/again")
	b.waitFor(".warning", "smaller copy")
	if evaluate[bool](b, `document.body.textContent.includes("max_side")`) {
		t.Error("a form without files advises max_side")
	}
}
