package store

import (
	"context"
	"database/sql"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Part is some named bytes of a job, of any size. Writing one with neither Data nor Encode deletes it.
type Part struct {
	Name string
	Data []byte
	// Encode, instead of Data, writes the part while it is being saved, so that it is never held whole.
	Encode func(io.Writer) error
}

// transactWith is transact, and also writes a job's parts, once write has locked its row. What would make the
// transaction long is sent ahead in pieces, which hold no lock and which nobody sees before the commit.
func (s *Store) transactWith(ctx context.Context, id string, parts []Part, write transaction) error {
	b := &batch{store: s, ctx: context.WithoutCancel(ctx), limit: pieceBytes}
	if err := b.prepare(parts); err != nil {
		b.abandon(err)
		return err
	}
	err := s.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		if err := write(ctx, tx); err != nil {
			return err
		}
		return b.commit(ctx, tx, id)
	})
	if err != nil {
		b.abandon(err)
	}
	return err
}

// placeholders returns so many of them, from $first on, in rows of a width: ($1, $2), ($3, $4).
func placeholders(first, count, width int) string {
	var text strings.Builder
	for i := range count {
		separator := ", "
		if i%width == 0 {
			separator = "), ("
		}
		fmt.Fprintf(&text, "%s$%d", separator, first+i)
	}
	return strings.TrimPrefix(text.String(), "), ") + ")"
}

// Part returns one of a job's parts.
func (s *Store) Part(ctx context.Context, id, name string) ([]byte, error) {
	parts, err := s.readParts(ctx, `part.job_id = $1 AND part.name = $2`, id, name)
	if err != nil {
		return nil, err
	}
	if len(parts) == 0 {
		return nil, ErrNoJob
	}
	return parts[0].Data, nil
}

// Parts returns the parts of a job whose names start with prefix, in the order of their names.
func (s *Store) Parts(ctx context.Context, id, prefix string) ([]Part, error) {
	parts, err := s.readParts(ctx, `part.job_id = $1 AND part.name LIKE $2`, id, prefix+"%")
	slices.SortFunc(parts, func(a, b Part) int { return strings.Compare(a.Name, b.Name) })
	return parts, err
}

// storedPart has its Data, or else lies in a batch.
type storedPart struct {
	Part
	batch string
	size  int64
}

const selectParts = `SELECT name, data, coalesce(batch, ''), coalesce(size, 0) FROM job_parts part WHERE `

func scanPart(row scanner) (part storedPart, err error) {
	err = row.Scan(&part.Name, &part.Data, &part.batch, &part.size)
	return part, err
}

func (s *Store) readParts(ctx context.Context, condition string, args ...any) ([]Part, error) {
	stored, err := collect(ctx, s, scanPart, selectParts+condition, args...)
	var parts []Part
	var inPieces int64
	for _, part := range stored {
		parts = append(parts, part.Part)
		inPieces += part.size
	}
	if err != nil || inPieces == 0 {
		return parts, err
	}
	if inPieces > statementBytes {
		if err := s.bulkReads.Acquire(ctx, 1); err != nil {
			return nil, s.explain(err)
		}
		defer s.bulkReads.Release(1)
	}
	return s.joinPieces(ctx, condition, args...)
}

// joinPieces reads everything in one query, so a part that is replaced meanwhile still comes whole. It asks
// for no order, for which the database might sort the pieces themselves.
func (s *Store) joinPieces(ctx context.Context, condition string, args ...any) (parts []Part, err error) {
	query := `SELECT part.name, coalesce(part.size, length(part.data)),
			coalesce(piece.start, 0), coalesce(piece.data, part.data)
		FROM job_parts part LEFT JOIN pieces piece ON piece.batch = part.batch AND piece.name = part.name
		WHERE ` + condition
	places := map[string]int{}
	missing := 0
	err = s.each(ctx, func(row scanner) error {
		var name string
		var size, start int
		var piece sql.RawBytes
		if err := row.Scan(&name, &size, &start, &piece); err != nil {
			return err
		}
		if _, seen := places[name]; !seen {
			places[name] = len(parts)
			parts = append(parts, Part{Name: name, Data: make([]byte, size)})
			missing += size
		}
		data := parts[places[name]].Data
		copied := copy(data[min(start, size):], piece)
		missing -= copied
		return nil
	}, query, args...)
	if err == nil && missing != 0 {
		err = fmt.Errorf("%d bytes of a stored part are missing", missing)
	}
	if err != nil {
		return nil, err
	}
	return parts, nil
}

// Open returns a reader of one of a job's parts, for one goroutine. It holds a piece at a time, and no
// connection in between. It fails with ErrNoJob if the part is replaced or deleted meanwhile.
func (s *Store) Open(ctx context.Context, id, name string) (*io.SectionReader, error) {
	// Only a part that is no larger than a piece comes at once.
	const query = `SELECT name, CASE WHEN length(data) <= $3 THEN data END,
			coalesce(batch, ''), coalesce(size, length(data))
		FROM job_parts WHERE job_id = $1 AND name = $2`
	part, err := single(ctx, s, scanPart, query, id, name, pieceBytes)
	if err != nil {
		return nil, err
	}
	reader := &pieceReader{store: s, ctx: ctx, id: id, part: part, piece: part.Data}
	return io.NewSectionReader(reader, 0, part.size), nil
}

// pieceReader reads a part that lies in pieces, or slices of one that is stored whole.
type pieceReader struct {
	store *Store
	ctx   context.Context
	id    string
	part  storedPart
	// piece is the last one read, from start on.
	piece []byte
	start int64
}

func (r *pieceReader) ReadAt(buffer []byte, offset int64) (n int, err error) {
	for n < len(buffer) {
		at := offset + int64(n)
		if !r.holds(at) {
			if err := r.fetch(at); err != nil {
				return n, err
			}
		}
		n += copy(buffer[n:], r.piece[at-r.start:])
	}
	return n, nil
}

func (r *pieceReader) holds(at int64) bool { return r.start <= at && at < r.start+int64(len(r.piece)) }

func (r *pieceReader) fetch(at int64) error {
	query := `SELECT start, data FROM pieces WHERE batch = $1 AND name = $2 AND start <= $3 ORDER BY start DESC LIMIT 1`
	args := []any{r.part.batch, r.part.Name, at}
	if r.part.batch == "" {
		// SQLite reads all of a value for each slice of it, so the slices are few.
		const slices = 16
		query = `SELECT CAST($3 AS INTEGER), substr(data, CAST($3 AS INTEGER) + 1, $4)
			FROM job_parts WHERE job_id = $1 AND name = $2 AND length(data) = $5`
		args = []any{r.id, r.part.Name, at, max(r.part.size/slices, statementBytes), r.part.size}
	}
	err := r.store.each(r.ctx, func(row scanner) error {
		var start int64
		var piece sql.RawBytes
		err := row.Scan(&start, &piece)
		r.start = start
		r.piece = append(r.piece[:0], piece...)
		return err
	}, query, args...)
	if err == nil && !r.holds(at) {
		return ErrNoJob
	}
	return err
}
