package browsertest

import (
	"net/http"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

// A browser has six connections to a server, and a stream keeps one.
func TestHiddenTabsLeaveTheSiteUsable(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t, "--workers=0")
	job := b.server.Submit(endlessJob())
	b.open("/jobs")
	evaluate[int](b, `(window.tabs = []).length`)
	for i := range 8 {
		evaluate[int](b, `tabs.push(window.open("/jobs/%s"))`, job.ID)
		b.waitUntil(`tabs[%d].document.querySelector("[data-events]") &&
			tabs[%[1]d].document.readyState === "complete"`, i)
	}
	b.server.Do(http.StatusOK, http.MethodPost, webtest.JobsPath+"/"+job.ID+"/cancel", webtest.Body{})
	b.waitUntil(`tabs[7].document.querySelector("#byline")?.textContent.includes("Stopped")`)

	evaluate[int](b, `(tabs.slice(1).forEach(tab => tab.close()), tabs[0].focus(), 0)`)
	b.waitUntil(`tabs[0].document.querySelector("#byline")?.textContent.includes("Stopped")`)
	evaluate[int](b, `(tabs[0].close(), 0)`)
}
