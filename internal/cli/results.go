package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/jobs"
)

// resultFlags ask for the files that the API has beside a job's main result.
type resultFlags struct {
	Density []string `sep:"none" env:"-" placeholder:"FILE" help:"Write the barycenter on the inputs' own pixels, voxels or bins, as .npy, .csv or .nii.gz. It may be repeated."`
	Plans   []string `sep:"none" env:"-" placeholder:"FILE" help:"Write the transport plans as .npy, .csv or .json. It may be repeated."`
	Mapped  []string `sep:"none" env:"-" placeholder:"FILE" help:"Write each input's own rows, carried to the barycenter. m.csv gives m-0.csv, m-1.csv, and so on."`
	Names   bool     `env:"-" help:"Head a CSV's coordinates with the inputs' own names for them."`
}

// check refuses, before the solve, what could not be written after it.
func (f *resultFlags) check(job *jobs.Job) (err error) {
	for _, name := range f.Density {
		err = errors.Join(err, checkFile(name, slices.Sorted(maps.Keys(export.DensityFormats))), job.CheckDensity(extensionOf(name) == export.NIfTIExtension))
	}
	for _, name := range f.Plans {
		err = errors.Join(err, checkFile(name, slices.Sorted(maps.Keys(export.PlanFormats))))
	}
	for _, name := range f.Mapped {
		err = errors.Join(err, checkFile(name, []string{".csv"}))
	}
	if len(f.Plans)+len(f.Mapped) > 0 && !job.HasBarycenters() && len(job.Inputs) != 2 {
		return fmt.Errorf("distances have a plan only between two measures, and there are %d", len(job.Inputs))
	}
	return err
}

func (f *resultFlags) axes(job *jobs.Job) []string { return export.AxesOf(job, f.Names) }

func (f *resultFlags) write(outcome *jobs.Outcome) (err error) {
	job := &outcome.Job
	for _, name := range f.Density {
		err = errors.Join(err, eachRun(name, job, func(name string, run int) error {
			density, err := export.NewDensity(outcome.Density(run), f.Names, job.Axes)
			if err != nil {
				return err
			}
			return writeFile(name, density, export.DensityFormats[extensionOf(name)])
		}))
	}
	for _, name := range f.Plans {
		err = errors.Join(err, eachRun(name, job, func(name string, run int) error {
			plans, err := outcome.Plans(run)
			if err != nil {
				return err
			}
			return writeFile(name, plans, export.PlanFormats[extensionOf(name)])
		}))
	}
	for _, name := range f.Mapped {
		err = errors.Join(err, f.writeMapped(name, outcome))
	}
	return err
}

func (f *resultFlags) writeMapped(name string, outcome *jobs.Outcome) error {
	job := &outcome.Job
	write := func(name string, run int) error {
		for input := range job.Inputs {
			err := writeFile(numbered(name, input), input, func(w io.Writer, input int) error {
				mapping, err := outcome.Mapping(run, input)
				if err != nil {
					return err
				}
				return export.MappedCSV(w, export.Mapped{Mapping: mapping, Axes: f.axes(job)})
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	// An input that is a member of one run goes to that run's barycenter alone.
	if len(job.Runs) > 0 && job.Runs[0].Members != nil {
		return write(name, jobs.BestRun)
	}
	return eachRun(name, job, write)
}

// eachRun writes the best run under the name. Where none is best, each gets a numbered file.
func eachRun(name string, job *jobs.Job, write func(name string, run int) error) error {
	switch {
	case job.HasPlan:
		return write(name, jobs.BestRun)
	case job.Best != nil:
		return write(name, *job.Best)
	case len(job.Runs) == 0:
		return fmt.Errorf("there is no result to write to %s", name)
	}
	for run := range job.Runs {
		if err := write(numbered(name, run), run); err != nil {
			return err
		}
	}
	return nil
}

func numbered(name string, number int) string {
	end := len(name) - len(extensionOf(name))
	return fmt.Sprintf("%s-%d%s", name[:end], number, strings.ToLower(name[end:]))
}
