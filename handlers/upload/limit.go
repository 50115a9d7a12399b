package upload

import (
	"errors"
	"io"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/fault"
)

const (
	// slowestRate, in bytes a second, is the least that a client must keep up on average.
	slowestRate = 4 << 10
	// smallBody is the size up to which a body is taken however many others are in memory.
	smallBody = 64 << 10
)

// Limit caps each body at maxBytes, and all that are in memory at twice that. It drops a client that sends
// nothing for as long as patience, or that only trickles.
func Limit(maxBytes int64, patience time.Duration) func(http.Handler) http.Handler {
	var held atomic.Int64
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.ContentLength == 0 {
				next.ServeHTTP(w, r)
				return
			}
			body := &limitedBody{
				ReadCloser: r.Body,
				control:    http.NewResponseController(w),
				maxBytes:   maxBytes,
				held:       &held,
				patience:   patience,
				start:      time.Now(),
			}
			// This also bounds the time that the server spends discarding a body that no handler reads.
			body.extendDeadline()
			if r.ContentLength > maxBytes {
				problem.Write(w, r, body.tooLarge())
				return
			}
			defer func() { held.Add(-body.size) }()
			limited := r.WithContext(r.Context())
			limited.Body = body
			next.ServeHTTP(w, limited)
		})
	}
}

// limitedBody is a request's body under the rules of Limit.
type limitedBody struct {
	io.ReadCloser
	control        *http.ResponseController
	size, maxBytes int64
	// held counts the bytes of all bodies that are in memory.
	held     *atomic.Int64
	patience time.Duration
	start    time.Time
	// end is returned by every read after the one that met it.
	end error
}

func (b *limitedBody) Read(buffer []byte) (int, error) {
	if b.end != nil {
		return 0, b.end
	}
	b.extendDeadline()
	n, err := b.ReadCloser.Read(buffer)
	b.size += int64(n)
	held := b.held.Add(int64(n))
	switch {
	case b.size > b.maxBytes:
		n, err = 0, b.tooLarge()
	case held > 2*b.maxBytes && b.size > smallBody:
		n, err = 0, fault.New(fault.Busy, "",
			"the server is receiving too many large requests at once; try again shortly")
	case errors.Is(err, os.ErrDeadlineExceeded):
		n, err = 0, fault.New(fault.Timeout, "", "the request arrived too slowly; send it again")
	}
	b.end = err
	return n, err
}

// extendDeadline gives the client its patience anew, less the time by which it has fallen behind slowestRate. That need
// not be undone: net/http clears the deadline once the body has been read.
func (b *limitedBody) extendDeadline() {
	allowed := time.Duration(b.size/slowestRate) * time.Second
	behind := max(time.Since(b.start)-allowed, 0)
	_ = b.control.SetReadDeadline(time.Now().Add(b.patience - behind)) // Only a real connection has one.
}

func (b *limitedBody) tooLarge() error {
	return fault.New(fault.TooLarge, "",
		"the request is larger than the limit of %s; send fewer or smaller files", humanize.IBytes(uint64(b.maxBytes)))
}

// Release gives the room of a body that is no longer in memory to other requests, while its own goes on.
func Release(r *http.Request) {
	if body, ok := r.Body.(*limitedBody); ok {
		body.held.Add(-body.size)
		body.size = 0
	}
}
