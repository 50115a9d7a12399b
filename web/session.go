package web

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	sessionCookie = "barycenter_session"
	sessionLasts  = 30 * 24 * time.Hour
)

// session is one sign-in. Its cookie is its claim, signed with the token: so every server that has the token accepts
// it, a new token signs everyone out, and signing in needs no room on the disk.
type session struct {
	// claim is the expiry time, a dot, and random text. A cookie of an older release has only the time, and holds too.
	claim   string
	expires time.Time
}

func newSession() session {
	expires := time.Now().Add(sessionLasts)
	return session{claim: strconv.FormatInt(expires.Unix(), 10) + "." + rand.Text(), expires: expires}
}

func (s session) signed(token string) string {
	signature := hmac.New(sha256.New, []byte(token))
	signature.Write([]byte("session until " + s.claim))
	return s.claim + "." + base64.RawURLEncoding.EncodeToString(signature.Sum(nil))
}

// digest names the session in the database.
func (s session) digest() string {
	digest := sha256.Sum256([]byte(s.claim))
	return hex.EncodeToString(digest[:])
}

// sessionsOf returns those of a request's cookies that are signed and have not expired. They may have been ended.
func sessionsOf(r *http.Request, token string) (sessions []session) {
	for _, cookie := range r.CookiesNamed(sessionCookie) {
		signatureAt := max(strings.LastIndexByte(cookie.Value, '.'), 0)
		claim := cookie.Value[:signatureAt]
		moment, _, _ := strings.Cut(claim, ".")
		seconds, err := strconv.ParseInt(moment, 10, 64)
		found := session{claim: claim, expires: time.Unix(seconds, 0)}
		isSigned := hmac.Equal([]byte(cookie.Value), []byte(found.signed(token)))
		if err == nil && isSigned && time.Now().Before(found.expires) {
			sessions = append(sessions, found)
		}
	}
	return sessions
}

func setSessionCookie(w http.ResponseWriter, r *http.Request, value string, expires time.Time) {
	http.SetCookie(w, &http.Cookie{
		Name:     sessionCookie,
		Value:    value,
		Path:     "/",
		Expires:  expires,
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
		Secure:   r.Header.Get("X-Forwarded-Proto") == "https",
	})
}

// unstoredWriter forbids a browser to keep an answer, whatever its handler allows. Back shows what a browser has kept
// without asking the server, and so would show it after signing out.
type unstoredWriter struct{ http.ResponseWriter }

func (w unstoredWriter) WriteHeader(status int) {
	w.Header().Set("Cache-Control", "no-store")
	w.ResponseWriter.WriteHeader(status)
}

func (w unstoredWriter) Write(data []byte) (int, error) {
	w.Header().Set("Cache-Control", "no-store")
	return w.ResponseWriter.Write(data)
}

func (w unstoredWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
