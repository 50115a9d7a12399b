package browsertest

import (
	"net/http"
	"net/url"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestRunADemo(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/")
	b.checkPictures()
	b.click("#demo-mnist summary")
	b.typeIn("#demo-mnist-count", "4")
	b.typeIn("#demo-mnist-t", "1,2")
	b.click("#demo-mnist button")
	b.waitForProof()
	b.waitFor("#byline", "Barycenter of 4 images")
	b.checkPictures()

	b.click("#inputs tbody tr:last-child a")
	b.waitUntil(`document.querySelector("#transport img").src.includes("transport/3.png")`)
	b.checkPictures()

	b.open("/jobs")
	b.checkPictures()
	b.click(`.jobs a[href*="/delete"]`)
	b.click("#delete")
	b.waitFor("main", "There are no jobs here")
}

func TestWatchAndStopAJob(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	job := b.server.Submit(endlessJob())
	b.open("/jobs/" + job.ID)
	b.waitUntil(`document.querySelector("#best img")?.naturalWidth > 0`)
	b.waitFor("#progress", "Objective")
	b.waitForPicture("#bounds img", "convergence.svg")

	// The page also refreshes itself now and then, so it takes this to show that it listens after a reload.
	isProgress := func(event network.EventEventSourceMessageReceived) bool { return event.EventName == "progress" }
	run(b, chromedp.WaitEvent(network.EventSourceMessageReceived, isProgress, chromedp.Reload()))
	b.waitUntil(`document.querySelector("#best img")?.naturalWidth > 0`)
	b.waitUntil(`document.querySelector("#progress").textContent !== %q`, b.text("#progress"))

	b.click("#stop")
	b.waitFor("#byline", "Stopped")
	b.waitFor("#result .facts", "Objective")
	b.checkPictures()
	job = b.server.Job(job.ID)
	if job.Status != task.Cancelled || job.Best == nil {
		t.Errorf("the job is %s, with the best run %v", job.Status, job.Best)
	}
}

func TestQueuedJobSurvivesARestart(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	data := "--data=" + t.TempDir()
	b := newTab(t, data, "--workers=0")
	b.expectError("net::ERR_")
	b.expectError("status of 503")
	request := webtest.JSON(`{"measures": [{"points": [[0, 0]]}, {"points": [[2, 2]]}]}`)
	first := b.server.Submit(request)
	second := b.server.Submit(request)
	b.open("/jobs/" + second.ID)
	b.waitFor("#stage", "Number 2 in the queue")
	b.server.Do(http.StatusNoContent, http.MethodDelete, webtest.JobsPath+"/"+first.ID, webtest.Body{})
	b.waitFor("#stage", "Next in the queue")

	b.server.Stop()
	b.waitUntil(`!document.querySelector("[data-offline]").hidden`)
	address, err := url.Parse(b.server.URL)
	if err != nil {
		t.Fatal(err)
	}
	webtest.Start(t, data, "--addr="+address.Host)
	b.waitForProof()
}

func TestKeyboardReachesEveryControl(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", dotFile(t, 2))
	b.waitForPreview(1)
	var reached []string
	for range 40 {
		b.do(chromedp.KeyEvent(kb.Tab))
		reached = append(reached, evaluate[string](b, `(e => e.name || e.id || e.textContent)(document.activeElement)`))
	}
	for _, control := range []string{
		"Skip to the content", "kind", "files", "files-folder", "remove", "name", "Method", "solve",
	} {
		if !slices.Contains(reached, control) {
			t.Errorf("Tab never reached %q", control)
		}
	}
}

func TestSignIn(t *testing.T) {
	t.Parallel()
	b := newTab(t, "--token=open sesame")
	b.open("/methods")
	b.typeIn("#token", "open sesame"+kb.Enter)
	b.waitFor("h1", "Which method?")
	b.open("/")
	b.checkPictures()
}

func TestPagesFitADarkPhone(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.preferColors("dark")
	paths := []string{"/", "/new", "/methods", "/jobs"}
	for _, kind := range []string{"barycenter", "distances", "interpolation", "classification"} {
		tests := map[string]string{"classification": `, "tests": [{"points": [[0, 1]], "label": "a"}]`}[kind]
		job := b.server.Solve(webtest.JSON(`{"name": "an-unbroken-title-that-is-wider-than-a-phone_________________",
			"kind": "` + kind + `",
			"measures": [{"points": [[0, 0], [1, 0]], "label": "a"},
				{"points": [[0, 2e-5], [1e30, 3]], "label": "b"}]` + tests + `}`))
		paths = append(paths, "/jobs/"+job.ID, "/jobs/"+job.ID+"/again")
	}
	for _, path := range paths {
		b.open(path)
		evaluate[int](b, `[...document.querySelectorAll("details")].map(folded => folded.open = true).length`)
		b.checkPictures()
		// DejaVu is the widest of the usual fonts.
		// The spacing that WCAG lets readers ask for makes any font wider still.
		evaluate[string](b,
			`document.documentElement.style.cssText =
			'--sans: "DejaVu Sans", Verdana; --serif: "DejaVu Serif", Verdana; letter-spacing: 0.12em'`)
		for _, width := range []int{320, 360, 430, 540, 600} {
			b.do(chromedp.EmulateViewport(int64(width), 740, chromedp.EmulateScale(2)))
			if got := evaluate[int](b, `document.documentElement.scrollWidth`); got > width {
				t.Errorf("%s is %d pixels wide on a screen of %d", path, got, width)
			}
			spilt := evaluate[[]string](b,
				`[...document.querySelectorAll(".card:not(.scroll), .facts, .kinds label, .drop")]
					.filter(e => e.scrollWidth > e.clientWidth).map(e => e.innerText.slice(0, 200))`)
			if len(spilt) > 0 {
				t.Errorf("%s overflows its cards on a screen of %d: %q", path, width, spilt)
			}
		}
		light := evaluate[[]string](b,
			`[...document.images].map(i => i.currentSrc).filter(url => url.includes("colormap=ink"))`)
		if len(light) > 0 {
			t.Errorf("%s shows light pictures: %v", path, light)
		}
		unnamed := evaluate[[]string](b,
			`[...document.querySelectorAll("input, select, textarea")]
				.filter(e => e.labels?.length === 0).map(e => e.name)`)
		if len(unnamed) > 0 {
			t.Errorf("%s has fields without a label: %v", path, unnamed)
		}
	}
}
