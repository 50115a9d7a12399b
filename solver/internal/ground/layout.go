package ground

// BlockSize places that follow each other make a block.
const BlockSize = 16

// Layout is a table as searches read it. Its columns are in an order that keeps those bins together which are cheap to
// move between.
type Layout struct {
	// Place has the column of each bin.
	Place []int32
	// Forward has a row for each of the source's bins, and Backward one for each of the target's.
	Forward, Backward Rows
}

// Rows holds costs, and the least in each block. Each row is padded to whole blocks.
type Rows struct {
	Columns, Blocks int
	Entries, least  []float64
}

// NewRows returns rows of zeros.
func NewRows(rows, columns int) Rows {
	blocks := (columns + BlockSize - 1) / BlockSize
	return Rows{columns, blocks, make([]float64, rows*blocks*BlockSize), make([]float64, rows*blocks)}
}

// Row returns a bin's entries.
func (r *Rows) Row(bin int) []float64 { return r.Entries[bin*r.Blocks*BlockSize:][:r.Blocks*BlockSize] }

// Least returns the least entry in each block of a bin's row.
func (r *Rows) Least(bin int) []float64 { return r.least[bin*r.Blocks:][:r.Blocks] }

// Summarise finds the least entry in each block of a row that has been filled.
func (r *Rows) Summarise(bin int) {
	row := r.Row(bin)[:r.Columns]
	for block := range r.Blocks {
		least := row[block*BlockSize]
		for _, entry := range row[block*BlockSize : min(r.Columns, (block+1)*BlockSize)] {
			least = min(least, entry)
		}
		r.Least(bin)[block] = least
	}
}

// Cached returns the cost that reads the rows, of which one is the other's transpose, and no entry is above largest. It
// serves transports only. A point is the number of its row.
func Cached(forward, backward Rows, largest float64) *Cost {
	l := &Layout{Place: make([]int32, max(forward.Columns, backward.Columns)), Forward: forward, Backward: backward}
	for bin := range l.Place {
		l.Place[bin] = int32(bin)
	}
	return &Cost{
		Kernel: Entries, Table: &Table{Largest: largest, Layout: func() *Layout { return l }},
		Between: func(a, b []float64) float64 { return forward.Row(int(a[0]))[int(b[0])] },
	}
}
