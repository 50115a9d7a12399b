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
	"net/url"
	"path"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/go-chi/chi/v5"
	"golang.org/x/sync/semaphore"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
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
	// drawn has small pictures under their tags. A thumbnail may have cost all of its job's inputs.
	drawn recent.Cache[[]byte]
	// drawing bounds the pictures that are drawn at once.
	drawing *semaphore.Weighted
}

// NewServer returns a server whose pictures have at most maxSize pixels a side.
func NewServer(service *jobs.Service, maxSize int) *Server {
	return &Server{jobs: service, maxSize: maxSize, drawing: semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)))}
}

// MaxSize returns the most pixels that a picture may have along a side.
func (s *Server) MaxSize() int { return s.maxSize }

// order is a request for one of a job's pictures.
type order struct {
	job   *jobs.Job
	style render.Style
	// index is the {i} of the path, and run the query's, or jobs.BestRun.
	index, run int
	// format is the path's extension.
	format string
	query  url.Values
}

// file writes a picture's bytes.
type file func(io.Writer) error

func pngFile(picture image.Image) file {
	return func(w io.Writer) error { return render.WritePNG(w, picture) }
}

func (o order) figureFile(figure render.Figure) file {
	if o.format == "svg" {
		return figure.WriteSVG
	}
	return figure.WritePNG
}

func (s *Server) handle(route route, format string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		o, err := s.readOrder(r, route, format)
		if err != nil {
			problem.Write(w, r, err)
			return
		}
		w.Header().Set("Content-Disposition", export.Disposition("inline", o.job, r.URL))
		revision := ""
		if !route.lasting {
			revision = strconv.FormatInt(o.job.Revision, 10)
		}
		s.answer(w, r, revision, route.lasting || o.job.Ended(), route.memory(o), func() (file, error) { return route.draw(s, r.Context(), o) })
	}
}

// Fixed returns a handler for a PNG that depends on nothing but the request's path and the style it asks for.
func (s *Server) Fixed(draw func(*http.Request, render.Style) (image.Image, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		style, err := s.readStyle(r.URL.Query())
		if err != nil {
			problem.Write(w, r, err)
			return
		}
		s.answer(w, r, "", true, pixelBytes(style), func() (file, error) {
			picture, err := draw(r, style)
			return pngFile(picture), err
		})
	}
}

func (s *Server) readOrder(r *http.Request, route route, format string) (o order, err error) {
	o = order{run: jobs.BestRun, format: format, query: r.URL.Query()}
	if o.style, err = s.readStyle(r.URL.Query()); err != nil {
		return o, err
	}
	if text := r.URL.Query().Get("run"); text != "" && route.takesRun {
		if o.run, err = strconv.Atoi(text); err != nil || o.run < 0 {
			return o, fault.New(fault.Invalid, "run", "give the index of a run, from 0")
		}
	}
	if text := chi.URLParam(r, "i"); text != "" {
		if o.index, err = strconv.Atoi(text); err != nil || o.index < 0 {
			return o, fault.New(fault.NotFound, "", "there is no such picture; inputs and tests count from 0")
		}
	}
	if o.job, err = s.jobs.Get(r.Context(), chi.URLParam(r, "id")); err != nil {
		return o, err
	}
	if kinds := jobs.KindsDrawing(route.name); kinds != nil && !slices.Contains(kinds, string(o.job.Kind)) {
		err = fault.New(fault.NotFound, "", "only a job of the kind %s has this picture, and this one's kind is %s", strings.Join(kinds, " or "), o.job.Kind)
	}
	return o, err
}

// build tells this program's pictures from those of another version.
var build = sync.OnceValue(func() [sha256.Size]byte {
	info, _ := debug.ReadBuildInfo()
	return sha256.Sum256(fmt.Append(nil, info))
})

// answer draws a picture, unless the client holds it already. Revision changes when the picture does, and
// final tells that it never will again.
func (s *Server) answer(w http.ResponseWriter, r *http.Request, revision string, final bool, memory int64, draw func() (file, error)) {
	digest := sha256.Sum256(fmt.Append(nil, build(), r.URL.Path, "?", r.URL.Query().Encode(), "#", revision))
	tag := fmt.Sprintf(`"%x"`, digest[:12])
	w.Header().Set("ETag", tag)
	w.Header().Set("Cache-Control", "private, no-cache")
	if final {
		w.Header().Set("Cache-Control", "private, max-age=3600")
	}
	if strings.Contains(r.Header.Get("If-None-Match"), tag) {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	content, err := s.inTurn(r.Context(), tag, memory, draw)
	if err != nil {
		problem.Write(w, r, err)
		return
	}
	w.Header().Set("Content-Type", mime.TypeByExtension(path.Ext(r.URL.Path)))
	w.Header().Set("Content-Length", strconv.Itoa(len(content)))
	_, _ = w.Write(content) // A client that has gone needs no answer.
}

func (s *Server) inTurn(ctx context.Context, tag string, memory int64, draw func() (file, error)) ([]byte, error) {
	if content, isKept := s.drawn.Find(tag); isKept {
		return content, nil
	}
	if err := jobs.Reserve(ctx, memory); err != nil {
		return nil, err
	}
	defer jobs.Release(ctx)
	if err := s.drawing.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer s.drawing.Release(1)
	write, err := draw()
	if err != nil {
		return nil, err
	}
	var content bytes.Buffer
	const mostKept = 512 << 10
	if err = write(&content); err != nil || content.Cap() > mostKept {
		return content.Bytes(), err
	}
	return s.drawn.Get(tag, int64(content.Cap()), func() ([]byte, error) { return content.Bytes(), nil })
}
