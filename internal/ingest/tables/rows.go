package tables

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// group is the rows of one measure.
type group struct {
	key, label string
	clouds.Cloud
}

// collect reads the body into measures, in the order in which they first appear.
func (r *Reader) collect(s *schema, mark table.DecimalMark) ([]*group, error) {
	var groups []*group
	byKey := map[string]*group{}
	// Rows are charged to the limits in batches, since other files are read at the same time.
	const batch = 256
	var count int
	for current, err := range r.pointRows(s, func(key string) bool { return byKey[key] != nil }) {
		count++
		if err == nil && count%batch == 0 {
			err = cmp.Or(r.Reserve(batch, len(s.axes)), r.Context.Err())
		}
		if err != nil {
			return nil, err
		}
		g, err := r.groupOf(s, current, byKey)
		if err != nil {
			return nil, err
		}
		if len(byKey) > len(groups) {
			groups = append(groups, g)
		}
		if err := r.addRow(s, &g.Cloud, current, mark); err != nil {
			return nil, err
		}
	}
	if s.measured {
		for _, g := range groups {
			if err := clouds.ClipMasses(r.Session, s.name, g.Masses); err != nil {
				return nil, err
			}
		}
	}
	return groups, r.Reserve(count%batch, len(s.axes))
}

// pointRows yields the body without its footer. Rows are a footer only if no points follow them.
func (r *Reader) pointRows(s *schema, isMeasure func(name string) bool) iter.Seq2[table.Row, error] {
	return func(yield func(table.Row, error) bool) {
		var footer []table.Row
		started := false
		sumsUp := func(row table.Row) bool { return isStatistic(row, footer) && !isMeasure(firstFilled(row)) }
		for current, err := range s.body() {
			if err == nil && started && (s.isFooter(current) || sumsUp(current)) {
				footer = append(footer[:min(len(footer), table.SampleRows)], current)
				continue
			}
			for _, above := range footer {
				if !yield(above, s.checkAmongPoints(above)) {
					return
				}
			}
			footer = nil
			started = true
			if !yield(current, err) {
				return
			}
		}
		if footer != nil {
			r.WarnOf(s.name, "In %s, the rows from %d on (%s) were skipped as a total or a note.", footer[0].Number,
				decode.Quote(firstFilled(footer[0])))
		}
	}
}

func (s *schema) checkAmongPoints(row table.Row) error {
	if !s.isFooter(row) {
		return nil
	}
	return decode.Invalid("%s stands among the points, but is not one; remove the row, or start it with #",
		decode.Quote(firstFilled(row))).At(row.Number, s.firstFilledColumn(row))
}

func (r *Reader) groupOf(s *schema, current table.Row, byKey map[string]*group) (*group, error) {
	key, label := norm.NFC.String(current.Cell(s.key())), norm.NFC.String(current.Cell(s.label))
	if key == "" && s.measure != absent {
		return nil, decode.Invalid("the cell is empty; name the measure in every row").
			At(current.Number, s.columnName(s.measure))
	}
	g := byKey[key]
	if g == nil {
		takesAll := len(r.options.Take)+len(r.options.TakeLabels) == 0
		if takesAll && len(byKey) == r.Limits.Measures {
			return nil, decode.InField("take", r.Limits.CheckMeasures(len(byKey)+1))
		}
		g = &group{key: strings.Clone(key), Cloud: clouds.Cloud{Dim: len(s.axes)}}
		byKey[key] = g
	}
	if g.label == "" {
		g.label = strings.Clone(label)
	}
	if label != "" && label != g.label {
		return nil, decode.Invalid("the measure %s has the labels %s and %s; give it one, or set label_column to none",
			decode.Quote(key), decode.Quote(g.label), decode.Quote(label)).At(current.Number, s.columnName(s.label)).
			SettledBy("label_column")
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
	if naming.IsTotal(decode.FoldName(strings.TrimSuffix(first, ":"))) {
		return true
	}
	isAlone := table.Row{Cells: r.Cells[slices.Index(r.Cells, first)+1:]}.IsEmpty()
	return s.width > 1 && isAlone && strings.Contains(first, " ")
}

func startsAsNumber(cell string) bool {
	return cell == "" || strings.IndexByte("+-.0123456789", cell[0]) >= 0
}

// isStatistic reports whether a row may be an average or the like. A name that recurs is that of a measure.
func isStatistic(r table.Row, footer []table.Row) bool {
	first := firstFilled(r)
	if startsAsNumber(first) {
		return false
	}
	name := decode.FoldName(strings.TrimSuffix(first, ":"))
	return (naming.IsStatistic(name) || footer != nil && naming.IsShortStatistic(name)) &&
		!slices.ContainsFunc(footer, func(above table.Row) bool { return firstFilled(above) == first })
}

func (s *schema) checkWidth(current table.Row) error {
	for column, cell := range current.Cells {
		isStray := column >= s.width || slices.Contains(s.blank, column) && table.IsNumber(cell)
		if cell != "" && isStray {
			return decode.Invalid("%s stands outside the columns of the other rows; "+
				"give every row the same cells, or set delimiter or decimal",
				decode.Quote(cell)).At(current.Number, s.columnName(column))
		}
	}
	return nil
}

func (r *Reader) addRow(s *schema, c *clouds.Cloud, current table.Row, mark table.DecimalMark) error {
	if err := s.checkWidth(current); err != nil {
		return err
	}
	for _, column := range s.axes {
		x, err := s.number(current, column, mark)
		if err != nil {
			return err
		}
		if math.Abs(x) > r.Limits.Coordinate {
			return decode.Invalid("%s is too large: a coordinate is at most %g in magnitude; use a larger unit",
				decode.Quote(current.Cell(column)), r.Limits.Coordinate).At(current.Number, s.columnName(column))
		}
		c.Coords = append(c.Coords, x)
	}
	if s.places {
		if err := s.checkPlace(current, c.Coords[len(c.Coords)-2:]); err != nil {
			return err
		}
	}
	if s.mass == absent {
		return nil
	}
	mass, err := s.number(current, s.mass, mark)
	if err == nil && (mass < 0 && !s.measured || math.IsInf(mass, 1)) {
		err = decode.Invalid("the mass is %s; masses must be finite and not negative",
			decode.Quote(current.Cell(s.mass))).At(current.Number, s.columnName(s.mass))
	}
	c.Masses = append(c.Masses, mass)
	return err
}

func (s *schema) number(current table.Row, column int, mark table.DecimalMark) (float64, error) {
	cell := current.Cell(column)
	x, ok := table.ParseNumber(cell, mark)
	if ok {
		return x, nil
	}
	var err *model.Error
	switch {
	case cell == "":
		err = decode.Invalid("the cell is empty; give a number, or remove the row")
	case table.IsNumber(cell):
		err = decode.Invalid("%s does not have the table's decimal mark %q; write every number alike, or set decimal",
			decode.Quote(cell), string(mark)).SettledBy("decimal")
	default:
		err = decode.Invalid("%s is not a finite number; mend the cell, or choose the coordinates with columns",
			decode.Quote(cell))
	}
	return 0, err.At(current.Number, s.columnName(column))
}

func (r *Reader) groupEntries(s *schema, groups []*group, how string) ([]*session.Entry, error) {
	var titles, axes, labels []string
	if s.Header != nil {
		titles = s.columnNames(s.axes)
		for _, name := range titles {
			if plain := naming.Plain(name); naming.IsAxis(plain) {
				axes = append(axes, plain)
			} else {
				axes = append(axes, decode.FoldName(name))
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
	return r.TakeEach(s.name, len(groups), labels, func(i int, name string) (*session.Entry, error) {
		if groups[i].key != "" {
			name = decode.Part(s.name, groups[i].key)
		}
		e, err := clouds.Entry(r.Session, name, how, groups[i].Cloud)
		if err == nil {
			e.Titles, e.Axes = titles, axes
		}
		return e, decode.InFile(name, err)
	})
}

// warnOfLookalikes points out a name that may have been typed in two ways.
func (r *Reader) warnOfLookalikes(file string, groups []*group) {
	seen := map[string]string{}
	for _, g := range groups {
		plain := strings.TrimRight(decode.FoldName(norm.NFKC.String(g.key)), ".")
		if other, ok := seen[plain]; ok {
			r.Warnf("In %s, %s and %s were read as two measures. If they are one, spell it in one way.", file,
				decode.Quote(other), decode.Quote(g.key))
		}
		seen[plain] = g.key
	}
}
