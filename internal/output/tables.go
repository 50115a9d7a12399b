package output

import (
	"context"
	"io"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/task"
)

// table is a CSV file that is written from the job alone.
type table struct {
	name, description string
	// has tells whether a job has the table, and needs says in words what that takes.
	has   func(*task.Job) bool
	needs string
	write func(io.Writer, *task.Job) error
	offer func(*task.Job) []Offer
}

func (t table) output() *Output {
	return &Output{
		Name:        t.name,
		Description: t.description,
		Formats:     []string{".csv"},
		check:       t.check,
		offer:       t.offer,
		open: func(_ context.Context, o Order) (Writer, error) {
			return func(w io.Writer) error { return t.write(w, o.Job) }, nil
		},
	}
}

func (t table) check(job *task.Job, _ string) error {
	switch {
	case t.has(job):
		return nil
	case !job.Ended():
		return fault.New(fault.Conflict, "", "the job is still %s; wait for it with ?wait=30", job.Status)
	default:
		return fault.New(fault.NotFound, "",
			"the job has no %s; that takes %s, and a job that succeeded", t.name, t.needs)
	}
}
