package jobs

import (
	"context"
	"io"
	"slices"

	"github.com/barycenter/barycenter/internal/store"
)

// Table is rows of numbers, which need not be in memory together. The zero value has none.
//
// Its stored part is the plain format's number, and then a list for each row.
type Table struct {
	Rows    int `json:"rows"`
	Columns int `json:"columns"`
	open    func() (rowReader, error)
}

type rowReader func(i int) ([]float64, error)

// TableOf wraps rows that are in memory.
func TableOf(rows [][]float64) Table {
	if len(rows) == 0 {
		return Table{}
	}
	return computedTable(len(rows), len(rows[0]), func(i int) []float64 { return rows[i] })
}

func computedTable(rows, columns int, row func(i int) []float64) Table {
	return Table{Rows: rows, Columns: columns, open: func() (rowReader, error) {
		return func(i int) ([]float64, error) { return row(i), nil }, nil
	}}
}

// Each visits the rows from one index up to another. It must not change them.
func (t Table) Each(from, to int, visit func(i int, row []float64) error) error {
	var rows []int
	for i := from; i < to; i++ {
		rows = append(rows, i)
	}
	return t.At(rows, visit)
}

// At is Each, for the listed rows.
func (t Table) At(rows []int, visit func(i int, row []float64) error) error {
	if len(rows) == 0 {
		return nil
	}
	read, err := t.open()
	if err != nil {
		return err
	}
	for _, i := range rows {
		row, err := read(i)
		if err != nil {
			return err
		}
		if err := visit(i, row); err != nil {
			return err
		}
	}
	return nil
}

// Whole returns every row.
func (t Table) Whole() (rows [][]float64, err error) {
	err = t.Each(0, t.Rows, func(_ int, row []float64) error {
		rows = append(rows, row)
		return nil
	})
	return rows, err
}

func (t Table) encode(w io.Writer) error {
	data := []byte{plainFormat}
	return t.Each(0, t.Rows, func(_ int, row []float64) error {
		data = appendFloats(data, row)
		_, err := w.Write(data)
		data = data[:0]
		return err
	})
}

// storedAs makes the table read from a part. That outlasts ctx, as the job that holds the table does.
func (t *Table) storedAs(ctx context.Context, db *store.Store, id, name string) {
	columns := t.Columns
	t.open = func() (rowReader, error) {
		part, err := db.Open(context.WithoutCancel(ctx), id, name)
		data := slices.Clip(appendFloats(nil, make([]float64, columns)))
		return func(i int) ([]float64, error) {
			if _, err := part.ReadAt(data, int64(1+i*len(data))); err != nil {
				return nil, err
			}
			d := decoder{data: data}
			row := d.floats()
			return row, d.end()
		}, err
	}
}
