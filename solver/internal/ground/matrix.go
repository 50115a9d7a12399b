package ground

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// Matrix names the costs that a Table gives.
const Matrix = "matrix"

// Table holds a cost from each bin to each. A point has one coordinate: the number of its bin.
type Table struct {
	Bins int
	// Entries lists the rows one after another.
	Entries []float64
	Largest float64
	// Symmetric says that the table is its own transpose, and Hollow that its diagonal is 0.
	Symmetric, Hollow bool
	// Layout is built when a search first needs it.
	Layout func() *Layout
	Cost   Cost
}

// NewTable keeps the entries, which must be finite and not negative.
func NewTable(bins int, entries []float64) *Table {
	t := &Table{Bins: bins, Entries: entries, Largest: slices.Max(entries), Symmetric: true, Hollow: true}
	for a := range bins {
		t.Hollow = t.Hollow && entries[a*bins+a] == 0
		for b := 0; b < a && t.Symmetric; b++ {
			t.Symmetric = entries[a*bins+b] == entries[b*bins+a]
		}
	}
	t.Layout = sync.OnceValue(t.layOut)
	t.Cost = Cost{
		Name: Matrix, Kernel: Entries, Table: t, centre: t.bestBin,
		Between: func(a, b []float64) float64 { return entries[int(a[0])*bins+int(b[0])] },
	}
	return t
}

// bestBin tries every bin.
func (t *Table) bestBin(c *Centrer, centre []float64, points [][]float64, weights []float64) {
	l := t.Layout()
	costs := c.numbers(t.Bins)
	clear(costs)
	for at, point := range points {
		floats.AddScaled(costs, weights[at], l.Backward.Row(int(point[0]))[:t.Bins])
	}
	centre[0] = float64(slices.Index(l.Place, int32(floats.MinIdx(costs))))
}

func (t *Table) layOut() *Layout {
	bins := make([]int32, t.Bins)
	for bin := range bins {
		bins[bin] = int32(bin)
	}
	t.arrange(bins, make([]float64, t.Bins))
	rows := func(rowStep, columnStep int) Rows {
		r := NewRows(t.Bins, t.Bins)
		for a := range t.Bins {
			row := r.Row(a)
			for place, b := range bins {
				row[place] = t.Entries[a*rowStep+int(b)*columnStep]
			}
			r.Summarise(a)
		}
		return r
	}
	l := &Layout{Place: make([]int32, t.Bins), Forward: rows(t.Bins, 1)}
	for place, bin := range bins {
		l.Place[bin] = int32(place)
	}
	l.Backward = l.Forward
	if !t.Symmetric {
		l.Backward = rows(1, t.Bins)
	}
	return l
}

// arrange sorts the bins by which of two distant ones they are nearer to, and then each half in the same way. That does
// for a table what a k-d tree does for points.
func (t *Table) arrange(bins []int32, keys []float64) {
	if len(bins) <= 2 {
		return
	}
	apart := func(a, b int32) float64 { return t.Entries[int(a)*t.Bins+int(b)] + t.Entries[int(b)*t.Bins+int(a)] }
	furthest := func(from int32) int32 {
		return slices.MaxFunc(bins, func(a, b int32) int { return cmp.Compare(apart(from, a), apart(from, b)) })
	}
	last := furthest(bins[0])
	first := furthest(last)
	for _, bin := range bins {
		keys[bin] = apart(first, bin) - apart(last, bin)
	}
	slices.SortStableFunc(bins, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
	// Cuts at multiples of a power of two keep every block, and every group of a coarser problem, within one half.
	unit := min(BlockSize*4, 1<<int(math.Log2(float64(len(bins)-1))))
	half := (len(bins) + unit) / (2 * unit) * unit
	t.arrange(bins[:half], keys)
	t.arrange(bins[half:], keys)
}
