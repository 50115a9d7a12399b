package jobs

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// pageBytes ends a page early once its summaries have so many.
const pageBytes = 1 << 20

// Page is a part of the list of jobs, newest first.
type Page struct {
	Jobs  []*task.Job `json:"jobs"`
	Next  *string     `json:"next" doc:"The cursor of the next page; null on the last."`
	Total int         `json:"total" doc:"The number of jobs that pass the filters, on all pages."`
}

// WriteJSON writes the page a job at a time.
func (p *Page) WriteJSON(w io.Writer) error {
	if _, err := io.WriteString(w, `{"jobs":[`); err != nil {
		return err
	}
	for i, job := range p.Jobs {
		if i > 0 {
			_, _ = io.WriteString(w, ",") // The next write fails too.
		}
		if err := job.WriteJSON(w); err != nil {
			return err
		}
	}
	next, _ := json.Marshal(p.Next) // Any string can be encoded.
	_, err := fmt.Fprintf(w, `],"next":%s,"total":%d}`, next, p.Total)
	return err
}

// List returns up to limit jobs, and fewer where they are large.
func (s *Service) List(ctx context.Context, selection Selection, limit int) (*Page, error) {
	records, place, err := s.list(ctx, selection, store.Listing{Limit: limit})
	if err != nil {
		return nil, err
	}
	page := &Page{Jobs: make([]*task.Job, len(records)), Total: place.Total}
	if place.Next != "" {
		page.Next = &place.Next
	}
	for i, record := range records {
		page.Jobs[i], err = s.jobOf(ctx, record)
		if err != nil {
			return nil, err
		}
	}
	return page, nil
}

// Place is where a page lies among the jobs that pass its filter.
type Place struct {
	// Total counts them all, and Newer those before the page.
	Total, Newer int
	// Previous and Next are cursors. Previous is empty if it is the first page's, and Next on the last page.
	Previous, Next string
}

func (s *Service) list(ctx context.Context, selection Selection, listing store.Listing) ([]store.Record, Place, error) {
	before, err := selection.before()
	if err != nil {
		return nil, Place{}, err
	}
	if selection.Text != "" || selection.Kind != "" {
		if err := s.makeSearchable(ctx); err != nil {
			return nil, Place{}, err
		}
	}
	listing.Filter = store.Filter{Text: selection.Text, Status: store.Status(selection.Status), Kind: selection.Kind}
	listing.Before = before
	listing.Bytes = pageBytes
	records, last, err := s.store.List(ctx, listing)
	if err != nil {
		return nil, Place{}, err
	}
	found, err := s.store.Locate(ctx, listing)
	place := Place{Total: found.Total, Newer: found.Newer, Previous: cursorAt(found.Previous), Next: cursorAt(last)}
	return records, place, err
}

func cursorAt(before int64) string {
	if before == 0 {
		return ""
	}
	return strconv.FormatInt(before, 10)
}

// before reads the cursor: the page has the jobs whose serial numbers lie below it.
func (s Selection) before() (int64, error) {
	if s.Cursor == "" {
		return math.MaxInt64, nil
	}
	before, err := strconv.ParseInt(s.Cursor, 10, 64)
	if err != nil {
		return 0, fault.New(fault.Invalid, "cursor",
			"%s is not a cursor; pass the next of an earlier page", task.Quote(s.Cursor))
	}
	return before, nil
}

// Brief is a job in a size that does not grow with it. Job has no runs, tests, tables or warnings, and one
// input that stands for all.
type Brief struct {
	Job *task.Job
	Counts
}

// Counts says how many inputs and runs a Brief leaves out.
type Counts struct {
	Inputs int `json:"inputs"`
	Runs   int `json:"runs"`
}

func briefOf(job *task.Job) Brief {
	// The one input is an image only if all are images or volumes.
	arePoints := func(in task.Input) bool { return in.Canvas == nil && in.Volume == nil }
	typical := max(slices.IndexFunc(job.Inputs, arePoints), 0)
	short := &task.Job{
		Name:       job.Name,
		Kind:       job.Kind,
		Inputs:     job.Inputs[typical : typical+1],
		Options:    task.Options{Cost: job.Options.Cost, MaxAtoms: job.Options.MaxAtoms},
		Objective:  job.Objective,
		LowerBound: job.LowerBound,
		Gap:        job.Gap,
		Accuracy:   job.Accuracy,
		Tables:     task.Tables{Known: job.Tables.Known, Right: job.Tables.Right},
	}
	return Brief{Job: short, Counts: Counts{Inputs: len(job.Inputs), Runs: len(job.Runs)}}
}

// Briefs is List, for briefs.
func (s *Service) Briefs(ctx context.Context, selection Selection, limit int) ([]Brief, Place, error) {
	records, place, err := s.list(ctx, selection, store.Listing{Limit: limit, Brief: true})
	if err != nil {
		return nil, Place{}, err
	}
	briefs := make([]Brief, len(records))
	for i, record := range records {
		briefs[i], err = decodeBrief(record)
		if err != nil {
			return nil, Place{}, err
		}
	}
	return briefs, place, nil
}

// decodeBrief reads a stored brief, or makes one from the summary of a job that has none.
func decodeBrief(record store.Record) (Brief, error) {
	stored, err := decodeSummary(record.Summary)
	if err != nil {
		return Brief{}, err
	}
	brief := briefOf(stored.shown())
	if stored.Counts != nil {
		brief.Counts = *stored.Counts
	}
	return brief, setState(brief.Job, record)
}
