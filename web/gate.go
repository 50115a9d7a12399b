package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/templates"
)

const (
	signInPath    = "/sign-in"
	sessionCookie = "barycenter_session"
	challenge     = `Bearer realm="barycenter"`
	sessionLasts  = 30 * 24 * time.Hour
)

// gate asks for the token: in a header, or once on a page. The page's cookie is an expiry time signed with
// the token, so every server that has the token accepts it, and a new token signs everyone out.
type gate struct{ token string }

// mount comes after the router's other middleware, and before its routes.
func (g gate) mount(router chi.Router) {
	router.Use(g.guard)
	router.Get(signInPath, func(w http.ResponseWriter, r *http.Request) {
		showSignIn(w, r, localPath(r.URL.Query().Get("next")), false)
	})
	router.Post(signInPath, g.signIn)
}

func (g gate) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case isOpen(r.URL.Path) || g.hasToken(r) || g.hasSession(r):
			next.ServeHTTP(w, r)
		case isForPrograms(r.URL.Path):
			w.Header().Set("WWW-Authenticate", challenge)
			problem.Write(w, r, fault.New(fault.Unauthorized, "Authorization", "the token is missing or wrong; send it as Authorization: Bearer TOKEN"))
		case r.Method == http.MethodGet:
			http.Redirect(w, r, signInPath+"?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
		default:
			w.Header().Set("WWW-Authenticate", challenge)
			w.Header().Set("Refresh", "0; url="+signInPath)
			problem.Write(w, r, fault.New(fault.Unauthorized, "", "sign in at %s first", signInPath))
		}
	})
}

// isOpen reports whether a path shows nothing of any job.
func isOpen(path string) bool {
	return slices.Contains([]string{signInPath, "/healthz", "/openapi.json", "/docs", "/favicon.ico"}, path) ||
		strings.HasPrefix(path, "/static/") || strings.HasPrefix(path, "/docs/")
}

func isForPrograms(path string) bool { return strings.HasPrefix(path, "/api/") || path == "/metrics" }

func (g gate) hasToken(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && g.isToken(token)
}

// isToken compares digests, so that its time tells nothing of the token, not even its length.
func (g gate) isToken(text string) bool {
	given, want := sha256.Sum256([]byte(strings.TrimSpace(text))), sha256.Sum256([]byte(g.token))
	return hmac.Equal(given[:], want[:])
}

func (g gate) session(expires int64) string {
	moment := strconv.FormatInt(expires, 10)
	signature := hmac.New(sha256.New, []byte(g.token))
	signature.Write([]byte("session until " + moment))
	return moment + "." + base64.RawURLEncoding.EncodeToString(signature.Sum(nil))
}

func (g gate) hasSession(r *http.Request) bool {
	return slices.ContainsFunc(r.CookiesNamed(sessionCookie), func(cookie *http.Cookie) bool {
		moment, _, _ := strings.Cut(cookie.Value, ".")
		expires, err := strconv.ParseInt(moment, 10, 64)
		return err == nil && time.Now().Unix() < expires && hmac.Equal([]byte(cookie.Value), []byte(g.session(expires)))
	})
}

func (g gate) signIn(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 16<<10)
	next := localPath(r.FormValue("next"))
	if !g.isToken(r.PostFormValue("token")) {
		showSignIn(w, r, next, true)
		return
	}
	expires := time.Now().Add(sessionLasts)
	http.SetCookie(w, &http.Cookie{
		Name: sessionCookie, Value: g.session(expires.Unix()), Path: "/", Expires: expires,
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: r.Header.Get("X-Forwarded-Proto") == "https",
	})
	http.Redirect(w, r, next, http.StatusSeeOther)
}

func showSignIn(w http.ResponseWriter, r *http.Request, next string, wrong bool) {
	form, status := templates.SignIn{Action: signInPath, Next: next}, http.StatusOK
	if wrong {
		form.Mistake, status = "That is not this server's token.", http.StatusUnauthorized
		w.Header().Set("WWW-Authenticate", challenge)
	}
	w.Header().Set("Cache-Control", "no-store")
	templ.Handler(templates.SignInPage(form), templ.WithStatus(status)).ServeHTTP(w, r)
}

// localPath returns target if a browser would take it for a path on this server, and otherwise the home page.
func localPath(target string) string {
	if _, err := url.Parse(target); err != nil || !strings.HasPrefix(target, "/") || strings.HasPrefix(target, "//") || strings.Contains(target, `\`) {
		return "/"
	}
	return target
}
