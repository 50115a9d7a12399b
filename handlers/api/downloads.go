package api

import (
	"context"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strconv"
	"strings"
	"unicode"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
)

var mediaTypes = map[string]string{
	".json": "application/json",
	".csv":  "text/csv; charset=utf-8",
	".npy":  "application/octet-stream",
	".ply":  "application/octet-stream",
}

var runParameter = query("run", huma.TypeInteger, "The index of a run. The default is the best.")

func (a *api) mountDownloads() {
	const shape = ` JSON is {"points": [[…]], "masses": […]}. The others have an atom to a row, with its mass last.`
	for extension, write := range export.MeasureFormats {
		download(a, file("barycenter"+extension, "A run's barycenter."+shape, runParameter), byRun(a.jobs.Barycenter), write)
		download(a, file("inputs/{i}"+extension, "An input as it was read."+shape), byIndex(a.jobs.Input), write)
	}
	download(a, file("tests/{i}.json", "A classification's test as it was read."), byIndex(a.jobs.Test), export.MeasureJSON)
	const moves = ` JSON is {"plans": [{"from": […], "to": […], "mass": […]}]}. The others have a row for each move: input, from, to, mass.`
	for extension, write := range export.PlanFormats {
		download(a, file("plans"+extension, "A run's transport to each input, or that between the two measures of a distance."+moves, runParameter), byRun(a.jobs.Plans), write)
	}
	for _, table := range export.Tables {
		download(a, file(table.Name+".csv", table.Description),
			func(_ *http.Request, job *jobs.Job) (*jobs.Job, error) { return job, table.Check(job) }, table.Write)
	}
}

// file describes the route of one of a job's files.
func file(name, description string, parameters ...*huma.Param) huma.Operation {
	mediaType, _, _ := strings.Cut(mediaTypes[path.Ext(name)], ";")
	summary, rest, _ := strings.Cut(description, ". ")
	return huma.Operation{
		Method: http.MethodGet, Path: jobPath + "/" + name, Tags: []string{"Downloads"},
		OperationID: "get-" + strings.NewReplacer("s/{i}", "", ".", "-").Replace(name),
		Summary:     strings.TrimSuffix(summary, "."), Description: rest, Parameters: parameters,
		Responses: map[string]*huma.Response{"200": {Description: "The file.", Content: map[string]*huma.MediaType{mediaType: {}}}},
	}
}

// loader fetches the data of one of a job's files.
type loader[T any] func(*http.Request, *jobs.Job) (T, error)

func download[T any](a *api, operation huma.Operation, load loader[T], write func(io.Writer, T) error) {
	a.handle(operation, func(w http.ResponseWriter, r *http.Request) error {
		job, err := a.job(r)
		if err != nil {
			return err
		}
		data, err := load(r, job)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", mediaTypes[path.Ext(operation.Path)])
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": fileName(r, job)}))
		w.Header().Set("Cache-Control", "private, no-cache")
		if write(w, data) != nil {
			// The status has been sent. Only a broken connection tells the client that the file is not whole.
			panic(http.ErrAbortHandler)
		}
		return nil
	})
}

func byRun[T any](load func(context.Context, *jobs.Job, int) (T, error)) loader[T] {
	return func(r *http.Request, job *jobs.Job) (none T, err error) {
		run, err := queryInt(r, "run", jobs.BestRun, 0, unbounded)
		if err != nil {
			return none, err
		}
		return load(r.Context(), job, run)
	}
}

func byIndex[T any](load func(context.Context, *jobs.Job, int) (T, error)) loader[T] {
	return func(r *http.Request, job *jobs.Job) (none T, err error) {
		index, err := strconv.Atoi(chi.URLParam(r, "i"))
		if err != nil {
			return none, fault.New(fault.NotFound, "", "there is no such measure; name it by its index, from 0")
		}
		return load(r.Context(), job, index)
	}
}

// fileName keeps only the letters and digits of the job's name.
func fileName(r *http.Request, job *jobs.Job) string {
	const maxWords, maxLetters = 6, 40
	words := strings.FieldsFunc(job.Name, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	title := fmt.Sprintf("%.*s", maxLetters, strings.Join(words[:min(len(words), maxWords)], "-"))
	_, name, _ := strings.Cut(r.URL.Path, job.ID+"/")
	if run, err := strconv.Atoi(r.URL.Query().Get("run")); err == nil {
		name = fmt.Sprintf("run-%d-%s", run, name)
	}
	return strings.TrimPrefix(title+"-"+strings.ReplaceAll(name, "s/", "-"), "-")
}
