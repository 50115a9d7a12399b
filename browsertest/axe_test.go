package browsertest

import (
	"os"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestPagesPassAxe(t *testing.T) {
	t.Parallel()
	axe, err := os.ReadFile(os.Getenv("AXE"))
	if err != nil {
		t.Skip("make axe runs this test, with AXE naming axe-core's axe.min.js")
	}
	b := newTab(t)
	check := func(name string) {
		t.Helper()
		run(b, chromedp.Evaluate[bool](string(axe)+"; true"))
		for _, scheme := range []string{"light", "dark"} {
			b.preferColors(scheme)
			const audit = `axe.run().then(r => r.violations.map(v => v.id + ": " + v.nodes[0].html.slice(0, 200)))`
			for _, violation := range evaluate[[]string](b, audit) {
				t.Errorf("%s in %s: %s", name, scheme, violation)
			}
		}
	}
	for _, path := range []string{
		"/", "/methods", b.solveDemo("mnist", "count=2&t=1,2"), b.solveDemo("solids", "side=24&method=grid"),
		b.solveDemo("interpolation", "count=2&steps=3&side=32"),
		b.solveDemo("classification", "classes=2&count=1&unseen=1"), "/jobs",
	} {
		b.open(path)
		check(path)
	}
	b.open("/docs")
	b.waitFor(`nav [aria-current]`, "API")
	b.click(`#operations-Jobs-get-job .opblock-summary-control`)
	b.click(".try-out__btn")
	b.waitFor(".execute", "")
	check("/docs")
}
