package store_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/barycenter/barycenter/internal/store"
)

// BenchmarkSearch times a page and its count, among 10,000 jobs of ten inputs each.
func BenchmarkSearch(b *testing.B) {
	for name, open := range databases {
		b.Run(name, func(b *testing.B) {
			db := open(b).Open(b)
			addJobs(b, db, 10_000)
			if name == "postgres" {
				execute(b, db, `VACUUM ANALYZE`) // As autovacuum would have.
			}
			for name, filter := range map[string]store.Filter{
				"all": {}, "common": {Text: "SAMPLE", Kind: "barycenter"}, "rare": {Text: "sample 77-"},
			} {
				b.Run(name, func(b *testing.B) {
					listing := store.Listing{
						Filter: filter, Before: math.MaxInt64, Limit: 20, Bytes: 1 << 20, Brief: true,
					}
					for b.Loop() {
						records, _, err := db.List(b.Context(), listing)
						if err == nil {
							_, err = db.Locate(b.Context(), listing)
						}
						if err != nil || len(records) == 0 {
							b.Fatalf("%d jobs, %v", len(records), err)
						}
					}
				})
			}
		})
	}
}

// addJobs goes behind the store, which would commit each job by itself.
func addJobs(b *testing.B, db *store.Store, n int) {
	terms := map[string]store.SearchTerms{}
	for i := 1; i <= n; i++ {
		job := store.SearchTerms{Kind: "barycenter"}
		for input := range 10 {
			job.Names = append(job.Names, fmt.Sprintf("measurements/Sample %d-%d.csv", i, input))
		}
		terms[fmt.Sprint(i)] = job
	}
	_, err := db.Writer().ExecContext(b.Context(), fmt.Sprintf(`
		WITH RECURSIVE numbers (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM numbers WHERE i < %d)
		INSERT INTO jobs (id, status, lane, memory, queue_entry, fingerprint, created_at)
			SELECT CAST(i AS TEXT), 'succeeded', 'quick', 0, i, '', i FROM numbers;
		INSERT INTO job_parts (job_id, name, data) SELECT id, 'brief', '{}' FROM jobs`, n))
	if err == nil {
		err = db.AddSearchTerms(b.Context(), terms)
	}
	if err != nil {
		b.Fatal(err)
	}
}
