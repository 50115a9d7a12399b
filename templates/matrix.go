package templates

// Matrix is some rows and columns of the distances between a job's inputs.
type Matrix struct {
	Note    string
	Choices []Choices
	// A name's Text may be shortened. Its Label is whole.
	Columns               []Link
	Rows                  []MatrixRow
	RowPager, ColumnPager Pager
}

// MatrixRow is the distances from one input.
type MatrixRow struct {
	Name  Link
	Cells []string
	// Nearest is the cell of the nearest other input, or -1.
	Nearest int
}
