package ingest

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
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
func (s *sheet) columnName(column int) string {
	if column < len(s.header) && s.header[column] != "" {
		return shorten(s.header[column], 40)
	}
	letter, err := excelize.ColumnNumberToName(column + 1)
	if err != nil {
		return strconv.Itoa(column + 1)
	}
	return letter
}

func (s *sheet) columnNames(columns []int) []string {
	names := make([]string, len(columns))
	for k, column := range columns {
		names[k] = s.columnName(column)
	}
	return names
}

// lookUp finds the column that an option names. A name in the header goes before an index.
func (s *sheet) lookUp(name, option string) (int, error) {
	for _, normal := range []func(string) string{strings.TrimSpace, foldName, plainName} {
		if column := slices.IndexFunc(s.header, func(cell string) bool { return normal(cell) == normal(name) }); column >= 0 {
			return column, nil
		}
	}
	if column, err := strconv.Atoi(strings.TrimSpace(name)); err == nil && column >= 0 && column < s.width {
		return column, nil
	}
	choices := "an index from 0 to " + strconv.Itoa(s.width-1)
	if s.header != nil {
		choices = "one of " + list(s.header) + ", or " + choices
	}
	return absent, wrong("there is no column %s; set %s to %s", quote(name), option, choices).settledBy(option)
}

// assignColumns gives the columns their roles: by the options, then by their names, then by their cells.
func (r *reader) assignColumns(s *sheet, sample []row) error {
	s.width = max(s.width, len(shapeOf(s.header)))
	var taken []int
	take := func(name, option string) (int, error) {
		column, err := s.lookUp(name, option)
		if err == nil && slices.Contains(taken, column) {
			err = wrong("the column %s is given two roles; change %s", s.columnName(column), option).settledBy(option)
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
		for column, name := range s.header {
			if isSet(wanted.value) || roleOf(plainName(name)) != wanted.role || slices.Contains(taken, column) {
				continue
			}
			if *wanted.column != absent {
				return wrong("the columns %s and %s have the same role; set %s to one, and name the coordinates with columns",
					s.columnName(*wanted.column), s.columnName(column), wanted.option).settledBy(wanted.option)
			}
			*wanted.column, taken = column, append(taken, column)
		}
	}
	if s.axes != nil {
		return nil
	}
	return r.findAxes(s, sample, taken)
}

func (r *reader) findAxes(s *sheet, sample []row, taken []int) error {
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
		return wrong("no column is left for the coordinates; name them with columns").settledBy("columns")
	}
	r.warnOfDoubtfulAxes(s, sample)
	return r.limits.checkDimension(len(s.axes))
}

func (r *reader) isAxis(s *sheet, sample []row, column int) (bool, error) {
	var cells []string
	for _, row := range sample {
		if cell := row.cell(column); cell != "" {
			cells = append(cells, cell)
		}
	}
	name := plainName(row{cells: s.header}.cell(column))
	isText := !slices.ContainsFunc(cells, func(cell string) bool { return numberLike.MatchString(cell) || isMissing(cell) })
	isFirst := !slices.ContainsFunc(sample, func(r row) bool { return !(row{cells: r.cells[:min(column, len(r.cells))]}).isEmpty() })
	switch role := roleOf(name); {
	case isAxisName(name):
		return true, nil
	case len(cells) == 0:
		s.blank = append(s.blank, column)
		return false, nil
	case s.header == nil && isText:
		return false, wrong("%s is not a number; if the column names the measures, set measure_column to %d, or else choose the coordinates with columns",
			quote(cells[0]), column).at(sample[0].number, s.columnName(column)).settledBy("measure_column")
	case s.header == nil:
		return true, nil
	case name == "" && !isFirst && !isText:
		return false, wrong("this column has numbers but no name; name it, or choose the coordinates with columns").at(sample[0].number, s.columnName(column)).settledBy("columns")
	case role == indexRole && name != "" && !strings.HasPrefix(name, "unnamed") && s.measure == absent && !isSet(r.options.MeasureColumn) && hasRepeats(cells):
		return false, wrong("the column %s has repeats, so it could name measures or points; set measure_column to it, or to none", s.columnName(column)).settledBy("measure_column")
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

func (r *reader) warnOfDoubtfulAxes(s *sheet, sample []row) {
	const advice = "If that is wrong, set columns, mass_column or measure_column."
	names := s.columnNames(s.axes)
	others := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return isAxisName(plainName(name)) })
	const enoughToCount = 5
	first, last := sample[0].cell(s.axes[0]), sample[len(sample)-1].cell(s.axes[0])
	counts := first == "0" && last == strconv.Itoa(len(sample)-1) || first == "1" && last == strconv.Itoa(len(sample))
	switch {
	case s.header != nil && len(others) > 0 && len(others) < len(names):
		r.warnf("In %s, these columns were read as coordinates too: %s. %s", s.name, list(others), advice)
	case len(names) > 1 && len(others) > 0 && len(sample) >= enoughToCount && counts && countsRows(sample, s.axes[0]):
		r.warnf("In %s, column %s counts the rows, and was read as a coordinate. %s", s.name, names[0], advice)
	case s.header == nil && len(names) > widestCloud:
		r.warnf("Each row of %s was read as a point with %d coordinates. If the table is an image, save it as PNG or NPY.", s.name, len(names))
	case s.header == nil && len(names) > 3 && slices.Contains([]string{".xyz", ".pts"}, strings.ToLower(path.Ext(s.name))):
		r.warnf("In %s, all %d columns were read as coordinates. If some are colours or normals, set columns to 0,1,2.", s.name, len(names))
	}
}

// describe says which columns were used for what.
func (s *sheet) describe(mark decimalMark) string {
	text := s.source
	if mark == decimalComma {
		text += ", with decimal commas"
	}
	if s.titles > 0 {
		text += ", under " + count(s.titles, "line") + " of titles or comments"
	}
	if s.header == nil {
		text += ", without a header"
	}
	masses := "equal masses"
	if s.mass != absent {
		masses = "masses in " + s.columnName(s.mass)
	}
	text += "; coordinates in " + list(s.columnNames(s.axes)) + "; " + masses
	if s.key() != absent {
		text += "; split by " + s.columnName(s.key())
	}
	if len(s.ignored) > 0 {
		text += "; column " + list(s.columnNames(s.ignored)) + " ignored"
	}
	return text
}
