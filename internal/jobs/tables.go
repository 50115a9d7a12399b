package jobs

import (
	"context"
	"io"
	"slices"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
)

// tablesByPart has each of a job's tables under the name of its part.
func tablesByPart(t *task.Tables) map[string]*task.Table {
	return map[string]*task.Table{
		"table/matrix":    &t.Matrix,
		"table/bounds":    &t.Bounds,
		"table/distances": &t.Distances,
	}
}

func tableParts(tables *task.Tables) (parts []store.Part) {
	for name, table := range tablesByPart(tables) {
		if table.Rows > 0 {
			encode := func(w io.Writer) error { return encodeTable(w, *table) }
			parts = append(parts, store.Part{Name: name, Encode: encode})
		}
	}
	return parts
}

// encodeTable writes the plain format's number, and then a list for each row.
func encodeTable(w io.Writer, table task.Table) error {
	data := []byte{plainFormat}
	return table.Each(0, table.Rows, func(_ int, row []float64) error {
		data = appendFloats(data, row)
		_, err := w.Write(data)
		data = data[:0]
		return err
	})
}

// attachTables makes a job's tables read from their parts. They can do so after ctx ends, since the job may be cached.
func (s *Service) attachTables(ctx context.Context, id string, tables *task.Tables) {
	ctx = context.WithoutCancel(ctx)
	for name, table := range tablesByPart(tables) {
		columns := table.Columns
		table.FetchWith(func() (task.RowReader, error) {
			part, err := s.store.Open(ctx, id, name)
			return rowsOf(part, columns), err
		})
	}
}

// rowsOf reads what encodeTable wrote. All rows have one size, so each is found without the others.
func rowsOf(part io.ReaderAt, columns int) task.RowReader {
	const formatBytes = 1
	// Encoding a row of zeros gives a buffer of just that size.
	data := slices.Clip(appendFloats(nil, make([]float64, columns)))
	return func(i int) ([]float64, error) {
		if _, err := part.ReadAt(data, int64(formatBytes+i*len(data))); err != nil {
			return nil, err
		}
		d := decoder{data: data}
		row := d.floats()
		return row, d.end()
	}
}
