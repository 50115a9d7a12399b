package browsertest

import (
	"flag"
	"path/filepath"
	"testing"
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
	if *redrawGuide {
		b.photograph(filepath.Join(guideFolder, name), viewport{width: 1100, scale: 1}, lastElement)
	}
}
