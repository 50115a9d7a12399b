package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"

	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/solver/measure"
)

func extensionOf(name string) string {
	if name = strings.ToLower(name); strings.HasSuffix(name, export.NIfTIExtension) {
		return export.NIfTIExtension
	}
	return filepath.Ext(name)
}

// checkFile refuses a file before the solve, whose result would otherwise be lost.
func checkFile(name string, formats []string) error {
	if !slices.Contains(formats, extensionOf(name)) {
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
func writeOutput(name string, outcome *jobs.Outcome, axes []string) error {
	job, extension := &outcome.Job, extensionOf(name)
	var barycenters []measure.Measure
	for _, run := range outcome.Runs {
		barycenters = append(barycenters, run.Barycenter)
	}
	table := slices.IndexFunc(export.Tables, func(t export.Table) bool { return t.Check(job) == nil })
	switch {
	case table < 0 && len(job.Runs) == 0:
		return errors.New("there is no result to write")
	case table >= 0 && extension == ".csv":
		// A clustering's barycenters follow its table.
		if err := writeFile(name, job, export.Tables[table].Write); err != nil || job.Assignments == nil {
			return err
		}
	case table >= 0 && extension == ".json":
		return writeFile(name, job, func(w io.Writer, job *jobs.Job) error { return json.NewEncoder(w).Encode(job) })
	case job.Matrix != nil:
		return writeFile(name, image.Image(export.MatrixChart(job, job.Matrix).Image(render.Style{})), render.WritePNG)
	case job.Runs[0].Frame != nil && (extension == ".png" || extension == ".gif"):
		return writeFile(name, export.NewScene(job, outcome.Inputs), func(w io.Writer, scene *render.Scene) error {
			if extension == ".gif" {
				return scene.WriteGIF(w, export.Frames(job, barycenters), render.Style{})
			}
			return render.WritePNG(w, scene.Sheet(export.Frames(job, barycenters), render.Style{}))
		})
	}
	write := export.MeasureFormats[extension]
	if extension == ".png" {
		scene := export.NewScene(job, outcome.Inputs)
		write = func(w io.Writer, m measure.Measure) error {
			return scene.Barycenter(m, render.Style{}).WritePNG(w)
		}
	}
	if extension == ".csv" {
		write = func(w io.Writer, m measure.Measure) error { return export.NamedCSV(w, m, axes) }
	}
	return eachRun(name, job, func(name string, run int) error { return writeFile(name, barycenters[run], write) })
}

// writeFile leaves an existing file as it is if the data cannot be encoded.
func writeFile[T any](name string, data T, write func(io.Writer, T) error) error {
	var encoded bytes.Buffer
	if err := write(&encoded, data); err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return os.WriteFile(name, encoded.Bytes(), 0o666)
}
