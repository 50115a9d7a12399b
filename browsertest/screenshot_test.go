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
	b.do(chromedp.EmulateViewport(1200, 1450, chromedp.EmulateScale(1.5)))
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
	height := evaluate[int64](b, `Math.ceil(document.querySelector("#runs").getBoundingClientRect().bottom) + 32`)
	b.do(chromedp.EmulateViewport(1200, height, chromedp.EmulateScale(1.5)))
	if err := os.WriteFile(*screenshot, run(b, chromedp.CaptureScreenshot()), 0o644); err != nil {
		t.Fatal(err)
	}
}
