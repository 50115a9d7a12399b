package transport

// Plan is a sparse transport plan. Entry e moves Mass[e] from atom From[e] of the source to atom To[e] of
// the target. Entries are sorted by From, then To.
type Plan struct {
	From, To []int
	Mass     []float64
}
