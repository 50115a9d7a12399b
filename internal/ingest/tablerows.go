package ingest

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// group is the rows of one measure.
type group struct {
	key, label string
	cloud
}

type grouping struct {
	all   []*group
	byKey map[string]*group
}

// collect reads the body into measures, in the order in which they first appear.
func (r *reader) collect(s *sheet, mark decimalMark) ([]*group, error) {
	groups := grouping{byKey: map[string]*group{}}
	// A footer is skipped only if no points follow it.
	var footer *row
	for current, err := range s.body() {
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return nil, err
		}
		if len(groups.all) > 0 && s.isFooter(current) {
			if footer == nil {
				footer = new(current)
			}
			continue
		}
		if footer != nil {
			return nil, wrong("%s stands among the points, but is not one; remove the row, or start it with #", quote(footer.firstFilled())).at(footer.number, s.firstFilledColumn(*footer))
		}
		g, err := r.groupOf(s, current, &groups)
		if err != nil {
			return nil, err
		}
		if err := r.addRow(s, &g.cloud, current, mark); err != nil {
			return nil, err
		}
	}
	if footer != nil {
		r.warnf("In %s, the rows from %d on (%s) were skipped as a total or a note.", s.name, footer.number, quote(footer.firstFilled()))
	}
	return groups.all, nil
}

func (r *reader) groupOf(s *sheet, current row, groups *grouping) (*group, error) {
	key, label := norm.NFC.String(current.cell(s.key())), norm.NFC.String(current.cell(s.label))
	if key == "" && s.measure != absent {
		return nil, wrong("the cell is empty; name the measure in every row").at(current.number, s.columnName(s.measure))
	}
	g := groups.byKey[key]
	if g == nil {
		if len(r.options.Take)+len(r.options.TakeLabels) == 0 && len(groups.all) == r.limits.Measures {
			return nil, inField("take", r.limits.checkMeasures(len(groups.all)+1))
		}
		g = &group{key: strings.Clone(key), cloud: cloud{dim: len(s.axes)}}
		groups.byKey[key], groups.all = g, append(groups.all, g)
	}
	if g.label == "" {
		g.label = strings.Clone(label)
	}
	if label != "" && label != g.label {
		return nil, wrong("the measure %s has the labels %s and %s; give it one, or set label_column to none",
			quote(key), quote(g.label), quote(label)).at(current.number, s.columnName(s.label)).settledBy("label_column")
	}
	return g, nil
}

func (r row) firstFilled() string { return cmp.Or(r.cells...) }

func (s *sheet) firstFilledColumn(r row) string {
	return s.columnName(slices.Index(r.cells, r.firstFilled()))
}

// isFooter reports whether a row is a total, or a note of several words.
func (s *sheet) isFooter(r row) bool {
	first := r.firstFilled()
	if _, isPoint := parsePlain(first, decimalPoint); isPoint || first == "" {
		return false
	}
	if slices.Contains([]string{"total", "totals", "grand total", "sum"}, foldName(strings.TrimSuffix(first, ":"))) {
		return true
	}
	isAlone := row{cells: r.cells[slices.Index(r.cells, first)+1:]}.isEmpty()
	return s.width > 1 && isAlone && strings.Contains(first, " ") && !strings.ContainsAny(first[:1], "+-.0123456789")
}

func (r *reader) addRow(s *sheet, c *cloud, current row, mark decimalMark) error {
	for column, cell := range current.cells {
		if cell != "" && (column >= s.width || slices.Contains(s.blank, column) && isNumber(cell)) {
			return wrong("%s stands outside the columns of the other rows; give every row the same cells, or set delimiter or decimal",
				quote(cell)).at(current.number, s.columnName(column))
		}
	}
	if err := r.reserve(1, c.dim); err != nil {
		return err
	}
	for _, column := range s.axes {
		x, err := s.number(current, column, mark)
		if err != nil {
			return err
		}
		if math.Abs(x) > r.limits.Coordinate {
			return wrong("%s is too large: a coordinate is at most %g in magnitude; use a larger unit",
				quote(current.cell(column)), r.limits.Coordinate).at(current.number, s.columnName(column))
		}
		c.coords = append(c.coords, x)
	}
	if s.mass == absent {
		return nil
	}
	mass, err := s.number(current, s.mass, mark)
	if err == nil && (mass < 0 || math.IsInf(mass, 1)) {
		err = wrong("the mass is %s; masses must be finite and not negative", quote(current.cell(s.mass))).at(current.number, s.columnName(s.mass))
	}
	c.masses = append(c.masses, mass)
	return err
}

func (s *sheet) number(current row, column int, mark decimalMark) (float64, error) {
	cell := current.cell(column)
	x, ok := parseNumber(cell, mark)
	if ok {
		return x, nil
	}
	var err *Error
	switch {
	case cell == "":
		err = wrong("the cell is empty; give a number, or remove the row")
	case isNumber(cell):
		err = wrong("%s does not have the table's decimal mark %q; write every number alike, or set decimal", quote(cell), string(mark)).settledBy("decimal")
	default:
		err = wrong("%s is not a finite number; mend the cell, or choose the coordinates with columns", quote(cell))
	}
	return 0, err.at(current.number, s.columnName(column))
}

func (r *reader) groupEntries(s *sheet, groups []*group, how string) ([]*entry, error) {
	var axes, labels []string
	if s.header != nil {
		for _, name := range s.columnNames(s.axes) {
			if axes = append(axes, foldName(name)); isAxisName(plainName(name)) {
				axes[len(axes)-1] = plainName(name)
			}
		}
	}
	if s.label != absent {
		for _, g := range groups {
			labels = append(labels, g.label)
		}
	}
	r.warnOfLookalikes(s.name, groups)
	return r.takeEach(s.name, len(groups), labels, func(i int, name string) (*entry, error) {
		if groups[i].key != "" {
			name = part(s.name, groups[i].key)
		}
		e, err := r.cloudEntry(name, how, groups[i].cloud)
		if err != nil {
			return nil, inFile(name, err)
		}
		e.axes = axes
		return e, nil
	})
}

// warnOfLookalikes points out a name that may have been typed in two ways.
func (r *reader) warnOfLookalikes(file string, groups []*group) {
	seen := map[string]string{}
	for _, g := range groups {
		plain := strings.TrimRight(foldName(norm.NFKC.String(g.key)), ".")
		if other, ok := seen[plain]; ok {
			r.warnf("In %s, %s and %s were read as two measures. If they are one, spell it in one way.", file, quote(other), quote(g.key))
		}
		seen[plain] = g.key
	}
}
