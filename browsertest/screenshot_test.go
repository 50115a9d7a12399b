package browsertest

import (
	"flag"
	"os"
	"testing"

	"github.com/chromedp/chromedp"
)

var screenshot = flag.String("screenshot", "", "the `file` to which TestEllipsesDemo writes the README's picture")

func TestEllipsesDemo(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	frame := viewport{width: 1200, scale: 1.5}
	b.resize(frame, 1450)
	b.open("/")
	if *screenshot == "" {
		b.click("#demo-ellipses summary")
		b.typeIn("#demo-ellipses-count", "4")
	}
	b.click("#demo-ellipses button")
	for _, title := range []string{"Subset enumeration, t\u00a0=\u00a04", "Exact"} {
		b.waitFor(".run h3", title)
	}
	b.checkPictures()
	if *screenshot == "" {
		return
	}
	b.photograph(*screenshot, frame, "#runs")
}

// viewport is the width of a window in CSS pixels, and the number of a picture's pixels to each of those.
type viewport struct {
	width int64
	scale float64
}

func (b *tab) resize(v viewport, height int64) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(v.width, height, chromedp.EmulateScale(v.scale)))
}

// photograph saves the page as a PNG, down to a little below an element.
func (b *tab) photograph(path string, v viewport, lastElement string) {
	b.t.Helper()
	const tallEnough, margin = 2000, 32
	b.resize(v, tallEnough)
	foot := evaluate[int64](b, `Math.ceil(document.querySelector(%q).getBoundingClientRect().bottom)`, lastElement)
	b.resize(v, foot+margin)
	if err := os.WriteFile(path, run(b, chromedp.CaptureScreenshot()), 0o644); err != nil {
		b.t.Fatal(err)
	}
}
