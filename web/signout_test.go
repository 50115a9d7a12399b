package web_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/web/webtest"
)

// cookieOf returns the Cookie header that a browser would send after an answer.
func cookieOf(answer webtest.Answer) string {
	cookie := must(http.ParseSetCookie(answer.Header.Get("Set-Cookie")))
	return cookie.Name + "=" + cookie.Value
}

func newCookie(server *webtest.Server) string {
	return cookieOf(signIn(server, http.StatusSeeOther, token, "/"))
}

// releasedCookie is what 2e328ee and 3afc691 set.
func releasedCookie(expires time.Time) string {
	signature := hmac.New(sha256.New, []byte(token))
	fmt.Fprint(signature, "session until ", expires.Unix())
	text := base64.RawURLEncoding.EncodeToString(signature.Sum(nil))
	return fmt.Sprintf("barycenter_session=%d.%s", expires.Unix(), text)
}

func signOut(server *webtest.Server, cookie string) webtest.Answer {
	server.T.Helper()
	return server.Do(http.StatusSeeOther, post, "/sign-out", noBody, "Cookie", cookie)
}

func TestReleasedCookiesAreAsAReleaseSetThem(t *testing.T) {
	t.Parallel()
	const recorded = "barycenter_session=1800746311.rvtDnX2wZiGuV1Ar-zhtfFGx_1jIO5X-z7DZDyIhcXM"
	if got := releasedCookie(time.Unix(1800746311, 0)); got != recorded {
		t.Errorf("got %s", got)
	}
}

func TestWithoutItsDatabaseTheServerLetsNoCookieInOrOut(t *testing.T) {
	t.Parallel()
	relay := storetest.NewRelay(t, storetest.Postgres(t))
	server := webtest.Start(t, relay.Flag(), "--token="+token, "--workers=0")
	cookie := newCookie(server)
	relay.Cut()
	server.Do(http.StatusServiceUnavailable, get, "/methods", noBody, "Cookie", cookie)
	refusal := server.Do(http.StatusServiceUnavailable, post, "/sign-out", noBody, "Cookie", cookie)
	if !bytes.Contains(refusal.Body, []byte("still signed in")) || refusal.Header.Get("Set-Cookie") != "" {
		t.Errorf("headers %v, and the page %s", refusal.Header, refusal.Body)
	}
	relay.Restore()
}

func TestSigningOutEndsOneSessionEverywhere(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		start := func() *webtest.Server { return webtest.Start(t, database.Flag(), "--token="+token, "--workers=0") }
		one, other := start(), start()
		tomorrow := time.Now().Add(24 * time.Hour)
		leaving := []string{newCookie(one), releasedCookie(tomorrow)}
		staying := []string{newCookie(one), releasedCookie(tomorrow.Add(time.Second))}
		for _, cookie := range leaving {
			other.Get(jobsPath, "Cookie", cookie)
			answer := signOut(one, cookie)
			cleared := must(http.ParseSetCookie(answer.Header.Get("Set-Cookie")))
			if cleared.Value != "" || cleared.Expires.After(time.Now()) || answer.Header.Get("Location") != "/sign-in" {
				t.Errorf("headers %v", answer.Header)
			}
			signOut(one, cookie)
		}
		check := func(server *webtest.Server) {
			for _, cookie := range leaving {
				server.Do(http.StatusUnauthorized, get, jobsPath, noBody, "Cookie", cookie)
				server.Do(http.StatusSeeOther, get, "/jobs", noBody, "Cookie", cookie)
				server.Get(jobsPath, "Cookie", cookie, "Authorization", "Bearer "+token)
			}
			for _, cookie := range staying {
				server.Get(jobsPath, "Cookie", cookie)
			}
		}
		check(one)
		check(other)
		one.Stop()
		other.Stop()
		check(start())
	})
}

func TestOnlyALiveCookieOfThisSiteSignsInOrOut(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--token="+token, "--workers=0")
	expired := releasedCookie(time.Now().Add(-time.Second))
	for _, cookie := range []string{expired, "barycenter_session=", "barycenter_session=.", newCookie(server) + ".x"} {
		server.Do(http.StatusUnauthorized, get, jobsPath, noBody, "Cookie", cookie)
		signOut(server, cookie)
	}

	first := newCookie(server)
	server.Do(http.StatusForbidden, post, "/sign-out", noBody, "Cookie", first, "Sec-Fetch-Site", "cross-site")
	server.Do(http.StatusMethodNotAllowed, get, "/sign-out", noBody, "Cookie", first)
	server.Get(jobsPath, "Cookie", first)

	form := webtest.Body{Type: "application/x-www-form-urlencoded", Data: []byte("token=" + token)}
	second := cookieOf(server.Do(http.StatusSeeOther, post, "/sign-in", form, "Cookie", first))
	server.Get(jobsPath, "Cookie", second)
	server.Do(http.StatusUnauthorized, get, jobsPath, noBody, "Cookie", first)
}

func TestSignOutShowsOnlyToThoseSignedIn(t *testing.T) {
	t.Parallel()
	control := []byte(`action="/sign-out"`)
	server := webtest.Start(t, "--token="+token, "--workers=0")
	cookie := newCookie(server)
	for _, path := range []string{"/", "/new", "/jobs", "/methods", "/docs"} {
		if !bytes.Contains(server.Get(path, "Cookie", cookie).Body, control) {
			t.Errorf("%s has no Sign out", path)
		}
	}
	for name, page := range map[string]webtest.Answer{
		"the sign-in page":    server.Get("/sign-in"),
		"the open reference":  server.Get("/docs"),
		"a page for a bearer": server.Get("/jobs", "Authorization", "Bearer "+token),
		"an unguarded server": webtest.Start(t, "--workers=0").Get("/jobs", "Cookie", cookie),
	} {
		if bytes.Contains(page.Body, control) {
			t.Errorf("%s has Sign out", name)
		}
	}
}

func TestASignedInBrowserMayStoreNothingOfAJob(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--token="+token)
	cookie := newCookie(server)
	id := server.Submit(twoPoints(""), "Cookie", cookie).ID
	api, page := jobPath(id), "/jobs/"+id
	for _, path := range []string{
		api + "?wait=300", api + "/events", api + "/barycenter.png", api + "/barycenter.svg", api + "/barycenter.csv",
		"/jobs", page, page + "/again", page + "/inputs.json",
	} {
		if got := server.Get(path, "Cookie", cookie).Header.Get("Cache-Control"); got != "no-store" {
			t.Errorf("%s has Cache-Control %q", path, got)
		}
	}
}
