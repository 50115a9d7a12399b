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

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/output"
	"github.com/barycenter/barycenter/internal/task"
)

type solveCommand struct {
	Files      []string `arg:"" name:"file" help:"Files and folders of measures."`
	Output     []string `short:"o" sep:"none" env:"-" placeholder:"FILE" help:"Write the result as .png, .svg, .csv, .json, .npy or .ply; an interpolation also as .gif. A name in .nii.gz takes the density. It may be repeated."`
	JSON       bool     `env:"-" help:"Print the job as the API gives it."`
	Threads    int      `zero:"" help:"The most cores to use. The default is all."`
	Labels     []string `sep:"none" env:"-" placeholder:"LIST" help:"The class of each file or measure. The default is its folder's name."`
	Tests      []string `sep:"none" env:"-" placeholder:"FILE" help:"A file or folder of measures to classify. It may be repeated."`
	TestLabels []string `sep:"none" env:"-" placeholder:"LIST" help:"The true class of each test."`
	CostMatrix string   `env:"-" placeholder:"FILE" help:"The costs of the cost matrix, as NPY, CSV or JSON. Entry [a][b] is the cost from the barycenter's bin a to an input's bin b."`
	Names      bool     `env:"-" help:"Head a CSV's coordinates with the inputs' own names for them."`
	// Plugins holds the two structs of flags that are made from lists: outputFlags and optionFlags.
	kong.Plugins
	Limits Limits `embed:"" group:"Limits"`

	outputFlags, optionFlags reflect.Value
}

func newSolveCommand() solveCommand {
	outputs, options := newOutputFlags(), newOptionFlags()
	return solveCommand{
		Plugins:     kong.Plugins{outputs.Interface(), options.Interface()},
		outputFlags: outputs,
		optionFlags: options,
	}
}

// newOptionFlags returns a struct with a flag for each of task.AllOptions.
func newOptionFlags() reflect.Value {
	var flags []reflect.StructField
	for i, option := range task.AllOptions() {
		flag := reflect.StructField{Name: fmt.Sprint("Option", i), Type: reflect.TypeFor[[]string]()}
		placeholder := "VALUE"
		switch {
		case option.Type.Kind() == reflect.Bool:
			flag.Type = option.Type
			placeholder = ""
		case option.Type.Kind() == reflect.Slice:
			placeholder = "LIST"
		case option.Choices != nil:
			option.Help += " One of: " + strings.Join(option.Choices, ", ") + "."
		}
		const tag = `name:%q help:%q placeholder:%q sep:"none" env:"-" group:"Options"`
		name := strings.ReplaceAll(option.Name, "_", "-")
		flag.Tag = reflect.StructTag(fmt.Sprintf(tag, name, option.Help, placeholder))
		flags = append(flags, flag)
	}
	return reflect.New(reflect.StructOf(flags))
}

// request reads the command line as the form that it stands for.
func (s *solveCommand) request(limits task.Limits) (request task.Request, err error) {
	fields := url.Values{"labels": s.Labels, "test_labels": s.TestLabels}
	flags := s.optionFlags.Elem()
	for i, option := range task.AllOptions() {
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
	request, err = task.ParseForm(fields, files, tests)
	if s.CostMatrix != "" {
		request.CostMatrix = &ingest.File{
			Name: filepath.Base(s.CostMatrix),
			Open: func() (io.ReadCloser, error) { return os.Open(s.CostMatrix) },
		}
	}
	return request, err
}

func (s *solveCommand) Run(ctx context.Context, c Console) error {
	limits := s.Limits.ForJobs()
	request, err := s.request(limits)
	if err != nil {
		return err
	}
	t, err := task.Read(ctx, request, limits)
	if err != nil {
		return err
	}
	files := s.wantedFiles()
	for _, file := range files {
		if err := file.check(t.Job); err != nil {
			return err
		}
	}
	result, err := s.solve(ctx, t, c.Log)
	if err != nil {
		return err
	}
	err = s.print(c.Out, result.Job)
	writer := newResultWriter(ctx, result, s.Names)
	for _, file := range files {
		err = errors.Join(err, writer.write(ctx, file))
	}
	if result.Job.Status == task.Cancelled {
		err = errors.Join(err, errors.New("interrupted; the result is the best so far"))
	}
	return err
}

// solve shows the readings, the warnings and the progress on the log.
func (s *solveCommand) solve(ctx context.Context, t *task.Task, log io.Writer) (task.Result, error) {
	showProgress, eraseProgress := newProgressBar(log)
	// A wrong reading should show before the wait, but images have their final size only once the task is planned.
	var told []string
	tell := sync.OnceFunc(func() {
		if !s.JSON {
			printReadings(log, &t.Job)
		}
		told = t.Warnings
		printWarnings(log, told)
	})
	result, err := t.Solve(ctx, s.Threads, func(progress task.Progress) {
		tell()
		showProgress(progress)
	})
	eraseProgress()
	tell()
	if err != nil {
		return result, err
	}
	wasTold := func(warning string) bool { return slices.Contains(told, warning) }
	printWarnings(log, slices.DeleteFunc(slices.Clone(result.Job.Warnings), wasTold))
	return result, nil
}

func (s *solveCommand) print(w io.Writer, job *task.Job) error {
	if !s.JSON {
		return output.WriteSummary(w, job)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(job)
}
