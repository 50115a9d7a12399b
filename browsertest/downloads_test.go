package browsertest

import (
	"image/color"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/web/webtest"
)

func twoDiscs(name string) webtest.Body {
	disc := func(x float64) webtest.Part {
		return webtest.Part{
			Field: "files", FileName: "disc.png", Data: filetest.GreyPNG(16, 16, filetest.Ellipse(x, 8, 3, 3)),
		}
	}
	return webtest.Multipart(disc(5), disc(10), webtest.Part{Field: "name", Data: name})
}

// shown marks the one link that matches a selector and is displayed, and returns a selector for it.
func (b *tab) shown(selector string) string {
	b.t.Helper()
	count := evaluate[int](b, `(() => {
		document.querySelector("[data-shown]")?.removeAttribute("data-shown");
		const links = [...document.querySelectorAll(%q)].filter((link) => link.checkVisibility());
		links[0]?.setAttribute("data-shown", "");
		return links.length;
	})()`, selector)
	if count != 1 {
		b.t.Fatalf("%d links are shown for %s", count, selector)
	}
	return "[data-shown]"
}

func TestADownloadHasThePagesColours(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	job := b.server.Solve(twoDiscs("discs"))
	const picture, plot = `#result a[download][href*="barycenter.png"]`, `#downloads a[href*="convergence.png"]`
	for _, c := range []struct {
		scheme, query, link string
		isDark              bool
	}{
		{"light", "", picture, false},
		{"dark", "", picture, true},
		{"dark", "", plot, true},
		{"dark", "?colormap=ink", picture, false},
		{"dark", "?colormap=ink", plot, false},
		{"light", "?colormap=gray", picture, true},
		{"light", "?colormap=gray", plot, false},
		{"dark", "?colormap=gray", plot, true},
	} {
		b.preferColors(c.scheme)
		b.open("/jobs/" + job.ID + c.query)
		corner := decodePNG(t, b.download(b.shown(c.link))).At(0, 0)
		if isDark := color.GrayModel.Convert(corner).(color.Gray).Y < 128; isDark != c.isDark {
			t.Errorf("on the %s page %q, %s has the ground %v", c.scheme, c.query, c.link, corner)
		}
	}
	b.open("/jobs/" + job.ID)
	b.shown(`.plate:first-child a[aria-label$="full size"][href*="colormap=night"]`)
}

func TestDownloadsAreNamedAfterTheirJobAndRun(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	job := b.server.Solve(twoDiscs(`My "scans"/1`))
	b.open("/jobs/" + job.ID + "?run=0")
	for file, want := range map[string]string{
		"barycenter.png":  "run-0-barycenter.png",
		"barycenter.svg":  "run-0-barycenter.svg",
		"density.npy":     "run-0-density.npy",
		"average.png":     "average.png",
		"convergence.svg": "convergence.svg",
		"inputs.json":     "inputs.json",
		"":                "job.json",
	} {
		link := `#downloads a[href*="/` + file + `"]`
		if file == "" {
			link = `#downloads a[href$="` + job.ID + `"]`
		}
		if got, _ := b.downloadNamed(b.shown(link)); got != "My-scans-1-"+want {
			t.Errorf("%s is saved as %s", want, got)
		}
	}
}

func TestTheTransportHasTheColoursOfItsKey(t *testing.T) {
	t.Parallel()
	for name, request := range map[string]string{
		"clouds":     `{"measures": [{"points": [[0, 0]]}, {"points": [[2, 0]]}]}`,
		"histograms": `{"measures": [{"points": [0]}, {"points": [2]}]}`,
		"places":     `{"cost": "geographic", "measures": [{"points": [[0, -30]]}, {"points": [[0, 30]]}]}`,
	} {
		t.Run(name, func(t *testing.T) { checkColourKey(t, request) })
	}
}

// checkColourKey takes a request whose first input lies to the left of the other.
func checkColourKey(t *testing.T, request string) {
	b := newTab(t)
	job := b.server.Solve(webtest.JSON(request))
	b.open("/jobs/" + job.ID + "?to=0")
	isBlue := func(selector string) bool {
		return evaluate[bool](b, `(([red, , blue]) => +blue > +red)(
			getComputedStyle(document.querySelector(%q), "::before").backgroundColor.match(/\d+/g))`, selector)
	}
	if !strings.Contains(b.text("#transport .key"), "barycenter") || !isBlue("#transport .key") ||
		isBlue("#transport .key.target") {
		t.Fatal("the key does not give the barycenter in blue, and the input in orange")
	}
	// The input lies to the left of the barycenter.
	address := evaluate[string](b, `document.querySelector("#transport img").getAttribute("src")`)
	picture := decodePNG(t, b.server.Get(address).Body)
	size := picture.Bounds().Size()
	var warmth [2]int
	for y := size.Y / 4; y < size.Y; y++ {
		for x := range size.X {
			red, _, blue, _ := picture.At(x, y).RGBA()
			if difference := (int(red) - int(blue)) >> 8; difference > 60 || difference < -60 {
				warmth[2*x/size.X] += difference
			}
		}
	}
	if warmth[0] <= 0 || warmth[1] >= 0 {
		t.Errorf("red exceeds blue by %d at the input, and by %d at the barycenter", warmth[0], warmth[1])
	}
}
