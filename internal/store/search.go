package store

import (
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// SearchTerms are what a job is found by.
type SearchTerms struct {
	Kind  string
	Names []string
}

// Filter picks jobs. An empty field picks all.
type Filter struct {
	// Text is found in one of a job's names, in any letter case. It must be UTF-8.
	Text   string
	Status Status
	Kind   string
}

// dotless makes one letter of the Turkish i's, whose capitals other languages pair differently.
var dotless = strings.NewReplacer("i\u0307", "i", "ı", "i")

// fold takes away letter case, and the choice between a composed letter and its parts. Neither database would do so
// alike, so they only compare bytes. Its results are stored: a change to it needs a migration that empties job_search.
func fold(text string) []byte {
	folded := cases.Fold().String(norm.NFD.String(text))
	return []byte(norm.NFC.String(dotless.Replace(folded)))
}

func (t SearchTerms) foldedNames() []byte {
	// No UTF-8 holds this byte, so no text is found across two names.
	const separator = 0xff
	names := []byte{}
	for _, name := range t.Names {
		names = append(names, fold(name)...)
		names = append(names, separator)
	}
	return names
}

// arguments are those of a statement that is put together.
type arguments []any

// add returns the value's placeholder.
func (a *arguments) add(value any) string {
	*a = append(*a, value)
	return fmt.Sprintf("$%d", len(*a))
}

// condition returns the filter as SQL on the table jobs.
func (s *Store) condition(filter Filter, args *arguments) string {
	condition := "TRUE"
	searched := "" // What is asked of the table job_search.
	if filter.Status != "" {
		condition += " AND status = " + args.add(string(filter.Status))
	}
	if filter.Kind != "" {
		searched += " AND kind = " + args.add(filter.Kind)
	}
	if filter.Text != "" {
		searched += " AND " + s.engine.contains("names", args.add(fold(filter.Text)))
	}
	if searched != "" {
		condition += " AND EXISTS (SELECT 1 FROM job_search WHERE job_search.seq = jobs.seq" + searched + ")"
	}
	return condition
}

// WithoutSearchTerms returns the ids of the jobs that an older release stored without them.
func (s *Store) WithoutSearchTerms(ctx context.Context) ([]string, error) {
	return collect(ctx, s, scanID, `SELECT id FROM jobs
		WHERE NOT EXISTS (SELECT 1 FROM job_search WHERE job_search.seq = jobs.seq) ORDER BY seq`)
}

// AddSearchTerms gives them to jobs, by id. It passes over a job that has some, or is gone.
func (s *Store) AddSearchTerms(ctx context.Context, terms map[string]SearchTerms) error {
	return s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		// Processes that start together would deadlock if each had an order of its own.
		for _, id := range slices.Sorted(maps.Keys(terms)) {
			if err := s.addSearchTerms(ctx, tx, id, terms[id]); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Store) addSearchTerms(ctx context.Context, tx *sql.Tx, id string, terms SearchTerms) error {
	names := terms.foldedNames()
	if err := s.engine.admit(len(names)); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO job_search (seq, kind, names)
		SELECT seq, $2, $3 FROM jobs WHERE id = $1 ON CONFLICT DO NOTHING`, id, terms.Kind, names)
	return err
}
