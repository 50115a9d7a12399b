package web_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

const token = "correct-horse"

func signIn(server *webtest.Server, status int, token, next string) webtest.Answer {
	server.T.Helper()
	form := url.Values{"token": {token}, "next": {next}}.Encode()
	return server.Do(status, post, "/sign-in",
		webtest.Body{Type: "application/x-www-form-urlencoded", Data: []byte(form)})
}

func TestTheTokenGuardsTheAPIAndThePages(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--token="+token, "--workers=0")
	path := jobPath(server.Submit(twoPoints(""), "Authorization", "Bearer "+token).ID)
	for _, guarded := range []string{jobsPath, path, path + "/events", path + "/inputs/0.png", "/metrics"} {
		for _, header := range []string{"", "Bearer ", "Bearer " + token + "x", "Basic " + token} {
			checkProblem(t, server.Do(http.StatusUnauthorized, get, guarded, noBody, "Authorization", header), "Bearer")
		}
	}
	for _, open := range []string{"/healthz", "/docs", "/openapi.json", "/sign-in"} {
		server.Get(open)
	}
	redirect := server.Do(http.StatusSeeOther, get, "/jobs?cursor=4", noBody)
	if location := redirect.Header.Get("Location"); location != "/sign-in?next=%2Fjobs%3Fcursor%3D4" {
		t.Errorf("a page leads to %s", location)
	}

	wrong := signIn(server, http.StatusUnauthorized, "guess", "/")
	if wrong.Header.Get("Set-Cookie") != "" || wrong.Header.Get("WWW-Authenticate") == "" {
		t.Errorf("a wrong token gets the headers %v", wrong.Header)
	}
	right := signIn(server, http.StatusSeeOther, token, "/jobs")
	cookie, err := http.ParseSetCookie(right.Header.Get("Set-Cookie"))
	if err != nil || !cookie.HttpOnly || strings.Contains(cookie.Value, token) ||
		right.Header.Get("Location") != "/jobs" {
		t.Fatalf("headers %v, %v", right.Header, err)
	}
	server.Get(path, "Cookie", cookie.Name+"="+cookie.Value)
	server.Do(http.StatusUnauthorized, get, path, noBody, "Cookie", cookie.Name+"=9"+cookie.Value)
	other := webtest.Start(t, "--token=another")
	other.Do(http.StatusUnauthorized, get, jobsPath, noBody, "Cookie",
		cookie.Name+"="+cookie.Value)

	for _, elsewhere := range []string{"https://example.com", "//example.com", `/\example.com`, "/\t/example.com"} {
		if location := signIn(server, http.StatusSeeOther, token, elsewhere).Header.Get("Location"); location != "/" {
			t.Errorf("next=%q leads to %s", elsewhere, location)
		}
	}
	if strings.Contains(server.Log.String(), token) {
		t.Error("the token is in the log")
	}
}

func TestLoopbackRefusesOtherSites(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--allowed-host=lab.example", "--workers=0")
	for _, host := range []string{"localhost:1", "LOCALHOST", "[::1]:8080", "lab.example:443"} {
		server.Get(jobsPath, "Host", host)
	}
	for _, host := range []string{"example.com", "localhost.example.com", "127.0.0.1.example.com:8080"} {
		checkProblem(t, server.Do(http.StatusForbidden, get, jobsPath, noBody, "Host", host), "--allowed-host")
	}
	for header, value := range map[string]string{"Origin": "https://example.com", "Sec-Fetch-Site": "cross-site"} {
		checkProblem(t, server.Do(http.StatusForbidden, post, jobsPath, twoPoints(""), header, value), "another site")
		server.Get("/jobs", header, value)
	}
	server.Submit(twoPoints(""), "Origin", server.URL)
	policy := server.Get("/docs").Header.Get("Content-Security-Policy")
	if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("policy %q", policy)
	}
}

func TestAnOpenAddressNeedsATokenOrConsent(t *testing.T) {
	t.Parallel()
	code, _, log := run(t, "serve", "--addr=:0", "--token= ", "--data="+t.TempDir())
	if code == 0 || !strings.Contains(log, "--public") {
		t.Errorf("code %d: %s", code, log)
	}
}
