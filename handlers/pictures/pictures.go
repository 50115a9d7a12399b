// Package pictures serves a job's pictures and charts.
package pictures

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"image"
	"io"
	"mime"
	"net/http"
	"path"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/output"
	"github.com/barycenter/barycenter/internal/recent"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver/measure"
)

// Server draws pictures on request.
type Server struct {
	jobs        *jobs.Service
	maxSize     int
	scenes      recent.Cache[*render.Scene]
	barycenters recent.Cache[measure.Measure]
	// drawn keeps small pictures under their ETags. A thumbnail may have cost the loading of all its job's inputs.
	drawn recent.Cache[[]byte]
	// turns bounds the pictures that are drawn at once.
	turns *semaphore.Weighted
}

// NewServer returns a server whose pictures have at most maxSize pixels a side.
func NewServer(service *jobs.Service, maxSize int) *Server {
	return &Server{jobs: service, maxSize: maxSize, turns: semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)))}
}

// MaxSize returns the most pixels that a picture may have along a side.
func (s *Server) MaxSize() int { return s.maxSize }

func (s *Server) handle(picture *output.Output, format string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		order, err := s.readOrder(r, picture, format)
		if err != nil {
			problem.Write(w, r, err)
			return
		}
		w.Header().Set("Content-Disposition", export.Disposition("inline", order.Job, r.URL))
		wanted := drawing{
			isFinal: picture.Lasting || order.Job.Ended(),
			memory:  memoryOf(picture, order),
			open:    func() (output.Writer, error) { return picture.Open(r.Context(), order) },
		}
		if !picture.Lasting {
			wanted.revision = strconv.FormatInt(order.Job.Revision, 10)
		}
		s.answer(w, r, wanted)
	}
}

// drawing is a picture that is yet to be drawn.
type drawing struct {
	// revision changes when the picture does, and isFinal tells that it never will again.
	revision string
	isFinal  bool
	// memory is what drawing it takes, in bytes.
	memory int64
	open   func() (output.Writer, error)
}

// Fixed returns a handler for a PNG that depends on nothing but the request's path and the style it asks for.
func (s *Server) Fixed(draw func(*http.Request, render.Style) (image.Image, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		style, err := s.readStyle(r.URL.Query())
		if err != nil {
			problem.Write(w, r, err)
			return
		}
		open := func() (output.Writer, error) {
			picture, err := draw(r, style)
			return func(w io.Writer) error { return render.WritePNG(w, picture) }, err
		}
		s.answer(w, r, drawing{isFinal: true, memory: pixelBytes(style), open: open})
	}
}

// build tells this program's pictures from those of another version.
var build = sync.OnceValue(func() [sha256.Size]byte {
	info, _ := debug.ReadBuildInfo()
	return sha256.Sum256(fmt.Append(nil, info))
})

// answer draws a picture, unless the client holds it already.
func (s *Server) answer(w http.ResponseWriter, r *http.Request, picture drawing) {
	identity := fmt.Append(nil, build(), r.URL.Path, "?", r.URL.Query().Encode(), "#", picture.revision)
	digest := sha256.Sum256(identity)
	tag := fmt.Sprintf(`"%x"`, digest[:12])
	w.Header().Set("ETag", tag)
	w.Header().Set("Cache-Control", "private, no-cache")
	if picture.isFinal {
		w.Header().Set("Cache-Control", "private, max-age=3600")
	}
	if strings.Contains(r.Header.Get("If-None-Match"), tag) {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	content, err := s.drawInTurn(r.Context(), tag, picture)
	if err != nil {
		problem.Write(w, r, err)
		return
	}
	w.Header().Set("Content-Type", mime.TypeByExtension(path.Ext(r.URL.Path)))
	w.Header().Set("Content-Length", strconv.Itoa(len(content)))
	_, _ = w.Write(content) // A client that has gone needs no answer.
}

// drawInTurn returns a picture's bytes. Unless it is kept, that waits for memory and for a core.
func (s *Server) drawInTurn(ctx context.Context, tag string, picture drawing) ([]byte, error) {
	if content, isKept := s.drawn.Find(tag); isKept {
		return content, nil
	}
	if err := jobs.Reserve(ctx, picture.memory); err != nil {
		return nil, err
	}
	defer jobs.Release(ctx)
	if err := s.turns.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer s.turns.Release(1)
	write, err := picture.open()
	if err != nil {
		return nil, err
	}
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return nil, err
	}
	const mostKeptBytes = 512 << 10
	if content.Cap() > mostKeptBytes {
		return content.Bytes(), nil
	}
	return s.drawn.Get(tag, int64(content.Cap()), func() ([]byte, error) { return content.Bytes(), nil })
}
