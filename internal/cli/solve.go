package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/kong"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
)

type solveCommand struct {
	Files      []string    `arg:"" name:"file" help:"Files and folders of measures."`
	Output     []string    `short:"o" sep:"none" env:"-" placeholder:"FILE" help:"Write the result as .png, .csv, .json, .npy or .ply; an interpolation also as .gif. A name in .nii.gz takes the density. It may be repeated."`
	JSON       bool        `env:"-" help:"Print the job as the API gives it."`
	Threads    int         `zero:"" help:"The most cores to use. The default is all."`
	Labels     []string    `sep:"none" env:"-" placeholder:"LIST" help:"The class of each file or measure. The default is its folder's name."`
	Tests      []string    `sep:"none" env:"-" placeholder:"FILE" help:"A file or folder of measures to classify. It may be repeated."`
	TestLabels []string    `sep:"none" env:"-" placeholder:"LIST" help:"The true class of each test."`
	CostMatrix string      `env:"-" placeholder:"FILE" help:"The costs of the cost matrix, as NPY, CSV or JSON. Entry [a][b] is the cost from the barycenter's bin a to an input's bin b."`
	Results    resultFlags `embed:""`
	// Plugins holds one struct, with a flag for each of jobs.AllOptions.
	kong.Plugins
	Limits Limits `embed:"" group:"Limits"`
}

func newSolveCommand() solveCommand {
	var flags []reflect.StructField
	for i, option := range jobs.AllOptions() {
		kind, placeholder := reflect.TypeFor[[]string](), "VALUE"
		switch {
		case option.Type.Kind() == reflect.Bool:
			kind, placeholder = option.Type, ""
		case option.Type.Kind() == reflect.Slice:
			placeholder = "LIST"
		case option.Choices != nil:
			option.Help += " One of: " + strings.Join(option.Choices, ", ") + "."
		}
		flags = append(flags, reflect.StructField{Name: fmt.Sprint("Option", i), Type: kind, Tag: reflect.StructTag(fmt.Sprintf(
			`name:%q help:%q placeholder:%q sep:"none" env:"-" group:"Options"`, strings.ReplaceAll(option.Name, "_", "-"), option.Help, placeholder))})
	}
	return solveCommand{Plugins: kong.Plugins{reflect.New(reflect.StructOf(flags)).Interface()}}
}

// request reads the command line as the form that it stands for.
func (s *solveCommand) request(limits jobs.Limits) (request jobs.Request, err error) {
	fields := url.Values{"labels": s.Labels, "test_labels": s.TestLabels}
	flags := reflect.ValueOf(s.Plugins[0]).Elem()
	for i, option := range jobs.AllOptions() {
		if texts, ok := reflect.TypeAssert[[]string](flags.Field(i)); ok {
			fields[option.Name] = texts
		} else if flags.Field(i).Bool() {
			fields.Set(option.Name, "true")
		}
	}
	files, err := ingest.Paths(s.Files, limits.Limits)
	if err != nil {
		return request, err
	}
	tests, err := ingest.Paths(s.Tests, limits.Limits)
	if err != nil {
		return request, err
	}
	if request, err = jobs.ParseForm(fields, files, tests); s.CostMatrix != "" {
		request.CostMatrix = &ingest.File{Name: filepath.Base(s.CostMatrix), Open: func() (io.ReadCloser, error) { return os.Open(s.CostMatrix) }}
	}
	return request, err
}

func (s *solveCommand) Run(ctx context.Context, c Console) error {
	limits := s.Limits.ForJobs()
	request, err := s.request(limits)
	if err != nil {
		return err
	}
	var outputs []string
	for _, name := range s.Output {
		if extensionOf(name) == export.NIfTIExtension {
			s.Results.Density = append(s.Results.Density, name)
		} else if outputs, err = append(outputs, name), checkFile(name, request.Options.Kind.Traits().Formats); err != nil {
			return err
		}
	}
	task, err := jobs.ReadTask(ctx, request, limits)
	if err != nil {
		return err
	}
	if err := s.Results.check(&task.Job); err != nil {
		return err
	}
	show, erase := newProgressBar(c.Log)
	// A wrong reading should show before the wait, but images have their final size only once the task is planned.
	var told []string
	tell := sync.OnceFunc(func() {
		if !s.JSON {
			printReadings(c.Log, &task.Job)
		}
		told = task.Warnings
		printWarnings(c.Log, told)
	})
	outcome, err := task.Solve(ctx, s.Threads, func(progress jobs.Progress) {
		tell()
		show(progress)
	})
	erase()
	if tell(); err != nil {
		return err
	}
	printWarnings(c.Log, slices.DeleteFunc(slices.Clone(outcome.Job.Warnings), func(warning string) bool { return slices.Contains(told, warning) }))
	if s.JSON {
		encoder := json.NewEncoder(c.Out)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(outcome.Job)
	} else {
		err = printSummary(c.Out, &outcome.Job)
	}
	for _, name := range outputs {
		err = errors.Join(err, writeOutput(name, outcome, s.Results.axes(&outcome.Job)))
	}
	err = errors.Join(err, s.Results.write(outcome))
	if outcome.Job.Status == jobs.Cancelled {
		err = errors.Join(err, errors.New("interrupted; the result is the best so far"))
	}
	return err
}
