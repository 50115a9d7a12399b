package store_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/store/storetest"
)

const piece = 256 << 10

// encoded is a part that is written in odd lengths, and then calls after.
func encoded(name string, data []byte, after func() error) store.Part {
	return store.Part{Name: name, Encode: func(w io.Writer) error {
		for some := range slices.Chunk(data, 100_003) {
			if _, err := w.Write(some); err != nil {
				return err
			}
		}
		return after()
	}}
}

func nothing() error { return nil }

func TestPartsOfAnySizeAndNumberComeBack(t *testing.T) {
	t.Parallel()
	sizes := []int{0, piece + 1, piece, 1, piece - 1, 2 * piece, 20*piece + 7, 0}
	sizes = append(sizes, slices.Repeat([]int{30, 0}, 100)...)
	var want, written []store.Part
	for i, size := range sizes {
		part := store.Part{Name: fmt.Sprintf("part/%03d", i), Data: noise(size)}
		want = append(want, part)
		if i%3 == 0 {
			part = encoded(part.Name, part.Data, nothing)
		}
		written = append(written, part)
	}
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		create(t, db, newJob("a", written...))
		got, err := db.Parts(t.Context(), "a", "part/")
		isSame := func(a, b store.Part) bool { return a.Name == b.Name && bytes.Equal(a.Data, b.Data) }
		if !slices.EqualFunc(got, want, isSame) {
			t.Errorf("the %d parts differ: %v", len(got), err)
		}
		for _, part := range slices.Concat(want[:8], want[len(want)-2:]) {
			whole, err := db.Part(t.Context(), "a", part.Name)
			check(t, err)
			reader, err := db.Open(t.Context(), "a", part.Name)
			check(t, err)
			tail := make([]byte, len(part.Data)/3)
			_, _ = reader.ReadAt(tail, int64(len(part.Data)-len(tail)))
			streamed, err := io.ReadAll(iotest.HalfReader(reader))
			isSame := bytes.Equal(whole, part.Data) && bytes.Equal(streamed, part.Data)
			if !isSame || !bytes.HasSuffix(part.Data, tail) {
				t.Errorf("%s of %d bytes differs: %v", part.Name, len(part.Data), err)
			}
		}
		const values = "(SELECT data FROM pieces UNION ALL SELECT data FROM job_parts) AS stored"
		if large := count(t, db, fmt.Sprint(values, " WHERE length(data) > ", piece)); large > 0 {
			t.Errorf("%d values are larger than a piece", large)
		}
		if summary := get(t, db, "a").Summary; string(summary) != "a" {
			t.Errorf("summary %q", summary)
		}
	})
}

func TestALargeValueIsOpenedInSlices(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		job := newJob("a")
		job.Parts[0].Data = noise(40*piece + 3)
		create(t, db, job)
		reader, err := db.Open(t.Context(), "a", store.SummaryPart)
		check(t, err)
		if data, err := io.ReadAll(reader); !bytes.Equal(data, job.Parts[0].Data) {
			t.Errorf("%d bytes came back, %v", len(data), err)
		}
	})
}

func checkPieces(t *testing.T, db *store.Store, pieces, batches int) {
	t.Helper()
	gotPieces, gotBatches := count(t, db, "pieces"), count(t, db, "batches")
	if gotPieces != pieces || gotBatches != batches {
		t.Errorf("%d pieces in %d batches, want %d in %d", gotPieces, gotBatches, pieces, batches)
	}
}

func TestPiecesGoWithTheirParts(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		create(t, db, newJob("a", megabyte))
		attempt := claim(t, db, next())
		report := func(parts ...store.Part) {
			_, err := db.Report(t.Context(), attempt, store.Report{Progress: "{}", Parts: parts})
			check(t, err)
		}
		report(store.Part{Name: "live", Data: noise(3 * piece)}, store.Part{Name: "run", Data: noise(2 * piece)})
		stale, err := db.Open(t.Context(), "a", "live")
		check(t, err)
		report(store.Part{Name: "live", Data: noise(2 * piece)})
		checkPieces(t, db, 4+2+2, 3)
		if _, err := io.ReadAll(stale); !errors.Is(err, store.ErrNoJob) {
			t.Errorf("reading a part that has been replaced: %v", err)
		}
		results := []store.Part{{Name: "live"}, {Name: "run", Data: []byte{7}}}
		check(t, db.Finish(t.Context(), attempt, store.Succeeded, "", results))
		checkPieces(t, db, 4, 1)
		if data, err := db.Part(t.Context(), "a", "run"); string(data) != "\x07" {
			t.Errorf("%d bytes, %v", len(data), err)
		}
		err = db.Finish(t.Context(), attempt, store.Failed, "", []store.Part{megabyte})
		if !errors.Is(err, store.ErrSuperseded) {
			t.Errorf("a second end: %v", err)
		}
		checkPieces(t, db, 4, 1)
		remove(t, db, "a")
		checkPieces(t, db, 0, 0)
	})
}

func TestPiecesHoldNoLockAndShowOnlyOnceCommitted(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		next := fetch(t, db)
		create(t, db, newJob("a"))
		attempt := claim(t, db, next())
		result := encoded("result", megabyte.Data, func() error {
			_, err := db.Part(t.Context(), "a", "result")
			if !errors.Is(err, store.ErrNoJob) || count(t, db, "pieces") == 0 {
				t.Errorf("half a part, with %d pieces: %v", count(t, db, "pieces"), err)
			}
			_, err = db.Report(t.Context(), attempt, store.Report{})
			return errors.Join(err, db.Sweep(t.Context()))
		})
		check(t, db.Finish(t.Context(), attempt, store.Succeeded, "", []store.Part{result}))
		checkPieces(t, db, 4, 1)
	})
}

func TestAbandonedPiecesAreSweptAndNeverCommitted(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, database storetest.Database) {
		db := database.Open(t)
		create(t, db, newJob("a", megabyte))
		swept := encoded("bulk", megabyte.Data, func() error {
			execute(t, db, `UPDATE batches SET expires_at = 1 WHERE expires_at > 0`)
			check(t, db.Sweep(t.Context()))
			checkPieces(t, db, 4, 1)
			return nil
		})
		_, err := db.Create(t.Context(), newJob("b", swept), math.MaxInt)
		if !fault.Is(err, fault.Unavailable) || count(t, db, "jobs") != 1 {
			t.Errorf("a job without its pieces: %v", err)
		}
		checkPieces(t, db, 4, 1)
	})
}

func BenchmarkLargePart(b *testing.B) {
	part := store.Part{Name: "bulk", Data: noise(100e6)}
	for name, open := range databases {
		db := open(b).Open(b)
		saved := 0
		run := func(action string, once func() error) {
			b.Run(name+"/"+action, func(b *testing.B) {
				b.SetBytes(int64(len(part.Data)))
				for b.Loop() {
					if err := once(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		run("save", func() error {
			saved++
			_, err := db.Create(b.Context(), newJob(fmt.Sprint(saved), part), math.MaxInt)
			return err
		})
		run("load", func() error {
			_, err := db.Part(b.Context(), "1", part.Name)
			return err
		})
		run("stream", func() error {
			reader, err := db.Open(b.Context(), "1", part.Name)
			if err == nil {
				_, err = io.Copy(io.Discard, reader)
			}
			return err
		})
	}
}

func TestPiecesLeaveSQLiteSyncingAndCheckpointing(t *testing.T) {
	t.Parallel()
	db := storetest.Database{Folder: t.TempDir()}.Open(t)
	setting := func(name string) (value int) {
		if err := db.Writer().QueryRowContext(t.Context(), "PRAGMA "+name).Scan(&value); err != nil {
			t.Fatal(err)
		}
		return value
	}
	const full = 2
	pages := setting("wal_autocheckpoint")
	create(t, db, newJob("a", encoded("large", noise(4*piece), func() error {
		if got := setting("synchronous"); got != full {
			t.Errorf("between pieces, synchronous is %d", got)
		}
		return nil
	})))
	storetest.Eventually(t, "checkpoints are as before", func() bool { return setting("wal_autocheckpoint") == pages })
}
