package browsertest

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestWeightsStayWithPastedTables(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	const paste = `(pasted => {
		pasted.setData("text/plain", %q);
		return document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData: pasted, bubbles: true }));
	})(new DataTransfer())`
	for i := range 3 {
		evaluate[bool](b, paste, fmt.Sprintf("x\ty\n%d\t0\n", i))
	}
	b.waitForPreview(3)
	for i, weight := range []string{"1", "2", "7"} {
		b.typeIn(fieldOf(i+1, "weight"), weight)
	}
	b.click(removeButton(1))
	b.waitForTyped("weight", "2,7")
}

func TestDrawingsWithLittleInkAreSolvedAtFullSize(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	const side = 1024
	spot := func(x float64) string {
		return tableFile(t, "spot.png", filetest.GreyPNG(side, side, filetest.Ellipse(x, 500, 6, 6)))
	}
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", spot(100), spot(400), spot(900))
	b.waitForPreview(3)
	b.click("#solve")
	b.waitForProof()
	width := b.server.Job(b.jobID()).Inputs[0].Canvas.Width
	if width != side || strings.Contains(b.text("main"), "smaller copy") {
		t.Errorf("the drawings are %d pixels wide, and the page says %q", width, b.text("main"))
	}
}

func TestAnExactDownloadHasTheMeanOfTheInputsMeans(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	job := b.server.Solve(webtest.JSON(`{"method": "exact", "measures": [
		{"points": [[0, 0], [2, 1]]}, {"points": [[1, 5], [3, 2], [5, 2]]}, {"points": [[7, 1], [9, 4]]}]}`))
	b.open("/jobs/" + job.ID)
	var got struct {
		Points [][]float64
		Masses []float64
	}
	if err := json.Unmarshal(b.download(`#downloads a[href*="barycenter.json"]`), &got); err != nil {
		t.Fatal(err)
	}
	barycenter, err := measure.New(got.Points, got.Masses)
	if err != nil {
		t.Fatal(err)
	}
	if mean := barycenter.Mean(); math.Hypot(mean[0]-4, mean[1]-2) > 1e-12 {
		t.Errorf("the mean is %v, want (4, 2)", mean)
	}
}

func TestTheListShowsAJobsObjective(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.server.Solve(webtest.JSON(`{"cost": "w1", "measures": [{"points": [[0, 0]]}, {"points": [[2, 4]]}]}`))
	b.open("/jobs")
	b.waitFor(".jobs .objective", "Objective (W1) 3")
}

func TestTheFormAdvisesNoSmallerTForVolumes(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	ball := func(centre float64) string {
		return tableFile(t, "ball.nii", filetest.Volume{Side: 64, Step: 1, Value: filetest.Ball(centre, 25)}.NIfTI())
	}
	b := newTab(t, "--memory=64MiB")
	b.expectError("status of 413")
	b.open("/new")
	b.chooseFiles("files", ball(28), ball(34), ball(31))
	b.waitFor(".mistake", "give a lower max_side")
	if strings.Contains(b.text("main"), "use a smaller t") {
		t.Error("the form advises a smaller t")
	}
}
