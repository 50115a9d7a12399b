package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/handlers/pictures"
	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver/measure"
)

var outputFormats = map[jobs.Kind][]string{
	jobs.KindBarycenter:     {".png", ".csv", ".json", ".npy", ".ply"},
	jobs.KindDistances:      {".png", ".csv", ".json"},
	jobs.KindClassification: {".png", ".csv", ".json", ".npy", ".ply"},
	jobs.KindInterpolation:  {".png", ".gif", ".csv", ".json", ".npy", ".ply"},
}

// checkOutput refuses a file before the solve, whose result would otherwise be lost.
func checkOutput(name string, kind jobs.Kind) error {
	if formats := outputFormats[cmp.Or(kind, jobs.KindBarycenter)]; !slices.Contains(formats, strings.ToLower(filepath.Ext(name))) {
		return fmt.Errorf("cannot write %s; end its name in one of %s", name, strings.Join(formats, ", "))
	}
	_, missing := os.Stat(name)
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	if err := file.Close(); err != nil || missing == nil {
		return err
	}
	return os.Remove(name)
}

// writeOutput writes a job's main result. Where that is several barycenters, each gets a numbered file.
func writeOutput(name string, outcome *jobs.Outcome) error {
	job, extension := &outcome.Job, strings.ToLower(filepath.Ext(name))
	table := slices.IndexFunc(jobs.Tables, func(t jobs.Table) bool { return t.Check(job) == nil })
	switch {
	case table < 0 && len(job.Runs) == 0:
		return errors.New("there is no result to write")
	case table >= 0 && extension == ".csv":
		return writeFile(name, job, jobs.Tables[table].Write)
	case table >= 0 && extension == ".json":
		return writeFile(name, job, func(w io.Writer, job *jobs.Job) error { return json.NewEncoder(w).Encode(job) })
	case job.Kind == jobs.KindDistances:
		return writeFile(name, image.Image(render.Distances(job.Matrix, job.InputNames()).Image(render.Style{})), render.WritePNG)
	case job.Kind == jobs.KindInterpolation && (extension == ".png" || extension == ".gif"):
		return writeFrames(name, extension, outcome)
	}
	return writeBarycenters(name, extension, outcome)
}

func writeBarycenters(name, extension string, outcome *jobs.Outcome) error {
	write := map[string]func(io.Writer, measure.Measure) error{
		".json": export.MeasureJSON, ".csv": export.MeasureCSV, ".npy": export.MeasureNPY, ".ply": export.MeasurePLY,
	}[extension]
	if extension == ".png" {
		scene := pictures.NewScene(outcome.Job.Inputs, outcome.Inputs)
		write = func(w io.Writer, m measure.Measure) error {
			return render.WritePNG(w, scene.Barycenter(m, render.Style{}))
		}
	}
	job := &outcome.Job
	if job.Best != nil {
		return writeFile(name, outcome.Runs[*job.Best].Barycenter, write)
	}
	for i, run := range outcome.Runs {
		if err := writeFile(fmt.Sprintf("%s-%d%s", name[:len(name)-len(extension)], i, extension), run.Barycenter, write); err != nil {
			return err
		}
	}
	return nil
}

func writeFrames(name, extension string, outcome *jobs.Outcome) error {
	frames := make([]render.Frame, len(outcome.Runs))
	for i, run := range outcome.Job.Runs {
		frames[i] = render.Frame{Row: run.Frame.Row, Column: run.Frame.Column, Barycenter: outcome.Runs[i].Barycenter}
	}
	return writeFile(name, pictures.NewScene(outcome.Job.Inputs, outcome.Inputs), func(w io.Writer, scene *render.Scene) error {
		if extension == ".gif" {
			return scene.WriteGIF(w, frames, render.Style{})
		}
		return render.WritePNG(w, scene.Sheet(frames, render.Style{}))
	})
}

// writeFile leaves an existing file as it is if the data cannot be encoded.
func writeFile[T any](name string, data T, write func(io.Writer, T) error) error {
	var encoded bytes.Buffer
	if err := write(&encoded, data); err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return os.WriteFile(name, encoded.Bytes(), 0o666)
}
