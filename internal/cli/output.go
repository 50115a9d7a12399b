package cli

import (
	"context"
	"fmt"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"sync"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/output"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

// wantedFile is a file that the command line asks for.
type wantedFile struct {
	name string
	// output is nil for the job's main result.
	output *output.Output
}

// flaggedOutputs lists the outputs that have a flag of their own.
func flaggedOutputs() []*output.Output {
	return slices.DeleteFunc(output.All(), func(o *output.Output) bool { return o.FlagHelp == "" })
}

// newOutputFlags returns a struct with a list of file names for each of flaggedOutputs.
func newOutputFlags() reflect.Value {
	var flags []reflect.StructField
	for i, flagged := range flaggedOutputs() {
		tag := fmt.Sprintf(`name:%q help:%q placeholder:"FILE" sep:"none" env:"-"`, flagged.Stem(), flagged.FlagHelp)
		flags = append(flags, reflect.StructField{
			Name: fmt.Sprint("Output", i),
			Type: reflect.TypeFor[[]string](),
			Tag:  reflect.StructTag(tag),
		})
	}
	return reflect.New(reflect.StructOf(flags))
}

// wantedFiles lists the files of -o, and then those of the outputs' own flags.
func (s *solveCommand) wantedFiles() (files []wantedFile) {
	flagged := flaggedOutputs()
	for _, name := range s.Output {
		file := wantedFile{name: name}
		// No main result is NIfTI, so such a name can only mean the output that is.
		if extensionOf(name) == export.NIfTIExtension {
			hasNIfTI := func(o *output.Output) bool { return slices.Contains(o.Formats, export.NIfTIExtension) }
			file.output = flagged[slices.IndexFunc(flagged, hasNIfTI)]
		}
		files = append(files, file)
	}
	for i, wanted := range flagged {
		names, _ := reflect.TypeAssert[[]string](s.outputFlags.Elem().Field(i))
		for _, name := range names {
			files = append(files, wantedFile{name, wanted})
		}
	}
	return files
}

// check refuses, before the solve, what could not be written after it.
func (f wantedFile) check(job task.Job) error {
	if f.output == nil {
		return checkFile(f.name, output.MainFormats(job.Kind))
	}
	if err := checkFile(f.name, f.output.Formats); err != nil {
		return err
	}
	job.Status = task.Queued
	err := f.output.Check(&job, extensionOf(f.name))
	if fault.Is(err, fault.Conflict) {
		return nil // The solve will bring it.
	}
	return err
}

// resultWriter writes the files of one result.
type resultWriter struct {
	// order has all but the format, the run and the index.
	order output.Order
}

func newResultWriter(ctx context.Context, result task.Result, withNames bool) resultWriter {
	scene := sync.OnceValues(func() (*render.Scene, error) { return output.NewScene(ctx, result) })
	return resultWriter{output.Order{
		Result: result,
		Query:  url.Values{output.AxisNames.Name: {strconv.FormatBool(withNames)}},
		Scene:  func(context.Context) (*render.Scene, error) { return scene() },
	}}
}

func (w resultWriter) write(ctx context.Context, file wantedFile) error {
	if file.output != nil {
		return w.writeRuns(ctx, file.output, file.name)
	}
	outputs := output.Main(w.order.Job, extensionOf(file.name))
	if len(outputs) == 0 {
		return fmt.Errorf("there is no result to write to %s", file.name)
	}
	for _, main := range outputs {
		if err := w.writeRuns(ctx, main, file.name); err != nil {
			return err
		}
	}
	return nil
}

// writeRuns writes the best run's output under the name. Where no run is best, each gets a numbered file.
func (w resultWriter) writeRuns(ctx context.Context, wanted *output.Output, name string) error {
	job := w.order.Job
	// An input that is a member of one run has only that run's output.
	hasOwnRun := wanted.IsIndexed() && len(job.Runs) > 0 && job.Runs[0].Members != nil
	isOneFile := !wanted.OfRun || job.HasPlan || job.Best != nil || hasOwnRun
	if isOneFile {
		return w.writeInputs(ctx, wanted, name, task.BestRun)
	}
	if len(job.Runs) == 0 {
		return fmt.Errorf("there is no result to write to %s", name)
	}
	for run := range job.Runs {
		if err := w.writeInputs(ctx, wanted, numbered(name, run), run); err != nil {
			return err
		}
	}
	return nil
}

// writeInputs writes one run's output: a numbered file for each input, where each has its own.
func (w resultWriter) writeInputs(ctx context.Context, wanted *output.Output, name string, run int) error {
	order := w.order
	order.Format, order.Run = extensionOf(name), run
	if !wanted.IsIndexed() {
		return writeOrder(ctx, wanted, order, name)
	}
	for input := range order.Job.Inputs {
		order.Index = input
		if err := writeOrder(ctx, wanted, order, numbered(name, input)); err != nil {
			return err
		}
	}
	return nil
}

func writeOrder(ctx context.Context, wanted *output.Output, order output.Order, name string) error {
	write, err := wanted.Open(ctx, order)
	if err != nil {
		return err
	}
	return writeFile(name, write)
}
