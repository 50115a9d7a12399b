package task

// Table is rows of numbers, which need not be in memory together. The zero value has none.
type Table struct {
	Rows    int `json:"rows"`
	Columns int `json:"columns"`
	open    func() (RowReader, error)
}

// RowReader returns a row of a table.
type RowReader func(i int) ([]float64, error)

// TableOf wraps rows that are in memory.
func TableOf(rows [][]float64) Table {
	if len(rows) == 0 {
		return Table{}
	}
	return computedTable(len(rows), len(rows[0]), func(i int) []float64 { return rows[i] })
}

// computedTable makes each row when it is asked for.
func computedTable(rows, columns int, row func(i int) []float64) Table {
	return Table{Rows: rows, Columns: columns, open: func() (RowReader, error) {
		return func(i int) ([]float64, error) { return row(i), nil }, nil
	}}
}

// Each visits the rows from one index up to another. Visit must not change them.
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

// FetchWith makes the table fetch its rows on demand. Open is called once for each pass over them.
func (t *Table) FetchWith(open func() (RowReader, error)) { t.open = open }
