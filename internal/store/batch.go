package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"slices"
	"time"
)

const (
	// pieceBytes is the size of a piece, and the most that goes in a transaction. It takes 2 s at 1 Mbit/s.
	pieceBytes = 256 << 10
	// Statements grow to statementBytes while they take less than statementTime, for which other writes may wait.
	statementBytes = 16 * pieceBytes
	statementTime  = 250 * time.Millisecond
	statementRows  = 64
	// A batch counts as abandoned once nothing has been added for between half of batchLasts and all of it.
	batchLasts = 10 * time.Minute
)

var errSwept = errors.New("the pieces took so long that they were given up")

// batch is the parts of one write.
type batch struct {
	store *Store
	ctx   context.Context
	// id is empty until a piece has been sent.
	id      string
	renewed time.Time
	// whole holds the parts that go in the transaction, and deleted the names of those that it deletes.
	whole      []Part
	wholeBytes int
	deleted    []string
	// unsent pieces go once they hold limit bytes.
	unsent             []piece
	unsentBytes, limit int
	// spare holds buffers for further pieces.
	spare [][]byte
}

type piece struct {
	name  string
	start int
	data  []byte
}

// prepare sends the pieces of the parts that do not fit the transaction. Of two with one name, the last counts.
func (b *batch) prepare(parts []Part) error {
	last := make(map[string]int, len(parts))
	for i, part := range parts {
		last[part.Name] = i
	}
	for i, part := range parts {
		if last[part.Name] != i {
			continue
		}
		if err := b.add(part); err != nil {
			return err
		}
	}
	return b.send()
}

func (b *batch) add(part Part) (err error) {
	w := &partWriter{batch: b, piece: piece{name: part.Name}}
	switch {
	case part.Encode != nil:
		err = part.Encode(w)
	case part.Data == nil:
		b.deleted = append(b.deleted, part.Name)
		return nil
	case isReadWithState(part.Name):
		w.data = part.Data
	default:
		_, err = w.Write(part.Data)
	}
	// An encoder may have dropped the error of a write.
	if err = cmp.Or(w.err, err); err != nil {
		return err
	}
	fits := len(b.whole) < statementRows && b.wholeBytes+len(w.data) <= pieceBytes
	if w.start == 0 && (fits || isReadWithState(part.Name)) {
		b.whole, b.wholeBytes = append(b.whole, Part{Name: part.Name, Data: w.data}), b.wholeBytes+len(w.data)
		return nil
	}
	return b.queue(w.piece)
}

// partWriter cuts a part into pieces, and keeps the last.
type partWriter struct {
	batch *batch
	piece
	err error
}

func (w *partWriter) Write(data []byte) (written int, err error) {
	for written < len(data) && w.err == nil {
		if len(w.data) == pieceBytes {
			w.err = w.batch.queue(w.piece)
			w.start, w.data = w.start+pieceBytes, w.batch.buffer()
		}
		n := min(len(data)-written, pieceBytes-len(w.data))
		w.data, written = append(w.data, data[written:written+n]...), written+n
	}
	return written, w.err
}

func (b *batch) buffer() (empty []byte) {
	if len(b.spare) == 0 {
		return make([]byte, 0, pieceBytes)
	}
	empty, b.spare = b.spare[len(b.spare)-1], b.spare[:len(b.spare)-1]
	return empty
}

func (b *batch) queue(p piece) error {
	b.unsent, b.unsentBytes = append(b.unsent, p), b.unsentBytes+len(p.data)
	if b.unsentBytes < b.limit && len(b.unsent) < statementRows {
		return nil
	}
	return b.send()
}

func (b *batch) send() error {
	if len(b.unsent) == 0 {
		return nil
	}
	if err := b.renew(); err != nil {
		return err
	}
	var args []any
	for _, p := range b.unsent {
		args = append(args, b.id, p.name, p.start, notNull(p.data))
		if cap(p.data) >= pieceBytes && len(b.spare) < statementBytes/pieceBytes {
			b.spare = append(b.spare, p.data[:0])
		}
	}
	start := time.Now()
	statement := `INSERT INTO pieces (batch, name, start, data) VALUES ` + placeholders(1, len(args), 4)
	err := b.store.sendPieces(b.ctx, b.unsentBytes, statement, args)
	if took := time.Since(start); took > statementTime {
		b.limit = max(b.limit/2, pieceBytes)
	} else if took < statementTime/2 {
		b.limit = min(2*max(b.unsentBytes, b.limit/2), b.store.engine.stepBytes())
	}
	b.unsent, b.unsentBytes = nil, 0
	return err
}

func notNull(data []byte) []byte {
	if data == nil {
		return []byte{}
	}
	return data
}

// renew creates the batch, and keeps it from being swept.
func (b *batch) renew() error {
	if time.Since(b.renewed) < batchLasts/2 {
		return nil
	}
	statement := `UPDATE batches SET expires_at = $2 WHERE id = $1 AND expires_at > 0`
	if b.id == "" {
		b.id, statement = rand.Text(), `INSERT INTO batches (id, expires_at) VALUES ($1, $2)`
	}
	b.renewed = time.Now()
	_, err := b.store.execute(b.ctx, statement, b.id, b.renewed.Add(batchLasts).UnixMicro())
	return err
}

// commit makes the parts the job's.
func (b *batch) commit(ctx context.Context, tx *sql.Tx, id string) error {
	const replace = ` ON CONFLICT (job_id, name) DO UPDATE SET data = excluded.data, batch = excluded.batch, size = excluded.size`
	type statement struct {
		text string
		args []any
	}
	var statements []statement
	if b.id != "" {
		if adopted, err := rowsChanged(tx.ExecContext(ctx, `UPDATE batches SET job_id = $2, expires_at = 0 WHERE id = $1 AND expires_at > 0`, b.id, id)); adopted == 0 {
			return cmp.Or(err, errSwept)
		}
		statements = append(statements, statement{`INSERT INTO job_parts (job_id, name, data, batch, size)
			SELECT $1, name, $3, batch, sum(length(data)) FROM pieces WHERE batch = $2 GROUP BY batch, name` + replace, []any{id, b.id, []byte{}}})
	}
	if len(b.whole) > 0 {
		if err := b.store.engine.admit(b.wholeBytes); err != nil {
			return err
		}
		var args []any
		for _, part := range b.whole {
			args = append(args, id, part.Name, notNull(part.Data))
		}
		statements = append(statements, statement{`INSERT INTO job_parts (job_id, name, data) VALUES ` + placeholders(1, len(args), 3) + replace, args})
	}
	for names := range slices.Chunk(b.deleted, statementRows) {
		args := []any{id}
		for _, name := range names {
			args = append(args, name)
		}
		statements = append(statements, statement{`DELETE FROM job_parts WHERE job_id = $1 AND name IN ` + placeholders(2, len(names), len(names)), args})
	}
	for _, s := range statements {
		if _, err := tx.ExecContext(ctx, s.text, s.args...); err != nil {
			return err
		}
	}
	if len(statements) == 0 {
		return nil
	}
	return dropReplacedPieces(ctx, tx, id)
}

func dropReplacedPieces(ctx context.Context, tx *sql.Tx, id string) error {
	dropped, err := rowsChanged(tx.ExecContext(ctx, `DELETE FROM pieces WHERE batch IN (SELECT id FROM batches WHERE job_id = $1)
		AND NOT EXISTS (SELECT 1 FROM job_parts part WHERE part.job_id = $1 AND part.name = pieces.name AND part.batch = pieces.batch)`, id))
	if dropped > 0 {
		_, err = tx.ExecContext(ctx, `DELETE FROM batches WHERE job_id = $1 AND NOT EXISTS (SELECT 1 FROM pieces WHERE batch = batches.id)`, id)
	}
	return err
}

// abandon drops the pieces of a write that failed. Those that it cannot drop expire.
func (b *batch) abandon(cause error) {
	// A database that is away would only keep the caller waiting again.
	if b.id == "" || errors.Is(cause, context.Canceled) {
		return
	}
	_ = b.store.engine.withReserve(b.ctx, func() error {
		_, err := b.store.execute(b.ctx, `UPDATE batches SET expires_at = 0 WHERE id = $1`, b.id)
		return err
	})
	_ = b.store.Sweep(b.ctx)
}

// Sweep drops the pieces that belong to no job: those of writers that died, and any that a deletion left.
func (s *Store) Sweep(ctx context.Context) error {
	dropped, err := s.dropLooseBatches(ctx)
	if dropped {
		s.engine.shrink(ctx)
	}
	return err
}

const looseBatch = `job_id IS NULL AND expires_at < $1`

func (s *Store) dropLooseBatches(ctx context.Context) (dropped bool, err error) {
	now := time.Now().UnixMicro()
	ids, err := collect(ctx, s, scanID, `SELECT id FROM batches WHERE `+looseBatch, now)
	for i := 0; i < len(ids) && err == nil; i++ {
		err = s.engine.withReserve(ctx, func() error { return s.dropLooseBatch(ctx, ids[i], now) })
	}
	return len(ids) > 0, err
}

// dropLooseBatch works in steps, between which other writes get their turn.
func (s *Store) dropLooseBatch(ctx context.Context, id string, now int64) error {
	// From here on the batch cannot be committed, so a clock that is wrong costs a write and no data.
	closed, err := s.execute(ctx, `UPDATE batches SET expires_at = 0 WHERE `+looseBatch+` AND id = $2`, now, id)
	if closed == 0 {
		return err
	}
	for rows := int64(statementRows); rows == statementRows; {
		rows, err = s.execute(ctx, `DELETE FROM pieces WHERE batch = $1
			AND (name, start) IN (SELECT name, start FROM pieces WHERE batch = $1 LIMIT $2)`, id, statementRows)
		if err != nil {
			return err
		}
	}
	_, err = s.execute(ctx, `DELETE FROM batches WHERE id = $1`, id)
	return err
}
