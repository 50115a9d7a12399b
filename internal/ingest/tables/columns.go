package tables

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
)

// columnName is a column's name in the header, or else its letter.
func (s *schema) columnName(column int) string {
	if column < len(s.Header) && s.Header[column] != "" {
		return decode.Shorten(s.Header[column], 40)
	}
	letter, _ := excelize.ColumnNumberToName(column + 1) // Past a spreadsheet's width there is none.
	return cmp.Or(letter, strconv.Itoa(column+1))
}

func (s *schema) plainName(column int) string {
	return naming.Plain(table.Row{Cells: s.Header}.Cell(column))
}

// has reports whether a column has one of the plain names.
func (s *schema) has(names ...string) bool {
	return slices.ContainsFunc(s.Header, func(name string) bool { return slices.Contains(names, naming.Plain(name)) })
}

func (s *schema) columnNames(columns []int) []string {
	names := make([]string, len(columns))
	for k, column := range columns {
		names[k] = s.columnName(column)
	}
	return names
}

// lookUp finds the column that an option names. A name in the header goes before an index.
func (s *schema) lookUp(name, option string) (int, error) {
	for _, normal := range []func(string) string{strings.TrimSpace, decode.FoldName, naming.Plain} {
		matches := func(cell string) bool { return normal(cell) == normal(name) }
		if column := slices.IndexFunc(s.Header, matches); column >= 0 {
			return column, nil
		}
	}
	if column, err := strconv.Atoi(strings.TrimSpace(name)); err == nil && column >= 0 && column < s.width {
		return column, nil
	}
	choices := "an index from 0 to " + strconv.Itoa(s.width-1)
	if s.Header != nil {
		choices = "one of " + decode.List(s.Header) + ", or " + choices
	}
	return absent, decode.Invalid("there is no column %s; set %s to %s", decode.Quote(name), option, choices).
		SettledBy(option)
}

// assignColumns gives the columns their roles: by the options, then by their names, then by their cells.
func (r *Reader) assignColumns(s *schema, rows sample) error {
	var taken []int
	take := func(name, option string) (int, error) {
		column, err := s.lookUp(name, option)
		if err == nil && slices.Contains(taken, column) {
			err = decode.Invalid("the column %s is given two roles; change %s", s.columnName(column), option).
				SettledBy(option)
		}
		taken = append(taken, column)
		return column, err
	}
	for _, name := range r.options.Columns {
		column, err := take(name, "columns")
		if err != nil {
			return err
		}
		s.axes = append(s.axes, column)
	}
	named := []struct {
		role          naming.Role
		column        *int
		option, value string
	}{
		{naming.Mass, &s.mass, "mass_column", r.options.MassColumn},
		{naming.Measure, &s.measure, "measure_column", r.options.MeasureColumn},
		{naming.Label, &s.label, "label_column", r.options.LabelColumn},
	}
	for _, wanted := range named {
		var err error
		*wanted.column = absent
		if !model.IsSet(wanted.value) || wanted.value == model.None {
			continue
		}
		*wanted.column, err = take(wanted.value, wanted.option)
		if err != nil {
			return err
		}
	}
	for _, wanted := range named {
		for column, name := range s.Header {
			fits := naming.RoleOf(naming.Plain(name)) == wanted.role
			if model.IsSet(wanted.value) || !fits || slices.Contains(taken, column) {
				continue
			}
			if *wanted.column != absent {
				return decode.Invalid("the columns %s and %s have the same role; "+
					"set %s to one, and name the coordinates with columns",
					s.columnName(*wanted.column), s.columnName(column), wanted.option).SettledBy(wanted.option)
			}
			*wanted.column = column
			taken = append(taken, column)
		}
	}
	if s.axes == nil {
		return r.guessRoles(s, rows, taken)
	}
	if layout := r.tableLayout(s); layout != "" && layout != model.LayoutPointsMass {
		s.layout = layout
		return s.takeWholeMatrix(rows)
	}
	return nil
}

func (s *schema) describeSource(mark table.DecimalMark) string {
	text := s.Source
	if mark == table.DecimalComma {
		text += ", with decimal commas"
	}
	if s.titles > 0 {
		text += ", under " + decode.Count(s.titles, "line") + " of titles or comments"
	}
	if s.Header == nil {
		text += ", without a header"
	}
	return text
}

// describe says which columns were used for what.
func (s *schema) describe(mark table.DecimalMark) string {
	text := s.describeSource(mark)
	masses := "equal masses"
	if s.mass != absent {
		masses = "masses in " + s.columnName(s.mass)
	}
	text += "; coordinates in " + decode.List(s.columnNames(s.axes)) + "; " + masses
	if s.key() != absent {
		text += "; split by " + s.columnName(s.key())
	}
	if len(s.ignored) > 0 {
		text += "; column " + decode.List(s.columnNames(s.ignored)) + " ignored"
	}
	return text
}

// reference returns how an option can name a column: by its name where that is safe in a list, or else by its index.
func (s *schema) reference(column int) string {
	name := table.Row{Cells: s.Header}.Cell(column)
	isKeyword := !model.IsSet(name) || name == model.None
	isPlain := name == model.Printable(name) && !strings.ContainsAny(name, `,"`)
	if !isKeyword && isPlain && slices.Index(s.Header, name) == column {
		return name
	}
	return strconv.Itoa(column)
}

func (s *schema) references(columns []int) string {
	names := make([]string, len(columns))
	for k, column := range columns {
		names[k] = s.reference(column)
	}
	return strings.Join(names, ",")
}
