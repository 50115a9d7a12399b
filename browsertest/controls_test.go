package browsertest

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// solveDemo returns the path of a finished demo's page.
func (b *tab) solveDemo(name, settings string) string {
	b.t.Helper()
	started := b.server.Do(http.StatusAccepted, http.MethodPost, "/api/v1/demos/"+name+"?"+settings, webtest.Body{})
	return "/jobs/" + b.server.Result(webtest.Decode[task.Job](b.t, started).ID).ID
}

func (b *tab) focus(selector string) {
	b.t.Helper()
	evaluate[bool](b,
		`(e => { e.scrollIntoView({block: "center"}); e.focus(); return true })(document.querySelector(%q))`, selector)
}

// waitForPicture waits until a picture whose address has the given part is on the screen.
func (b *tab) waitForPicture(selector, part string) {
	b.t.Helper()
	const isShown = `(i => i.complete && i.naturalWidth && i.currentSrc.includes(%q))(document.querySelector(%q))`
	b.waitUntil(isShown, part, selector)
}

func TestChoicesKeepTheFocusAndThePlace(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open(b.solveDemo("mnist", "count=20&t=1,2"))
	b.checkPictures()
	for _, c := range []struct{ link, picture, part string }{
		{"#inputs tr:nth-child(18) a", "#transport img", "transport/17.png"},
		{".run:first-child a", ".plate img", "run=0"},
		{`a[href*="colormap=magma"]`, ".plate .bar img", "colormap=magma"},
		{`a[href*="tone=crisp"]`, ".plate:last-child img", "average.png?tone=crisp"},
	} {
		b.focus(c.link)
		top := evaluate[float64](b, `(window.pressed = document.activeElement).getBoundingClientRect().top`)
		b.do(chromedp.KeyEvent(kb.Enter))
		b.waitForPicture(c.picture, c.part)
		const isKept = `document.activeElement === window.pressed && pressed.ariaCurrent === "true" &&
			Math.abs(pressed.getBoundingClientRect().top - %v) < 2`
		if !evaluate[bool](b, isKept, top) {
			t.Errorf("%s lost the focus or its place, or is not marked", c.link)
		}
	}
	b.waitFor(".legend", "enhanced")
	b.do(chromedp.Reload())
	b.waitFor(".legend", "enhanced")
	b.waitUntil(`document.querySelector("#transport img").src.includes("transport/17.png?run=0")`)
}

func TestSlidersChooseAFrame(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	page := b.solveDemo("interpolation", "count=3&steps=3&side=32")
	b.open(page + "?run=0")
	for _, c := range []struct{ slider, key, run, weights string }{
		{"row", kb.End, "run=3", "0 : 1 : 0"},
		{"column", kb.ArrowRight, "run=4", "0 : 0.5 : 0.5"},
		{"row", kb.Home, "run=0", "1 : 0 : 0"},
	} {
		b.focus(`.sliders [name=` + c.slider + `]`)
		b.do(chromedp.KeyEvent(c.key))
		b.waitForPicture(".plate img", c.run)
		b.waitFor(".plate figcaption", c.weights)
	}
	if evaluate[bool](b, `document.querySelector(".run").checkVisibility()`) {
		t.Error("the frames' cards are not folded away")
	}

	b.disableScripts()
	b.open(page + "?run=0")
	b.focus(`.sliders [name=row]`)
	b.do(chromedp.KeyEvent(kb.End))
	b.click(".sliders button")
	b.waitFor(".plate figcaption", "0 : 1 : 0")
}

func TestKeysAndTheMouseTurnThreeDimensions(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open(b.solveDemo("cloud", "count=2&points=50"))
	b.focus("[data-turn]")
	b.do(chromedp.KeyEvent(kb.ArrowRight + kb.ArrowRight + kb.ArrowDown))
	b.waitForPicture(".plate img", "azimuth=-85&elevation=50")

	at := evaluate[[]float64](b,
		`(r => [r.x + 100, r.y + 100])(document.querySelector("[data-turn]").getBoundingClientRect())`)
	for _, step := range []input.DispatchMouseEventParams{
		{Type: "mousePressed", X: at[0], Y: at[1], ClickCount: 1},
		{Type: "mouseMoved", X: at[0] + 60, Y: at[1] - 40},
		{Type: "mouseReleased", X: at[0] + 60, Y: at[1] - 40},
	} {
		step.Button = "left"
		call(b, input.DispatchMouseEvent, step)
	}
	b.waitForPicture(".plate img", "azimuth=-115&elevation=30")
	link := evaluate[string](b, `document.querySelector("#result .primary").href`)
	if !strings.Contains(link, "azimuth=-115") {
		t.Errorf("the download is not turned: %s", link)
	}
}

func TestOneClickRunsTheLevels(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open(b.solveDemo("gears", "count=3&side=128&max_side=32&method=grid"))
	b.waitFor(".remark", "not proven optimal")
	b.click("#levels")
	b.waitFor(".run h3", "t\u00a0=\u00a02")
	b.checkPictures()
	const hasPlot = `document.querySelector("img[src*='gap.svg']") !== null && !document.querySelector("#levels")`
	if !evaluate[bool](b, hasPlot) {
		t.Error("the new job has no plot against t, or offers it again")
	}
}

func TestAPhoneCutsNoNumber(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.do(chromedp.EmulateViewport(375, 740))
	for _, page := range []string{
		b.solveDemo("mnist", "count=20&t=1"), b.solveDemo("classification", "classes=6&count=1&unseen=2"),
	} {
		b.open(page)
		const cut = `[...document.querySelectorAll("td.number, dd")].filter(e =>
			e.getBoundingClientRect().right > e.closest(".card, main").getBoundingClientRect().right + 0.5)`
		if numbers := evaluate[[]string](b, cut+`.map(e => e.textContent)`); len(numbers) > 0 {
			t.Errorf("%s cuts %q", page, numbers)
		}
		if times := strings.Count(b.text("#inputs"), "28×28"); times != 1 {
			t.Errorf("%s gives the inputs' reading %d times", page, times)
		}
	}
	wrong := evaluate[[]bool](b,
		`[...document.querySelectorAll("#tests tbody tr")].map(row => row.querySelector(".wrong") !== null)`)
	if right := slices.Index(wrong, false); right < 1 || slices.Contains(wrong[right:], true) {
		t.Errorf("the mistakes do not come first: %v", wrong)
	}
}
