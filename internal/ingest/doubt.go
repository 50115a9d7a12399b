package ingest

import (
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// This file warns of readings that were kept, though the numbers suggest another.

// enoughToTell is how many rows it takes to show a pattern that is no accident.
const enoughToTell = 5

func (c cloud) len() int { return len(c.coords) / c.dim }

func (c cloud) column(axis int) []float64 {
	values := make([]float64, c.len())
	for j := range values {
		values[j] = c.coords[j*c.dim+axis]
	}
	return values
}

// holds reports whether the coordinates from one axis to before another all pass a test.
func (c cloud) holds(from, to int, test func(float64) bool) bool {
	for point := range slices.Chunk(c.coords, c.dim) {
		for _, x := range point[from:to] {
			if !test(x) {
				return false
			}
		}
	}
	return true
}

func isAmount(x float64) bool { return x >= 0 }

// sumsToOne allows for numbers that were rounded to a few digits.
func sumsToOne(values []float64) bool {
	return len(values) > 1 && !slices.ContainsFunc(values, isNegative) && math.Abs(floats.Sum(values)-1) < 1e-4
}

// listsHistograms reports whether the first coordinate only rises or only falls, and the others are amounts: what
// is negative in them is a small part, as noise about a baseline is.
func (c cloud) listsHistograms() bool {
	const mostNoise = 0.1
	if c.dim < 2 || c.masses != nil || c.len() < 2 {
		return false
	}
	rises := c.coords[c.dim] > c.coords[0]
	for at := c.dim; at < len(c.coords); at += c.dim {
		if step := c.coords[at] - c.coords[at-c.dim]; step == 0 || step > 0 != rises {
			return false
		}
	}
	for axis := 1; axis < c.dim; axis++ {
		var t tally
		if t.clip(c.column(axis)); t.below >= mostNoise*t.above {
			return false
		}
	}
	return true
}

// endsInColors tells a scan's x, y and z, followed by colours of a byte each or by normals.
func (c cloud) endsInColors() bool {
	isWhole := func(x float64) bool { return !hasFraction(x) }
	isByte := func(x float64) bool { return 0 <= x && x <= 255 && isWhole(x) }
	if !slices.Contains([]int{6, 7, 9}, c.dim) || c.holds(0, 3, isWhole) {
		return false
	}
	for point := range slices.Chunk(c.coords, c.dim) {
		if last := point[c.dim-3:]; math.Abs(floats.Dot(last, last)-1) > 1e-2 {
			return c.holds(c.dim-3, c.dim, isByte)
		}
	}
	return true
}

// doubtNumbers warns of a cloud whose columns have no telling names, and reports whether it did. Mass is the remedy
// that takes the second of two columns for masses.
func (r *reader) doubtNumbers(file string, c cloud, mass Remedy) bool {
	switch {
	case c.masses != nil || isSet(r.options.ArrayLayout):
		return false
	case c.dim == 1 && sumsToOne(c.coords):
		r.warnOf(file, "The numbers in %s sum to 1, and were read as points on a line. If they are masses on the bins 0, 1, …, set array_layout to histogram.").
			offer("Read as a histogram", "array_layout", string(LayoutHistogram))
	case c.len() >= enoughToTell && c.listsHistograms():
		r.doubtHistograms(file, c, mass)
	case c.dim >= enoughToTell && sumsToOne(c.coords[:c.dim]) && sumsToOne(c.coords[len(c.coords)-c.dim:]):
		r.warnOf(file, "The rows of %s sum to 1, and were read as points. If each is a histogram, set array_layout to histogram.").
			offer("A histogram to a row", "array_layout", string(LayoutHistogram))
	default:
		return false
	}
	return true
}

func (r *reader) doubtHistograms(file string, c cloud, mass Remedy) {
	if c.dim == 2 && c.holds(1, 2, isAmount) {
		r.warnOf(file, "The two columns of %s were read as points in a plane, but the first is in order, as in a histogram or a spectrum. If the second holds masses, set %s to %s.",
			mass.Option, mass.Value).offer("Read as a histogram", mass.Option, mass.Value)
		return
	}
	r.warnOf(file, "The rows of %s were read as points, but the first column is in order. If each other one holds a histogram or a spectrum, set array_layout to histogram-columns.").
		offer("A histogram to a column", "array_layout", string(LayoutHistogramColumns))
}

// doubtTable warns of the likeliest other reading of a table, of which c is the first measure. It reports whether it did.
func (r *reader) doubtTable(s *schema, rows sample, c cloud) bool {
	if r.options.Columns != nil || s.layout != "" {
		return false
	}
	var named, others []string
	for _, column := range s.axes {
		if isAxisName(s.plainName(column)) {
			named = append(named, s.columnName(column))
		} else {
			others = append(others, s.columnName(column))
		}
	}
	amount := slices.IndexFunc(s.axes, func(column int) bool {
		name := s.plainName(column)
		return isAmountName(name) && (column != s.axes[0] || !isBinName(name))
	})
	mayLackMass := s.mass == absent && !isSet(r.options.MassColumn)
	mass := Remedy{Option: "mass_column", Value: s.reference(s.axes[len(s.axes)-1])}
	switch {
	case named != nil && others != nil:
		w := r.warnOf(s.name, "In %s, these columns were read as coordinates too: %s. If that is wrong, set columns, mass_column or measure_column.", decode.List(others)).
			offer("Only "+decode.List(named), "columns", strings.Join(named, ","))
		if mayLackMass && (amount >= 0 || len(others) == 1) {
			column := s.axes[slices.IndexFunc(s.axes, func(column int) bool { return !isAxisName(s.plainName(column)) })]
			if amount >= 0 {
				column = s.axes[amount]
			}
			w.offer(s.columnName(column)+" is the mass", "mass_column", s.reference(column))
		}
	case others == nil:
		return false
	case s.mass != absent:
		return r.doubtMass(s, c)
	case c.dim == 1 && mayLackMass && amount >= 0 && c.holds(0, 1, isAmount):
		r.warnOf(s.name, "In %s, %s was read as points on a line. If it holds masses on the bins 0, 1, …, set array_layout to histogram.", others[0]).
			offer("Read as a histogram", "array_layout", string(LayoutHistogram))
	case c.dim > 1 && len(rows) >= enoughToTell && numbersRows(rows, s.axes[0]):
		w := r.warnOf(s.name, "In %s, column %s counts the rows, and was read as a coordinate. If that is wrong, set columns, mass_column or array_layout.", others[0]).
			offer("Leave it out", "columns", s.references(s.axes[1:]))
		if c.listsHistograms() {
			w.offer("Read as histograms", "array_layout", string(LayoutHistogramColumns))
		}
	case mayLackMass && isBinName(s.plainName(s.axes[0])) && c.listsHistograms():
		r.doubtHistograms(s.name, c, mass)
	case mayLackMass && amount >= 0 && c.dim <= 4 && c.holds(amount, amount+1, isAmount):
		r.warnOf(s.name, "In %s, %s was read as a coordinate. If it holds masses, set mass_column to it.", others[amount]).
			offer(others[amount]+" is the mass", "mass_column", s.reference(s.axes[amount]))
	default:
		return mayLackMass && r.doubtNumbers(s.name, c, mass) || r.doubtShape(s, rows, c)
	}
	return true
}

// doubtMass warns of a column that may hold the weight of a body, or the mass of a planet.
func (r *reader) doubtMass(s *schema, c cloud) bool {
	isPlace := func(column int) bool { return isPlaceName(s.plainName(column)) || isBinName(s.plainName(column)) }
	name := s.plainName(s.mass)
	isQuantity := name == "weight" || name == "mass" && s.mass < slices.Max(s.axes)
	if isSet(r.options.MassColumn) || !isQuantity || slices.ContainsFunc(s.axes, isPlace) || s.axes[0] == 0 && roleOf(s.plainName(0)) == indexRole || sumsToOne(c.masses) {
		return false
	}
	r.warnOf(s.name, "In %s, %s was read as the points' masses. If it is a coordinate like %s, set mass_column to none.", s.columnName(s.mass), s.columnName(s.axes[0])).
		offer(s.columnName(s.mass)+" is a coordinate", "mass_column", none)
	return true
}

// doubtShape warns of a table that may hold pixels or colours, or whose index may hold positions.
func (r *reader) doubtShape(s *schema, rows sample, c cloud) bool {
	isScan := slices.Contains([]string{".xyz", ".pts"}, strings.ToLower(path.Ext(s.name)))
	isUnnamed := !slices.ContainsFunc(s.axes, func(column int) bool { return !isPlaceName(s.plainName(column)) && !isPixelName(s.plainName(column)) })
	switch {
	case isUnnamed && c.dim > widestCloud && !isSet(r.options.ArrayLayout) && c.holds(0, c.dim, isAmount):
		w := r.warnOf(s.name, "Each row of %s was read as a point with %d coordinates. If the table is an image, or has an image or a histogram to a row, set array_layout to image, stack or histogram.", c.dim).
			offer("One image", "array_layout", string(LayoutImage))
		if squareSide(c.dim) > 0 || squareSide(c.dim-1) > 0 {
			w.offer("An image to a row", "array_layout", string(LayoutStack))
		}
		// An empty row is no histogram.
		if !slices.ContainsFunc(slices.Collect(slices.Chunk(c.coords, c.dim)), func(row []float64) bool { return floats.Max(row) == 0 }) {
			w.offer("A histogram to a row", "array_layout", string(LayoutHistogram))
		}
	case s.Header == nil && (c.dim > 3 && isScan || c.endsInColors()):
		r.warnOf(s.name, "In %s, all %d columns were read as coordinates. If some are colours or normals, set columns to 0,1,2.", c.dim).
			offer("Only the first three", "columns", "0,1,2")
	case slices.Contains(s.ignored, 0) && s.plainName(0) == "" && !isText(rows.cells(0)) && !rows.isWhole(0):
		r.warnOf(s.name, "In %s, the first column has no name, and was ignored as an index. If it holds the positions of histograms, set array_layout to histogram-columns.").
			offer("A histogram to a column", "array_layout", string(LayoutHistogramColumns))
	default:
		return false
	}
	return true
}

// reference is how an option names a column. Commas separate the items of a list.
func (s *schema) reference(column int) string {
	name := table.Row{Cells: s.Header}.Cell(column)
	if isSet(name) && name != none && name == printable(name) && !strings.ContainsAny(name, `,"`) && slices.Index(s.Header, name) == column {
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

// warnOfSpreads points out columns that the cost all but ignores: their variance, over all the inputs, is less than a
// ten-thousandth of another's.
func (r *reader) warnOfSpreads(entries []*entry) {
	const ratio = 100
	dim := entries[0].Measure.Dim
	if dim < 2 || r.options.ScaleFree || slices.ContainsFunc(entries, func(e *entry) bool { return !e.plainColumns }) {
		return
	}
	origin, means, spreads := entries[0].Measure.Point(0), make([]float64, dim), make([]float64, dim)
	var atoms int
	for _, e := range entries {
		atoms += e.Measure.Len()
		for j, mass := range e.Measure.Masses {
			for axis, x := range e.Measure.Point(j) {
				x -= origin[axis]
				means[axis] += mass * x
				spreads[axis] += mass * x * x
			}
		}
	}
	for axis, mean := range means {
		n := float64(len(entries))
		spreads[axis] = math.Sqrt(max(0, spreads[axis]/n-mean*mean/(n*n)))
	}
	name := func(axis int) string {
		if axis < len(r.axes) {
			return r.axes[axis]
		}
		return "column " + strconv.Itoa(axis)
	}
	widest := floats.MaxIdx(spreads)
	var narrow []string
	for axis, spread := range spreads {
		if spread > 0 && ratio*spread < spreads[widest] {
			narrow = append(narrow, name(axis))
		}
	}
	if narrow != nil && atoms > 2 {
		r.warnf("The spread of %s is over %d times that of %s, which the cost therefore all but ignores. To let every column count alike, set standardize.",
			name(widest), ratio, decode.List(narrow)).offer("Standardize", "standardize", "true")
	}
}

// warnOfScales points out points that lie far outside the unit square or cube, beside images or volumes that fill it.
func (r *reader) warnOfScales(entries []*entry) {
	fillsUnit := func(e *entry) bool { return e.Canvas != nil || e.Volume != nil && !e.Volume.NIfTI }
	first := slices.IndexFunc(entries, fillsUnit)
	if first < 0 {
		return
	}
	for _, e := range entries {
		if e.Canvas == nil && e.Volume == nil && slices.ContainsFunc(e.Measure.Coords, func(x float64) bool { return x < -0.5 || x > 1.5 }) {
			r.warnOf(e.Name, "The points of %s are on another scale than %s, whose coordinates run from 0 to 1. If they count pixels, add ½ and divide by the longer side.", entries[first].Name)
		}
	}
}
