package browsertest

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/barycenter/barycenter/web/webtest"
)

func (b *tab) submitNamed(name string, n int) {
	for range n {
		b.server.Submit(webtest.JSON(fmt.Sprintf(`{"name": %q, "measures": [{"points": [[0]]}]}`, name)))
	}
}

func TestSearchAndDeleteSeveralWithoutScripts(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t, "--workers=0")
	b.submitNamed("Größe 100%", 24)
	b.submitNamed("Größe 1000", 2)
	b.disableScripts()
	b.expectError("422")
	b.open("/jobs")
	b.waitFor("#count", "26 jobs")
	b.typeIn("#q", "GRÖSSE 100%"+kb.Enter)
	b.waitFor("#count", "24 jobs found")
	b.click(`[rel="next"]`)
	b.waitFor(".pager", "21 to 24 of 24")

	b.click("#delete-selected")
	b.waitFor(`[role="alert"]`, "Tick the jobs")
	b.click(".jobs li:nth-child(1) input")
	b.click(".jobs li:nth-child(3) input")
	b.click("#delete-selected")
	b.waitFor("h1", "Delete 2 jobs?")
	b.click("#delete")
	b.waitFor(".pager", "21 to 22 of 22")

	b.click(".jobs li .quiet")
	b.click("#keep")
	b.waitFor(".pager", "21 to 22 of 22")
	b.click(`[rel="prev"]`)
	b.waitFor(".pager", "1 to 20 of 22")
	b.typeIn("#q", "nothing"+kb.Enter)
	b.waitFor("main", "No job was found")
}

func TestDeleteAWholePageOfJobs(t *testing.T) {
	t.Parallel()
	b := newTab(t, "--workers=0")
	b.submitNamed("old", 3)
	b.submitNamed("new", 20)
	b.open("/jobs")
	b.click(`[rel="next"]`)
	b.waitFor(".pager", "21 to 23 of 23")
	b.click(".jobs li input")
	b.waitUntil(`document.querySelector("[data-tick-all]").indeterminate`)
	b.click("[data-tick-all]")
	b.click("#delete-selected")
	b.waitFor("h1", "Delete 3 jobs?")
	b.click("#delete")
	b.waitFor("#count", "20 jobs")
	b.waitUntil(`[...document.querySelectorAll(".jobs h2")].map(h => h.textContent).join("") === "new".repeat(20)`)
}
