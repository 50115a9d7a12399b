package model

// Role is what a column is used for.
type Role string

// The roles.
const (
	AsCoordinate Role = "coordinate"
	AsMass       Role = "mass"
	AsMeasure    Role = "measure"
	AsLabel      Role = "label"
	Ignored      Role = "ignored"
)

// Preview is the top of a table, as far as it was understood.
type Preview struct {
	Name string
	// File is as in an Origin.
	File int
	// Layout is LayoutPoints where a row is a point. Only then do the columns' roles say it all.
	Layout  ArrayLayout
	Columns []PreviewColumn
}

// PreviewColumn is a column with its first cells.
type PreviewColumn struct {
	// Key names the column in an option.
	Title, Key string
	Role       Role
	Cells      []string
}
