package store

import (
	"context"
	"strconv"
	"strings"
)

// Listing asks for the newest jobs that pass a filter and were created before another.
type Listing struct {
	Filter Filter
	// Before is the last that an earlier List returned, or for the first page a number above any.
	Before int64
	// The list ends at Limit jobs, or with the one at which their summaries reach Bytes.
	Limit, Bytes int
	// Brief asks for each job's BriefPart in place of its summary.
	Brief bool
}

func (l Listing) join() string {
	if l.Brief {
		return withBrief
	}
	return withSummary
}

// List returns jobs, newest first. If there are older ones, last is the Before of the next page, and otherwise 0.
func (s *Store) List(ctx context.Context, l Listing) (records []Record, last int64, err error) {
	page, last, err := s.choosePage(ctx, l)
	if err != nil || len(page) == 0 {
		return nil, 0, err
	}
	var args arguments
	chosen := make([]string, len(page))
	for i, seq := range page {
		chosen[i] = args.add(seq)
	}
	// Of all that a filter asks, only the status may have changed since.
	stillPasses := s.condition(Filter{Status: l.Filter.Status}, &args)
	where := `WHERE seq IN (` + strings.Join(chosen, ", ") + `) AND ` + stillPasses
	records, err = collect(ctx, s, scanRecord, selectRecords+l.join()+where+` ORDER BY seq DESC`, args...)
	return records, last, err
}

// choosePage returns the page's jobs by seq, their number in order of creation. It reads only the sizes of their
// summaries.
func (s *Store) choosePage(ctx context.Context, l Listing) (page []int64, last int64, err error) {
	var args arguments
	// The limit comes before the join, which a planner might otherwise make for every job.
	newest := `SELECT id, seq FROM jobs WHERE ` + s.condition(l.Filter, &args) +
		` AND seq < ` + args.add(l.Before) + ` ORDER BY seq DESC LIMIT ` + strconv.Itoa(l.Limit+1)
	query := `SELECT seq, length(data) FROM (` + newest + `) jobs` + l.join() + `ORDER BY seq DESC`
	bytes := 0
	err = s.each(ctx, func(row scanner) error {
		isFull := len(page) > 0 && (len(page) >= l.Limit || bytes >= l.Bytes)
		if isFull {
			last = page[len(page)-1]
			return nil
		}
		var seq int64
		var size int
		err := row.Scan(&seq, &size)
		page = append(page, seq)
		bytes += size
		return err
	}, query, args...)
	return page, last, err
}

// Place is where a Listing starts among the jobs that pass its filter.
type Place struct {
	// Total counts those jobs, and Newer those of them that come before the Listing.
	Total, Newer int
	// Previous is the Before of the page of Limit newer jobs. It is 0 if no more than those are newer.
	Previous int64
}

// Locate counts the jobs around a Listing.
func (s *Store) Locate(ctx context.Context, l Listing) (Place, error) {
	var args arguments
	passes := s.condition(l.Filter, &args)
	isNewer := `seq >= ` + args.add(l.Before)
	query := `SELECT count(*), count(*) FILTER (WHERE ` + isNewer + `),
		coalesce((SELECT seq FROM jobs WHERE ` + passes + ` AND ` + isNewer + `
			ORDER BY seq LIMIT 1 OFFSET ` + args.add(l.Limit) + `), 0)
		FROM jobs WHERE ` + passes
	scan := func(row scanner) (place Place, err error) {
		err = row.Scan(&place.Total, &place.Newer, &place.Previous)
		return place, err
	}
	return single(ctx, s, scan, query, args...)
}
