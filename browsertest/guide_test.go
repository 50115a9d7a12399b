package browsertest

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
)

const guideFolder = "../docs/guide"

var redrawGuide = flag.Bool("guide", false, "have TestGuide redraw the pictures of docs/guide.md")

// TestGuide takes the steps of docs/guide.md.
func TestGuide(t *testing.T) {
	t.Parallel()
	var houses []string
	for _, name := range []string{"barn.png", "cottage.png", "tower.png"} {
		path, err := filepath.Abs(filepath.Join(guideFolder, name))
		if err != nil {
			t.Fatal(err)
		}
		houses = append(houses, path)
	}
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", houses...)
	b.waitForPreview(len(houses))
	b.waitFor(".entry", "read in dark mode")
	b.illustrate("form.png", "#solve")

	b.click("#solve")
	b.waitForProof()
	b.waitFor("#result dd", "0.05408")
	b.checkPictures()
	b.illustrate("result.png", "#result")
}

// illustrate saves the page, down to the foot of an element, as one of the guide's pictures.
func (b *tab) illustrate(name, lastElement string) {
	b.t.Helper()
	if !*redrawGuide {
		return
	}
	const width, margin = 1100, 24
	b.do(chromedp.EmulateViewport(width, 2000))
	foot := evaluate[int64](b, `Math.ceil(document.querySelector(%q).getBoundingClientRect().bottom)`, lastElement)
	b.do(chromedp.EmulateViewport(width, foot+margin))
	picture := run(b, chromedp.CaptureScreenshot())
	if err := os.WriteFile(filepath.Join(guideFolder, name), picture, 0o644); err != nil {
		b.t.Fatal(err)
	}
}
