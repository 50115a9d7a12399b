package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/pages"
	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/templates"
)

const (
	signInPath  = "/sign-in"
	signOutPath = "/sign-out"
	challenge   = `Bearer realm="barycenter"`

	mostSignInBytes = 16 << 10
)

// gate asks for the token: in a header, or once on a page, which starts a session.
type gate struct {
	token string
	// db knows the sessions that have been ended.
	db *store.Store
}

// mount comes after the router's other middleware, and before its routes.
func (g gate) mount(router chi.Router) {
	router.Use(g.guard)
	router.Get(signInPath, func(w http.ResponseWriter, r *http.Request) {
		showSignIn(w, r, localPath(r.URL.Query().Get("next")), false)
	})
	router.Post(signInPath, g.signIn)
	router.Post(signOutPath, g.signOut)
}

func (g gate) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if isPublic(r.URL.Path) {
			next.ServeHTTP(w, r)
			return
		}
		signedIn, err := g.isSignedIn(r)
		switch {
		case signedIn:
			next.ServeHTTP(unstoredWriter{w}, withSignOut(r))
		case isOpenPage(r.URL.Path) || g.hasToken(r):
			next.ServeHTTP(w, r)
		case err != nil && isForPrograms(r.URL.Path):
			problem.Write(w, r, err)
		case err != nil:
			pages.WriteError(w, r, err)
		default:
			askForToken(w, r)
		}
	})
}

// withSignOut gives the pages that answer a request a button to sign out.
func withSignOut(r *http.Request) *http.Request {
	return r.WithContext(templates.WithSignOut(r.Context(), signOutPath))
}

func askForToken(w http.ResponseWriter, r *http.Request) {
	switch {
	case isForPrograms(r.URL.Path):
		w.Header().Set("WWW-Authenticate", challenge)
		problem.Write(w, r, fault.New(fault.Unauthorized, "Authorization",
			"the token is missing or wrong; send it as Authorization: Bearer TOKEN"))
	case r.Method == http.MethodGet:
		http.Redirect(w, r, signInPath+"?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
	default:
		w.Header().Set("WWW-Authenticate", challenge)
		w.Header().Set("Refresh", "0; url="+signInPath)
		problem.Write(w, r, fault.New(fault.Unauthorized, "", "sign in at %s first", signInPath))
	}
}

// isPublic reports whether a path's answer is the same for everyone.
func isPublic(path string) bool {
	return slices.Contains([]string{"/healthz", "/openapi.json", "/favicon.ico"}, path) ||
		strings.HasPrefix(path, "/static/") || strings.HasPrefix(path, "/docs/")
}

// isOpenPage reports whether a page shows nothing of any job.
func isOpenPage(path string) bool {
	return slices.Contains([]string{signInPath, signOutPath, "/docs"}, path)
}

func isForPrograms(path string) bool { return strings.HasPrefix(path, "/api/") || path == "/metrics" }

func (g gate) hasToken(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && g.isToken(token)
}

// isToken compares digests, so that its time tells nothing of the token, not even its length.
func (g gate) isToken(text string) bool {
	given := sha256.Sum256([]byte(strings.TrimSpace(text)))
	want := sha256.Sum256([]byte(g.token))
	return hmac.Equal(given[:], want[:])
}

// isSignedIn asks the database each time, so that signing out holds in every process at once.
func (g gate) isSignedIn(r *http.Request) (bool, error) {
	for _, session := range sessionsOf(r, g.token) {
		ended, err := g.db.SessionHasEnded(r.Context(), session.digest())
		if err != nil {
			return false, err
		}
		if !ended {
			return true, nil
		}
	}
	return false, nil
}

func (g gate) endSessions(r *http.Request) error {
	for _, session := range sessionsOf(r, g.token) {
		if err := g.db.EndSession(r.Context(), session.digest(), session.expires); err != nil {
			return err
		}
	}
	return nil
}

func (g gate) signIn(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, mostSignInBytes)
	next := localPath(r.FormValue("next"))
	if !g.isToken(r.PostFormValue("token")) {
		showSignIn(w, r, next, true)
		return
	}
	// End the session whose cookie is about to be replaced, as the browser could not sign out of it later. If that
	// fails, it may still sign in.
	_ = g.endSessions(r)
	session := newSession()
	setSessionCookie(w, r, session.signed(g.token), session.expires)
	http.Redirect(w, r, next, http.StatusSeeOther)
}

func (g gate) signOut(w http.ResponseWriter, r *http.Request) {
	if err := g.endSessions(r); err != nil {
		// The browser keeps its cookie, as it needs it to try again.
		failure := *fault.From(err)
		failure.Message = "you are still signed in, because " + failure.Message
		pages.WriteError(w, withSignOut(r), &failure)
		return
	}
	setSessionCookie(w, r, "", time.Unix(0, 0))
	// Older releases let the browser keep pages and pictures.
	w.Header().Set("Clear-Site-Data", `"cache"`)
	http.Redirect(w, r, signInPath, http.StatusSeeOther)
}

func showSignIn(w http.ResponseWriter, r *http.Request, next string, wrong bool) {
	form := templates.SignIn{Action: signInPath, Next: next}
	status := http.StatusOK
	if wrong {
		form.Mistake = "That is not this server's token."
		status = http.StatusUnauthorized
		w.Header().Set("WWW-Authenticate", challenge)
	}
	w.Header().Set("Cache-Control", "no-store")
	templ.Handler(templates.SignInPage(form), templ.WithStatus(status)).ServeHTTP(w, r)
}

// localPath returns target if a browser would take it for a path on this server, and otherwise the home page.
func localPath(target string) string {
	_, err := url.Parse(target)
	// A browser reads a backslash as a slash, and two slashes as the start of a host.
	mayNameHost := strings.HasPrefix(target, "//") || strings.Contains(target, `\`)
	if err != nil || !strings.HasPrefix(target, "/") || mayNameHost {
		return "/"
	}
	return target
}
