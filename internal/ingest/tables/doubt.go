package tables

import (
	"path"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
)

// doubtTable warns of the likeliest other reading of a table, and reports whether it did. Its first measure is c.
func (r *Reader) doubtTable(s *schema, rows sample, c clouds.Cloud) bool {
	if r.options.Columns != nil || s.layout != "" {
		return false
	}
	var named, others []string // The coordinates x, y and z, and the rest.
	for _, column := range s.axes {
		if naming.IsAxis(s.plainName(column)) {
			named = append(named, s.columnName(column))
		} else {
			others = append(others, s.columnName(column))
		}
	}
	amount := slices.IndexFunc(s.axes, func(column int) bool {
		name := s.plainName(column)
		return naming.IsAmount(name) && (column != s.axes[0] || !naming.IsBin(name))
	})
	mayLackMass := s.mass == absent && !model.IsSet(r.options.MassColumn)
	mass := model.Remedy{Option: "mass_column", Value: s.reference(s.axes[len(s.axes)-1])}
	switch {
	case named != nil && others != nil:
		w := r.WarnOf(s.name, "In %s, these columns were read as coordinates too: %s. "+
			"If that is wrong, set columns, mass_column or measure_column.", decode.List(others)).
			Offer("Only "+decode.List(named), "columns", strings.Join(named, ","))
		if mayLackMass && (amount >= 0 || len(others) == 1) {
			isOther := func(column int) bool { return !naming.IsAxis(s.plainName(column)) }
			column := s.axes[slices.IndexFunc(s.axes, isOther)]
			if amount >= 0 {
				column = s.axes[amount]
			}
			w.Offer(s.columnName(column)+" is the mass", "mass_column", s.reference(column))
		}
	case others == nil:
		return false
	case s.mass != absent:
		return r.doubtMass(s, c)
	case c.Dim == 1 && mayLackMass && amount >= 0 && c.Holds(0, 1, clouds.IsAmount):
		r.WarnOf(s.name, "In %s, %s was read as points on a line. "+
			"If it holds masses on the bins 0, 1, …, set array_layout to histogram.", others[0]).
			Offer("Read as a histogram", "array_layout", string(model.LayoutHistogram))
	case c.Dim > 1 && len(rows) >= clouds.EnoughToTell && numbersRows(rows, s.axes[0]):
		w := r.WarnOf(s.name, "In %s, column %s counts the rows, and was read as a coordinate. "+
			"If that is wrong, set columns, mass_column or array_layout.", others[0]).
			Offer("Leave it out", "columns", s.references(s.axes[1:]))
		if c.ListsHistograms() {
			w.Offer("Read as histograms", "array_layout", string(model.LayoutHistogramColumns))
		}
	case mayLackMass && naming.IsBin(s.plainName(s.axes[0])) && c.ListsHistograms():
		clouds.DoubtHistograms(r.Session, s.name, c, mass)
	case mayLackMass && amount >= 0 && c.Dim <= 4 && c.Holds(amount, amount+1, clouds.IsAmount):
		r.WarnOf(s.name, "In %s, %s was read as a coordinate. If it holds masses, set mass_column to it.",
			others[amount]).
			Offer(others[amount]+" is the mass", "mass_column", s.reference(s.axes[amount]))
	default:
		return mayLackMass && clouds.DoubtNumbers(r.Session, s.name, c, mass) || r.doubtShape(s, rows, c)
	}
	return true
}

// doubtMass warns of a column that may hold the weight of a body, or the mass of a planet.
func (r *Reader) doubtMass(s *schema, c clouds.Cloud) bool {
	isPlace := func(column int) bool {
		return naming.IsPosition(s.plainName(column)) || naming.IsBin(s.plainName(column))
	}
	name := s.plainName(s.mass)
	isQuantity := name == "weight" || name == "mass" && s.mass < slices.Max(s.axes)
	if model.IsSet(r.options.MassColumn) || !isQuantity {
		return false
	}
	isOnIndex := s.axes[0] == 0 && naming.RoleOf(s.plainName(0)) == naming.Index
	if slices.ContainsFunc(s.axes, isPlace) || isOnIndex || clouds.SumsToOne(c.Masses) {
		return false
	}
	r.WarnOf(s.name, "In %s, %s was read as the points' masses. "+
		"If it is a coordinate like %s, set mass_column to none.", s.columnName(s.mass), s.columnName(s.axes[0])).
		Offer(s.columnName(s.mass)+" is a coordinate", "mass_column", model.None)
	return true
}

// doubtShape warns of a table that may hold pixels or colours, or whose index may hold positions.
func (r *Reader) doubtShape(s *schema, rows sample, c clouds.Cloud) bool {
	isScan := slices.Contains([]string{".xyz", ".pts"}, strings.ToLower(path.Ext(s.name)))
	isUnnamed := !slices.ContainsFunc(s.axes, func(column int) bool {
		return !naming.IsPosition(s.plainName(column)) && !naming.IsPixel(s.plainName(column))
	})
	isWide := c.Dim > clouds.MostUsualAxes
	switch {
	case isUnnamed && isWide && !model.IsSet(r.options.ArrayLayout) && c.Holds(0, c.Dim, clouds.IsAmount):
		w := r.WarnOf(s.name, "Each row of %s was read as a point with %d coordinates. "+
			"If the table is an image, or has an image or a histogram to a row, set array_layout to image, "+
			"stack or histogram.", c.Dim).
			Offer("One image", "array_layout", string(model.LayoutImage))
		if squareSide(c.Dim) > 0 || squareSide(c.Dim-1) > 0 {
			w.Offer("An image to a row", "array_layout", string(model.LayoutStack))
		}
		// An empty row is no histogram.
		points := slices.Collect(slices.Chunk(c.Coords, c.Dim))
		if !slices.ContainsFunc(points, func(row []float64) bool { return floats.Max(row) == 0 }) {
			w.Offer("A histogram to a row", "array_layout", string(model.LayoutHistogram))
		}
	case s.Header == nil && (c.Dim > 3 && isScan || c.EndsInColors()):
		r.WarnOf(s.name, "In %s, all %d columns were read as coordinates. "+
			"If some are colours or normals, set columns to 0,1,2.", c.Dim).
			Offer("Only the first three", "columns", "0,1,2")
	case slices.Contains(s.ignored, 0) && s.plainName(0) == "" && !isText(rows.cells(0)) && !rows.isWhole(0):
		r.WarnOf(s.name, "In %s, the first column has no name, and was ignored as an index. "+
			"If it holds the positions of histograms, set array_layout to histogram-columns.").
			Offer("A histogram to a column", "array_layout", string(model.LayoutHistogramColumns))
	default:
		return false
	}
	return true
}
