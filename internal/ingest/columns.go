package ingest

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// role is what a column is for.
type role int

const (
	coordinateRole role = iota
	massRole
	measureRole
	labelRole
	indexRole
)

// absent stands for the column of a role that none has.
const absent = -1

func roleOf(plain string) role {
	switch {
	case isMassName(plain):
		return massRole
	case slices.Contains([]string{"measure", "measure_id", "measure id"}, plain):
		return measureRole
	case slices.Contains([]string{"label", "labels", "class"}, plain):
		return labelRole
	case slices.Contains([]string{"", "#", "index", "idx", "id", "row", "...1"}, plain), strings.HasPrefix(plain, "unnamed: 0"):
		return indexRole
	}
	return coordinateRole
}

// columnName is a column's name in the header, or else its letter.
func (s *schema) columnName(column int) string {
	if column < len(s.Header) && s.Header[column] != "" {
		return decode.Shorten(s.Header[column], 40)
	}
	letter, _ := excelize.ColumnNumberToName(column + 1) // Past a spreadsheet's width there is none.
	return cmp.Or(letter, strconv.Itoa(column+1))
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
func (r *reader) assignColumns(s *schema, sample []table.Row) error {
	s.width = max(s.width, len(shapeOf(s.Header)))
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
	roles := []struct {
		role          role
		column        *int
		option, value string
	}{
		{massRole, &s.mass, "mass_column", r.options.MassColumn},
		{measureRole, &s.measure, "measure_column", r.options.MeasureColumn},
		{labelRole, &s.label, "label_column", r.options.LabelColumn},
	}
	for _, wanted := range roles {
		var err error
		if *wanted.column = absent; isSet(wanted.value) && wanted.value != none {
			if *wanted.column, err = take(wanted.value, wanted.option); err != nil {
				return err
			}
		}
	}
	for _, wanted := range roles {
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
	if s.axes != nil {
		return nil
	}
	return r.findAxes(s, sample, taken)
}

func (r *reader) findAxes(s *schema, sample []table.Row, taken []int) error {
	for column := range s.width {
		if slices.Contains(taken, column) {
			continue
		}
		isAxis, err := r.isAxis(s, sample, column)
		if err != nil {
			return err
		}
		if isAxis {
			s.axes = append(s.axes, column)
		}
	}
	if len(s.axes) == 0 {
		return decode.Invalid("no column is left for the coordinates; name them with columns").SettledBy("columns")
	}
	r.warnOfDoubtfulAxes(s, sample)
	return r.limits.checkDimension(len(s.axes))
}

func (r *reader) isAxis(s *schema, sample []table.Row, column int) (bool, error) {
	var cells []string
	for _, row := range sample {
		if cell := row.Cell(column); cell != "" {
			cells = append(cells, cell)
		}
	}
	name := plainName(table.Row{Cells: s.Header}.Cell(column))
	isText := !slices.ContainsFunc(cells, func(cell string) bool { return numberLike.MatchString(cell) || table.IsMissing(cell) })
	isFirst := !slices.ContainsFunc(sample, func(r table.Row) bool { return !(table.Row{Cells: r.Cells[:min(column, len(r.Cells))]}).IsEmpty() })
	switch role := roleOf(name); {
	case isAxisName(name):
		return true, nil
	case len(cells) == 0:
		s.blank = append(s.blank, column)
		return false, nil
	case s.Header == nil && isText:
		return false, decode.Invalid("%s is not a number; if the column names the measures, set measure_column to %d, or else choose the coordinates with columns",
			decode.Quote(cells[0]), column).At(sample[0].Number, s.columnName(column)).SettledBy("measure_column")
	case s.Header == nil:
		return true, nil
	case name == "" && !isFirst && !isText:
		return false, decode.Invalid("this column has numbers but no name; name it, or choose the coordinates with columns").At(sample[0].Number, s.columnName(column)).SettledBy("columns")
	case role == indexRole && name != "" && !strings.HasPrefix(name, "unnamed") && s.measure == absent && !isSet(r.options.MeasureColumn) && hasRepeats(cells):
		return false, decode.Invalid("the column %s has repeats, so it could name measures or points; set measure_column to it, or to none", s.columnName(column)).SettledBy("measure_column")
	case role == indexRole, role == measureRole, role == labelRole:
		s.ignored = append(s.ignored, column)
		return false, nil
	case isText:
		s.ignored = append(s.ignored, column)
		r.warnf("In %s, the column %s holds text and was ignored. If it names measures, set measure_column.", s.name, s.columnName(column))
		return false, nil
	}
	return true, nil
}

func hasRepeats(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells)
}

func (r *reader) warnOfDoubtfulAxes(s *schema, sample []table.Row) {
	const advice = "If that is wrong, set columns, mass_column or measure_column."
	names := s.columnNames(s.axes)
	others := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return isAxisName(plainName(name)) })
	const enoughToCount = 5
	first, last := sample[0].Cell(s.axes[0]), sample[len(sample)-1].Cell(s.axes[0])
	counts := first == "0" && last == strconv.Itoa(len(sample)-1) || first == "1" && last == strconv.Itoa(len(sample))
	switch {
	case s.Header != nil && len(others) > 0 && len(others) < len(names):
		r.warnf("In %s, these columns were read as coordinates too: %s. %s", s.name, decode.List(others), advice)
	case len(names) > 1 && len(others) > 0 && len(sample) >= enoughToCount && counts && countsRows(sample, s.axes[0]):
		r.warnf("In %s, column %s counts the rows, and was read as a coordinate. %s", s.name, names[0], advice)
	case s.Header == nil && len(names) > widestCloud:
		r.warnf("Each row of %s was read as a point with %d coordinates. If the table is an image, save it as PNG or NPY.", s.name, len(names))
	case s.Header == nil && len(names) > 3 && slices.Contains([]string{".xyz", ".pts"}, strings.ToLower(path.Ext(s.name))):
		r.warnf("In %s, all %d columns were read as coordinates. If some are colours or normals, set columns to 0,1,2.", s.name, len(names))
	}
}

// describe says which columns were used for what.
func (s *schema) describe(mark table.DecimalMark) string {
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
			r.warnf("The columns %s are not named as in %s (%s), so they were matched by position.", decode.List(e.axes), entries[first].Name, decode.List(order))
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

// plainName drops the letter case and the unit of a column's name: "Mass (kg)" is "mass".
func plainName(name string) string {
	if unit := strings.IndexAny(name, "(["); unit > 0 {
		name = name[:unit]
	}
	return decode.FoldName(name)
}

func isMassName(plain string) bool {
	return slices.Contains([]string{"mass", "masses", "weight", "weights"}, plain)
}

func isAxisName(plain string) bool { return plain == "x" || plain == "y" || plain == "z" }
