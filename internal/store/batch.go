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

// A long transaction would keep its job's row locked, and on SQLite every other write out. So a large part is cut into
// pieces, which are sent ahead in short statements. The pieces of one write are a batch, which belongs to no job until
// the write's transaction adopts it. A batch that is never adopted expires, and Sweep drops it.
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
	unsent      []piece
	unsentBytes int
	limit       int
	// spare holds buffers for further pieces.
	spare [][]byte
}

// piece is the bytes of a part from start on.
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
	err = cmp.Or(w.err, err)
	if err != nil {
		return err
	}
	fits := len(b.whole) < statementRows && b.wholeBytes+len(w.data) <= pieceBytes
	isUncut := w.start == 0
	if isUncut && (fits || isReadWithState(part.Name)) {
		b.whole = append(b.whole, Part{Name: part.Name, Data: w.data})
		b.wholeBytes += len(w.data)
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
			w.start += pieceBytes
			w.data = w.batch.buffer()
		}
		n := min(len(data)-written, pieceBytes-len(w.data))
		w.data = append(w.data, data[written:written+n]...)
		written += n
	}
	return written, w.err
}

func (b *batch) buffer() []byte {
	if len(b.spare) == 0 {
		return make([]byte, 0, pieceBytes)
	}
	last := len(b.spare) - 1
	empty := b.spare[last]
	b.spare = b.spare[:last]
	return empty
}

func (b *batch) queue(p piece) error {
	b.unsent = append(b.unsent, p)
	b.unsentBytes += len(p.data)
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
		isReusable := cap(p.data) >= pieceBytes
		if isReusable && len(b.spare) < statementBytes/pieceBytes {
			b.spare = append(b.spare, p.data[:0])
		}
	}
	start := time.Now()
	statement := `INSERT INTO pieces (batch, name, start, data) VALUES ` + placeholders(1, len(args), 4)
	err := b.store.sendPieces(b.ctx, b.unsentBytes, statement, args)
	b.adaptLimit(time.Since(start))
	b.unsent, b.unsentBytes = nil, 0
	return err
}

// adaptLimit halves the size of statements after a slow one, and doubles it after a quick one.
func (b *batch) adaptLimit(took time.Duration) {
	switch {
	case took > statementTime:
		b.limit = max(b.limit/2, pieceBytes)
	case took < statementTime/2:
		b.limit = min(2*max(b.unsentBytes, b.limit/2), b.store.engine.stepBytes())
	}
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
		b.id = rand.Text()
		statement = `INSERT INTO batches (id, expires_at) VALUES ($1, $2)`
	}
	b.renewed = time.Now()
	_, err := b.store.execute(b.ctx, statement, b.id, b.renewed.Add(batchLasts).UnixMicro())
	return err
}

// commit makes the parts the job's.
func (b *batch) commit(ctx context.Context, tx *sql.Tx, jobID string) error {
	isEmpty := b.id == "" && len(b.whole) == 0 && len(b.deleted) == 0
	if isEmpty {
		return nil
	}
	if err := b.adoptPieces(ctx, tx, jobID); err != nil {
		return err
	}
	if err := b.insertWhole(ctx, tx, jobID); err != nil {
		return err
	}
	if err := b.deleteParts(ctx, tx, jobID); err != nil {
		return err
	}
	return dropReplacedPieces(ctx, tx, jobID)
}

const orReplacePart = ` ON CONFLICT (job_id, name)
	DO UPDATE SET data = excluded.data, batch = excluded.batch, size = excluded.size`

// adoptPieces gives the batch to the job, and lists its parts among the job's.
func (b *batch) adoptPieces(ctx context.Context, tx *sql.Tx, jobID string) error {
	if b.id == "" {
		return nil
	}
	const adopt = `UPDATE batches SET job_id = $2, expires_at = 0 WHERE id = $1 AND expires_at > 0`
	adopted, err := rowsChanged(tx.ExecContext(ctx, adopt, b.id, jobID))
	if adopted == 0 {
		return cmp.Or(err, errSwept)
	}
	const list = `INSERT INTO job_parts (job_id, name, data, batch, size)
		SELECT $1, name, $3, batch, sum(length(data)) FROM pieces WHERE batch = $2 GROUP BY batch, name`
	_, err = tx.ExecContext(ctx, list+orReplacePart, jobID, b.id, []byte{})
	return err
}

func (b *batch) insertWhole(ctx context.Context, tx *sql.Tx, jobID string) error {
	if len(b.whole) == 0 {
		return nil
	}
	if err := b.store.engine.admit(b.wholeBytes); err != nil {
		return err
	}
	var args []any
	for _, part := range b.whole {
		args = append(args, jobID, part.Name, notNull(part.Data))
	}
	insert := `INSERT INTO job_parts (job_id, name, data) VALUES ` + placeholders(1, len(args), 3)
	_, err := tx.ExecContext(ctx, insert+orReplacePart, args...)
	return err
}

func (b *batch) deleteParts(ctx context.Context, tx *sql.Tx, jobID string) error {
	for names := range slices.Chunk(b.deleted, statementRows) {
		args := []any{jobID}
		for _, name := range names {
			args = append(args, name)
		}
		statement := `DELETE FROM job_parts WHERE job_id = $1 AND name IN ` + placeholders(2, len(names), len(names))
		if _, err := tx.ExecContext(ctx, statement, args...); err != nil {
			return err
		}
	}
	return nil
}

// dropReplacedPieces drops the job's pieces that none of its parts uses any more, and the batches that this empties.
func dropReplacedPieces(ctx context.Context, tx *sql.Tx, jobID string) error {
	const dropPieces = `DELETE FROM pieces WHERE batch IN (SELECT id FROM batches WHERE job_id = $1)
		AND NOT EXISTS (SELECT 1 FROM job_parts part
			WHERE part.job_id = $1 AND part.name = pieces.name AND part.batch = pieces.batch)`
	dropped, err := rowsChanged(tx.ExecContext(ctx, dropPieces, jobID))
	if dropped == 0 {
		return err
	}
	_, err = tx.ExecContext(ctx, `DELETE FROM batches
		WHERE job_id = $1 AND NOT EXISTS (SELECT 1 FROM pieces WHERE batch = batches.id)`, jobID)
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
