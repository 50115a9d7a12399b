package jobs

import (
	"context"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// Filter picks jobs from the list.
type Filter struct {
	// Text is found in any letter case in the job's name or an input's.
	Text   string
	Status task.Status
	Kind   string
}

// Statuses lists every status, in the order of a job's life.
func Statuses() []task.Status {
	return []task.Status{task.Queued, task.Running, task.Succeeded, task.Failed, task.Cancelled}
}

// Selection is a place in the list of the jobs that pass a filter.
type Selection struct {
	Filter
	// Cursor is empty at the newest job.
	Cursor string
}

// ParseSelection reads q, status, kind and cursor from a URL's query.
func ParseSelection(rawQuery string) (Selection, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return Selection{}, fault.New(fault.Invalid, "", "the query cannot be read; write %% as %%25, and ; as %%3B")
	}
	for _, name := range []string{"q", "status", "kind"} {
		if len(slices.Compact(query[name])) > 1 {
			return Selection{}, fault.New(fault.Invalid, name, "it is given twice with different values; give one")
		}
	}
	text := strings.TrimSpace(query.Get("q"))
	filter := Filter{Text: text, Status: task.Status(query.Get("status")), Kind: query.Get("kind")}
	if !utf8.ValidString(text) {
		return Selection{}, fault.New(fault.Invalid, "q", "the text is not UTF-8")
	}
	if err := checkChoice("status", filter.Status, Statuses()); err != nil {
		return Selection{}, err
	}
	if err := checkChoice("kind", filter.Kind, task.Kinds()); err != nil {
		return Selection{}, err
	}
	selection := Selection{Filter: filter, Cursor: query.Get("cursor")}
	_, err = selection.before()
	return selection, err
}

func checkChoice[T ~string](field string, value T, choices []T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return fault.New(fault.Invalid, field, "%s is not a %s; choose one of %s",
		task.Quote(string(value)), field, strings.Join(names, ", "))
}

// Query is the inverse of ParseSelection. It leaves out what is empty.
func (s Selection) Query() string {
	query := url.Values{"q": {s.Text}, "status": {string(s.Status)}, "kind": {s.Kind}, "cursor": {s.Cursor}}
	maps.DeleteFunc(query, func(_ string, values []string) bool { return values[0] == "" })
	return query.Encode()
}

func searchTerms(j *task.Job) store.SearchTerms {
	return store.SearchTerms{Kind: string(j.Kind.Traits().Kind), Names: append([]string{j.Name}, j.InputNames()...)}
}

// makeSearchable gives the jobs of older releases their search terms. Without them a search would leave jobs out.
func (s *Service) makeSearchable(ctx context.Context) error {
	const jobsPerWrite = 50
	if s.searchable.Load() {
		return nil
	}
	ids, err := s.store.WithoutSearchTerms(ctx)
	for batch := range slices.Chunk(ids, jobsPerWrite) {
		err = s.addSearchTerms(ctx, batch)
		if err != nil {
			break
		}
	}
	if err != nil {
		failure := *fault.From(err)
		failure.Message = "older jobs cannot be searched yet, because " + failure.Message
		s.log.WarnContext(ctx, "older jobs cannot be made searchable yet", "error", err, "cause", failure.Cause)
		return &failure
	}
	if len(ids) > 0 {
		s.log.InfoContext(ctx, "older jobs made searchable", "jobs", len(ids))
	}
	s.searchable.Store(true)
	return nil
}

func (s *Service) addSearchTerms(ctx context.Context, ids []string) error {
	terms := make(map[string]store.SearchTerms, len(ids))
	for _, id := range ids {
		data, err := s.store.Part(ctx, id, store.SummaryPart)
		if errors.Is(err, store.ErrNoJob) {
			continue
		}
		if err != nil {
			return err
		}
		stored, err := decodeSummary(data)
		if err != nil {
			s.log.WarnContext(ctx, "job cannot be made searchable", "job", id, "error", err)
			continue
		}
		terms[id] = searchTerms(&stored.Job)
	}
	return s.store.AddSearchTerms(ctx, terms)
}
