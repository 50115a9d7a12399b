package ingest

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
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
	return plainName(table.Row{Cells: s.Header}.Cell(column))
}

// has reports whether a column has one of the plain names.
func (s *schema) has(names ...string) bool {
	return slices.ContainsFunc(s.Header, func(name string) bool { return slices.Contains(names, plainName(name)) })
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
	for _, normal := range []func(string) string{strings.TrimSpace, decode.FoldName, plainName} {
		if column := slices.IndexFunc(s.Header, func(cell string) bool { return normal(cell) == normal(name) }); column >= 0 {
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
	return absent, decode.Invalid("there is no column %s; set %s to %s", decode.Quote(name), option, choices).SettledBy(option)
}

// assignColumns gives the columns their roles: by the options, then by their names, then by their cells.
func (r *reader) assignColumns(s *schema, rows sample) error {
	var taken []int
	take := func(name, option string) (int, error) {
		column, err := s.lookUp(name, option)
		if err == nil && slices.Contains(taken, column) {
			err = decode.Invalid("the column %s is given two roles; change %s", s.columnName(column), option).SettledBy(option)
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
		role          role
		column        *int
		option, value string
	}{
		{massRole, &s.mass, "mass_column", r.options.MassColumn},
		{measureRole, &s.measure, "measure_column", r.options.MeasureColumn},
		{labelRole, &s.label, "label_column", r.options.LabelColumn},
	}
	for _, wanted := range named {
		var err error
		if *wanted.column = absent; isSet(wanted.value) && wanted.value != none {
			if *wanted.column, err = take(wanted.value, wanted.option); err != nil {
				return err
			}
		}
	}
	for _, wanted := range named {
		for column, name := range s.Header {
			if isSet(wanted.value) || roleOf(plainName(name)) != wanted.role || slices.Contains(taken, column) {
				continue
			}
			if *wanted.column != absent {
				return decode.Invalid("the columns %s and %s have the same role; set %s to one, and name the coordinates with columns",
					s.columnName(*wanted.column), s.columnName(column), wanted.option).SettledBy(wanted.option)
			}
			*wanted.column, taken = column, append(taken, column)
		}
	}
	if s.axes == nil {
		return r.guessRoles(s, rows, taken)
	}
	if layout := r.tableLayout(s); layout != "" && layout != LayoutPointsMass {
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
	text, masses := s.describeSource(mark), "equal masses"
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

// matchAxes gives coordinates of the same name the same place in every measure: x, y, z if those are the names,
// and otherwise the order of the first measure that has names.
func (r *reader) matchAxes(entries []*entry) {
	first := slices.IndexFunc(entries, func(e *entry) bool { return e.axes != nil })
	if first < 0 {
		return
	}
	order := entries[first].axes
	xyz := []string{"x", "y", "z"}[:min(3, len(order))]
	if len(r.options.Columns) == 0 && placesOf(xyz, order) != nil {
		order = xyz
	}
	titles := entries[first].titles
	if places := placesOf(order, entries[first].axes); places != nil {
		titles = decode.Pick(titles, places)
	}
	for _, title := range titles {
		r.axes = append(r.axes, printable(title))
	}
	for _, e := range entries {
		if e.axes == nil || slices.Equal(e.axes, order) {
			continue
		}
		places := placesOf(order, e.axes)
		if places == nil {
			if !e.commented && !entries[first].commented && len(order) > 1 {
				r.warnf("The columns %s are not named as in %s (%s), so they were matched by position.", decode.List(e.axes), entries[first].Name, decode.List(order))
			}
			continue
		}
		for point := range slices.Chunk(e.Measure.Coords, len(order)) {
			copy(point, decode.Pick(point, places))
		}
		e.Reading += " Its coordinates were put in the order " + decode.List(order) + "."
	}
}

// placesOf returns where each of wanted stands in names, or nil unless they are the same distinct names.
func placesOf(wanted, names []string) (places []int) {
	for _, name := range wanted {
		place := slices.Index(names, name)
		if place < 0 || slices.Contains(places, place) || len(wanted) != len(names) {
			return nil
		}
		places = append(places, place)
	}
	return places
}
