package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// schema is a table whose form has been found.
type schema struct {
	table.Table
	name string
	// start is the number of the first row of points, and titles counts the rows above it that are no header.
	start, titles int
	width         int

	// commented marks a header that stood in a comment.
	commented bool
	// layout is empty where a row is a point.
	layout ArrayLayout
	roles
	// places says that the axes are a latitude and a longitude.
	places bool
}

func (r *reader) readTable(name string, t table.Table) ([]*entry, error) {
	s := &schema{Table: t, name: name, roles: roles{mass: absent, measure: absent, label: absent}}
	top, err := table.FirstRows(t.Rows)
	if err != nil {
		return nil, err
	}
	// Rows that only look like comments count towards the table's form.
	if first := slices.IndexFunc(top, func(r table.Row) bool { return !r.Comment }); first >= 0 {
		for i := first + 1; i < len(top); i++ {
			top[i].Comment = s.isComment(top[i], top[first].Cells)
		}
	}
	if err := r.findHeader(s, top); err != nil {
		return nil, err
	}
	rows, err := table.FirstRows(s.body())
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errNoNumbers()
	}
	s.width = max(s.width, len(shapeOf(s.Header)))
	defer r.preview(s, rows)
	if err := r.assignColumns(s, rows); err != nil {
		return nil, err
	}
	header := fmt.Sprintf("%d %q", s.width, s.Header)
	if like := r.agreed[header]; like != nil && like.compare(s.roles) != 0 {
		s.roles = like.roles
		r.warnOf(name, "The columns of %s were given the roles that they have in %s, which has the same header. To choose them, set columns.", like.file)
	}
	r.findBins(s, rows)
	if err := r.findPlaces(s); err != nil {
		return nil, err
	}
	mark, err := r.findDecimalMark(s)
	if err != nil {
		return nil, err
	}
	if s.layout != "" {
		return r.readMatrix(s, mark)
	}
	if len(s.axes) > r.limits.Dimension {
		return nil, r.limits.checkDimension(len(s.axes))
	}
	groups, err := r.collect(s, mark)
	if err != nil {
		return nil, err
	}
	doubted := s.places || r.doubtTable(s, rows, groups[0].cloud)
	entries, err := r.groupEntries(s, groups, s.describe(mark))
	kind := &tableKind{header, name, s.roles}
	for _, e := range entries {
		if e.commented, e.plainColumns = s.commented, !doubted; s.Header != nil {
			e.table = kind
		}
	}
	return entries, err
}

// body yields the rows of points: no comments, and no repeats of the header, which joined files have.
func (s *schema) body() iter.Seq2[table.Row, error] {
	repeatsHeader := func(r table.Row) bool {
		return s.Header != nil && slices.EqualFunc(r.Cells, s.Header, strings.EqualFold) && strings.Contains(shapeOf(r.Cells), textCell)
	}
	return func(yield func(table.Row, error) bool) {
		for current, err := range s.Rows {
			if err == nil && (current.Number < s.start || s.isComment(current, s.Header) || repeatsHeader(current)) {
				continue
			}
			if !yield(current, err) {
				return
			}
		}
	}
}

// isComment tells a comment from a row of a measure that is named as in "#1".
func (s *schema) isComment(r table.Row, header []string) bool {
	if !r.Comment || len(header) == 0 {
		return r.Comment
	}
	role := roleOf(plainName(header[0]))
	namesRows := role == measureRole || role == labelRole || s.measure == 0 || s.label == 0
	isName := len(r.Cells[0]) > 1 && r.Cells[0][0] == '#' && r.Cells[0][1] != ' '
	return !namesRows || !isName || len(r.Cells) != len(header) || !slices.ContainsFunc(r.Cells[1:], table.IsNumber)
}

// key is the column that splits the table into measures.
func (s *schema) key() int {
	if s.measure == absent {
		return s.label
	}
	return s.measure
}

func (s *schema) numeric() []int {
	if s.mass == absent {
		return s.axes
	}
	return append(slices.Clip(s.axes), s.mass)
}

func (s *schema) anyCell(columns []int, holds func(string) bool) bool {
	for current, err := range s.body() {
		if err == nil && slices.ContainsFunc(columns, func(column int) bool { return holds(current.Cell(column)) }) {
			return true
		}
	}
	return false
}

// readWorkbook reads each visible sheet that has numbers as a table.
func (r *reader) readWorkbook(doc document) (entries []*entry, err error) {
	book, err := table.OpenWorkbook(doc.data, r.limits.UnpackedBytes)
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, book.Close()) }()

	sheets := slices.DeleteFunc(book.GetSheetList(), func(sheet string) bool {
		if isSet(r.options.Sheet) {
			return !strings.EqualFold(sheet, r.options.Sheet)
		}
		return !book.Shows(sheet)
	})
	if len(sheets) == 0 && isSet(r.options.Sheet) {
		return nil, decode.Invalid("there is no sheet %s; set sheet to one of %s", decode.Quote(r.options.Sheet), decode.List(book.GetSheetList())).SettledBy("sheet")
	}
	for _, sheet := range sheets {
		name := doc.name
		if len(sheets) > 1 {
			name = decode.Part(name, sheet)
		}
		t, err := book.Sheet(sheet)
		if err != nil {
			return nil, decode.InFile(name, err)
		}
		found, err := r.readTable(name, t)
		if e, ok := errors.AsType[*Error](err); ok && e.Reason == noNumbersReason {
			r.warnf("%s has no numbers, and was skipped.", name)
			continue
		}
		if err != nil {
			return nil, decode.InFile(name, err)
		}
		entries = append(entries, found...)
	}
	if len(entries) == 0 {
		return nil, errNoNumbers()
	}
	return entries, nil
}

// group is the rows of one measure.
type group struct {
	key, label string
	cloud
}

// collect reads the body into measures, in the order in which they first appear.
func (r *reader) collect(s *schema, mark table.DecimalMark) ([]*group, error) {
	var groups []*group
	byKey := map[string]*group{}
	// Rows are charged to the limits in batches, since other files are read at the same time.
	const batch = 256
	var count int
	add := func(current table.Row) error {
		g, err := r.groupOf(s, current, byKey)
		if err != nil {
			return err
		}
		if len(byKey) > len(groups) {
			groups = append(groups, g)
		}
		if count++; count%batch == 0 {
			err = cmp.Or(r.reserve(batch, len(s.axes)), r.ctx.Err())
		}
		return cmp.Or(err, r.addRow(s, &g.cloud, current, mark))
	}
	// A footer is skipped only if no points follow it.
	var footer []table.Row
	for current, err := range s.body() {
		if err != nil {
			return nil, err
		}
		if len(groups) > 0 && (s.isFooter(current) || s.isStatistic(current, footer, byKey)) {
			if len(footer) < table.SampleRows {
				footer = append(footer, current)
			}
			continue
		}
		for _, above := range footer {
			if s.isFooter(above) {
				return nil, decode.Invalid("%s stands among the points, but is not one; remove the row, or start it with #", decode.Quote(firstFilled(above))).At(above.Number, s.firstFilledColumn(above))
			}
			if err := add(above); err != nil {
				return nil, err
			}
		}
		if footer, err = nil, add(current); err != nil {
			return nil, err
		}
	}
	if footer != nil {
		r.warnOf(s.name, "In %s, the rows from %d on (%s) were skipped as a total or a note.", footer[0].Number, decode.Quote(firstFilled(footer[0])))
	}
	for _, g := range groups {
		if !s.measured {
			break
		}
		if err := r.clipMasses(s.name, g.masses); err != nil {
			return nil, err
		}
	}
	return groups, r.reserve(count%batch, len(s.axes))
}

func (r *reader) groupOf(s *schema, current table.Row, byKey map[string]*group) (*group, error) {
	key, label := norm.NFC.String(current.Cell(s.key())), norm.NFC.String(current.Cell(s.label))
	if key == "" && s.measure != absent {
		return nil, decode.Invalid("the cell is empty; name the measure in every row").At(current.Number, s.columnName(s.measure))
	}
	g := byKey[key]
	if g == nil {
		if len(r.options.Take)+len(r.options.TakeLabels) == 0 && len(byKey) == r.limits.Measures {
			return nil, decode.InField("take", r.limits.checkMeasures(len(byKey)+1))
		}
		g = &group{key: strings.Clone(key), cloud: cloud{dim: len(s.axes)}}
		byKey[key] = g
	}
	if g.label == "" {
		g.label = strings.Clone(label)
	}
	if label != "" && label != g.label {
		return nil, decode.Invalid("the measure %s has the labels %s and %s; give it one, or set label_column to none",
			decode.Quote(key), decode.Quote(g.label), decode.Quote(label)).At(current.Number, s.columnName(s.label)).SettledBy("label_column")
	}
	return g, nil
}

func firstFilled(r table.Row) string { return cmp.Or(r.Cells...) }

func (s *schema) firstFilledColumn(r table.Row) string {
	return s.columnName(slices.Index(r.Cells, firstFilled(r)))
}

// isFooter reports whether a row is a total, or a note of several words.
func (s *schema) isFooter(r table.Row) bool {
	first := firstFilled(r)
	if startsAsNumber(first) {
		return false
	}
	if isTotalName(decode.FoldName(strings.TrimSuffix(first, ":"))) {
		return true
	}
	isAlone := table.Row{Cells: r.Cells[slices.Index(r.Cells, first)+1:]}.IsEmpty()
	return s.width > 1 && isAlone && strings.Contains(first, " ")
}

func startsAsNumber(cell string) bool {
	return cell == "" || strings.IndexByte("+-.0123456789", cell[0]) >= 0
}

// isStatistic reports whether a row may be an average or the like. A name that recurs is that of a measure.
func (s *schema) isStatistic(r table.Row, footer []table.Row, groups map[string]*group) bool {
	first := firstFilled(r)
	return !startsAsNumber(first) && groups[first] == nil && isStatisticName(decode.FoldName(strings.TrimSuffix(first, ":"))) &&
		!slices.ContainsFunc(footer, func(above table.Row) bool { return firstFilled(above) == first })
}

func (s *schema) checkWidth(current table.Row) error {
	for column, cell := range current.Cells {
		if cell != "" && (column >= s.width || slices.Contains(s.blank, column) && table.IsNumber(cell)) {
			return decode.Invalid("%s stands outside the columns of the other rows; give every row the same cells, or set delimiter or decimal",
				decode.Quote(cell)).At(current.Number, s.columnName(column))
		}
	}
	return nil
}

func (r *reader) addRow(s *schema, c *cloud, current table.Row, mark table.DecimalMark) error {
	if err := s.checkWidth(current); err != nil {
		return err
	}
	for _, column := range s.axes {
		x, err := s.number(current, column, mark)
		if err != nil {
			return err
		}
		if math.Abs(x) > r.limits.Coordinate {
			return decode.Invalid("%s is too large: a coordinate is at most %g in magnitude; use a larger unit",
				decode.Quote(current.Cell(column)), r.limits.Coordinate).At(current.Number, s.columnName(column))
		}
		c.coords = append(c.coords, x)
	}
	if s.places {
		if err := s.checkPlace(current, c.coords[len(c.coords)-2:]); err != nil {
			return err
		}
	}
	if s.mass == absent {
		return nil
	}
	mass, err := s.number(current, s.mass, mark)
	if err == nil && (mass < 0 && !s.measured || math.IsInf(mass, 1)) {
		err = decode.Invalid("the mass is %s; masses must be finite and not negative", decode.Quote(current.Cell(s.mass))).At(current.Number, s.columnName(s.mass))
	}
	c.masses = append(c.masses, mass)
	return err
}

func (s *schema) number(current table.Row, column int, mark table.DecimalMark) (float64, error) {
	cell := current.Cell(column)
	x, ok := table.ParseNumber(cell, mark)
	if ok {
		return x, nil
	}
	var err *Error
	switch {
	case cell == "":
		err = decode.Invalid("the cell is empty; give a number, or remove the row")
	case table.IsNumber(cell):
		err = decode.Invalid("%s does not have the table's decimal mark %q; write every number alike, or set decimal", decode.Quote(cell), string(mark)).SettledBy("decimal")
	default:
		err = decode.Invalid("%s is not a finite number; mend the cell, or choose the coordinates with columns", decode.Quote(cell))
	}
	return 0, err.At(current.Number, s.columnName(column))
}

func (r *reader) groupEntries(s *schema, groups []*group, how string) ([]*entry, error) {
	var titles, axes, labels []string
	if s.Header != nil {
		titles = s.columnNames(s.axes)
		for _, name := range titles {
			if axes = append(axes, decode.FoldName(name)); isAxisName(plainName(name)) {
				axes[len(axes)-1] = plainName(name)
			}
		}
	}
	if s.places && s.Header != nil {
		axes = placeAxes
	}
	if s.label != absent {
		for _, g := range groups {
			labels = append(labels, g.label)
		}
	}
	r.warnOfLookalikes(s.name, groups)
	return r.takeEach(s.name, len(groups), labels, func(i int, name string) (*entry, error) {
		if groups[i].key != "" {
			name = decode.Part(s.name, groups[i].key)
		}
		e, err := r.cloudEntry(name, how, groups[i].cloud)
		if err == nil {
			e.titles, e.axes = titles, axes
		}
		return e, decode.InFile(name, err)
	})
}

// warnOfLookalikes points out a name that may have been typed in two ways.
func (r *reader) warnOfLookalikes(file string, groups []*group) {
	seen := map[string]string{}
	for _, g := range groups {
		plain := strings.TrimRight(decode.FoldName(norm.NFKC.String(g.key)), ".")
		if other, ok := seen[plain]; ok {
			r.warnf("In %s, %s and %s were read as two measures. If they are one, spell it in one way.", file, decode.Quote(other), decode.Quote(g.key))
		}
		seen[plain] = g.key
	}
}
