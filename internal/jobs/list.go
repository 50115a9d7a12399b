package jobs

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
)

// pageBytes ends a page early once its summaries have so many.
const pageBytes = 1 << 20

// Page is a part of the list of jobs, newest first.
type Page struct {
	Jobs []*Job  `json:"jobs"`
	Next *string `json:"next" doc:"The cursor of the next page; null on the last."`
}

// WriteJSON writes the page a job at a time.
func (p *Page) WriteJSON(w io.Writer) error {
	_, err := io.WriteString(w, `{"jobs":[`)
	for i := 0; i < len(p.Jobs) && err == nil; i++ {
		if err = p.Jobs[i].WriteJSON(w); err == nil && i+1 < len(p.Jobs) {
			_, err = io.WriteString(w, ",")
		}
	}
	if err != nil {
		return err
	}
	next, _ := json.Marshal(p.Next) // Any string can be encoded.
	_, err = fmt.Fprintf(w, `],"next":%s}`, next)
	return err
}

// List returns up to limit jobs, and fewer where they are large. The cursor is empty, or an earlier page's Next.
func (s *Service) List(ctx context.Context, cursor string, limit int) (*Page, error) {
	all, next, err := list(ctx, s, cursor, store.Listing{Limit: limit}, func(record store.Record) (*Job, error) { return s.jobOf(ctx, record) })
	return &Page{Jobs: all, Next: next}, err
}

// Brief is a job in a size that does not grow with it. Job has no runs, tests, tables or warnings, and one
// input that stands for all.
type Brief struct {
	Job *Job
	Counts
}

// Counts are those of what a Brief leaves out.
type Counts struct {
	Inputs int `json:"inputs"`
	Runs   int `json:"runs"`
}

func briefOf(job *Job) Brief {
	// An image stands only for images.
	typical := max(slices.IndexFunc(job.Inputs, func(in Input) bool { return in.Canvas == nil }), 0)
	return Brief{Counts: Counts{Inputs: len(job.Inputs), Runs: len(job.Runs)}, Job: &Job{
		Name: job.Name, Kind: job.Kind, Inputs: job.Inputs[typical : typical+1], Options: Options{Cost: job.Options.Cost, MaxAtoms: job.Options.MaxAtoms},
		Objective: job.Objective, LowerBound: job.LowerBound, Gap: job.Gap, Accuracy: job.Accuracy,
		Tables: Tables{Known: job.Tables.Known, Right: job.Tables.Right},
	}}
}

// Briefs is List, for briefs.
func (s *Service) Briefs(ctx context.Context, cursor string, limit int) (briefs []Brief, next *string, err error) {
	return list(ctx, s, cursor, store.Listing{Limit: limit, Brief: true}, func(record store.Record) (Brief, error) {
		stored, err := decodeSummary(record.Summary)
		if err != nil {
			return Brief{}, err
		}
		brief := briefOf(stored.shown())
		brief.Counts = *cmp.Or(stored.Counts, &brief.Counts)
		return brief, brief.Job.setState(record)
	})
}

func list[T any](ctx context.Context, s *Service, cursor string, listing store.Listing, read func(store.Record) (T, error)) (all []T, next *string, err error) {
	if listing.Before, err = strconv.ParseInt(cmp.Or(cursor, strconv.FormatInt(math.MaxInt64, 10)), 10, 64); err != nil {
		return nil, nil, fault.New(fault.Invalid, "cursor", "%s is not a cursor; pass the next of an earlier page", quote(cursor))
	}
	listing.Bytes = pageBytes
	records, last, err := s.store.List(ctx, listing)
	if last > 0 {
		next = new(strconv.FormatInt(last, 10))
	}
	all = make([]T, len(records))
	for i := 0; i < len(records) && err == nil; i++ {
		all[i], err = read(records[i])
	}
	return all, next, err
}
