package browsertest

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/barycenter/barycenter/web/webtest"
)

const (
	token      = "correct-horse"
	secretName = "a secret job"
)

// signInAtAJob returns the job's id.
func (b *tab) signInAtAJob() string {
	b.t.Helper()
	body := webtest.JSON(`{"name": "` + secretName + `", "measures": [{"points": [[0, 0]]}, {"points": [[2, 2]]}]}`)
	id := b.server.Submit(body, "Authorization", "Bearer "+token).ID
	b.server.Get(webtest.JobsPath+"/"+id+"?wait=300", "Authorization", "Bearer "+token)
	b.open("/jobs/" + id)
	b.typeIn("#token", token+kb.Enter)
	b.waitFor("h1", secretName)
	return id
}

func TestBackShowsNoJobAfterSigningOut(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t, "--token="+token)
	b.expectError("401")
	b.expectError("inline style") // Chromium's own, around a picture that is opened by itself.
	id := b.signInAtAJob()
	b.checkPictures()
	picture := webtest.JobsPath + "/" + id + "/barycenter.png"
	b.open(picture)
	b.waitUntil(`document.images[0]?.naturalWidth > 0`)
	b.open("/jobs")
	b.waitFor("main", secretName)
	b.click("#sign-out button")
	b.waitFor("h1", "Sign in")

	b.leaveBy(`history.back()`)
	b.waitUntil(`location.search === "?next=%%2Fjobs" && !document.querySelector("#sign-out")`)
	b.leaveBy(`history.back()`)
	b.waitUntil(`location.pathname === %q && document.body.textContent.includes("unauthorized")`, picture)
	b.leaveBy(`history.back()`)
	b.waitUntil(`location.pathname === "/sign-in" && location.search.includes(%q)`, id)

	if status := evaluate[int](b, `fetch(%q, {cache: "force-cache"}).then(r => r.status)`, picture); status != 401 {
		t.Errorf("the browser's cache gives the picture, with status %d", status)
	}
}

// Chromium keeps no such page, so the test sends the events of a browser that does.
func TestAPageKeptForBackStaysHiddenAfterSigningOut(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t, "--token="+token)
	b.signInAtAJob()
	send := func(event string) (hidden bool) {
		const script = `dispatchEvent(new PageTransitionEvent(%q, {persisted: true})), document.body.hidden`
		return evaluate[bool](b, script, event)
	}
	if !send("pagehide") {
		t.Error("the page is kept as it was shown")
	}
	send("pageshow")
	b.waitUntil(`!document.body.hidden && document.querySelector("h1").textContent === %q`, secretName)

	send("pagehide")
	evaluate[bool](b, `fetch("/sign-out", {method: "POST"}).then(r => r.ok)`)
	if !send("pageshow") {
		t.Error("the page shows before the server has answered")
	}
	b.waitFor("h1", "Sign in")
}
