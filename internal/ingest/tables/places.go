package tables

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
)

// placeAxes are the names by which the places of different tables are matched.
var placeAxes = []string{"latitude", "longitude"}

// findPlaces makes a table's coordinates its latitude and then its longitude, if the cost is geographic. Under any
// other cost it only points such columns out.
func (r *Reader) findPlaces(s *schema) error {
	names := s.columnNames(s.axes)
	latitudes, longitudes := naming.PlaceColumns(names)
	if s.layout != "" || !r.options.Geographic {
		if latitudes != nil && longitudes != nil {
			r.WarnOf(s.name, "In %s, %s and %s were read as plain coordinates, "+
				"though a degree of longitude shrinks towards the poles and the date line cuts the map. "+
				"For distances on the globe, set cost to geographic.", names[latitudes[0]], names[longitudes[0]]).
				Offer("Distances on the globe", "cost", "geographic")
		}
		return nil
	}
	order := slices.Concat(latitudes, longitudes)
	switch {
	case len(latitudes) == 1 && len(longitudes) == 1:
	case len(latitudes) > 1 || len(longitudes) > 1 || len(names) != 2:
		return decode.Invalid("the cost geographic needs one latitude and one longitude, and the coordinates are %s; "+
			"name the two with columns, the latitude first",
			decode.List(names)).SettledBy("columns")
	case slices.Equal(latitudes, []int{1}) || slices.Equal(longitudes, []int{0}):
		order = []int{1, 0}
	case order != nil || s.Header == nil || r.options.Columns != nil:
		order = []int{0, 1}
	default:
		// On a map x runs east.
		order = []int{0, 1}
		if naming.Plain(names[0]) == "x" {
			order = []int{1, 0}
		}
		r.WarnOf(s.name, "In %s, %s was read as the latitude and %s as the longitude. "+
			"If it is the other way, name them with columns, the latitude first.",
			names[order[0]], names[order[1]]).
			Offer("The other way", "columns", s.references([]int{s.axes[order[1]], s.axes[order[0]]}))
	}
	axes := decode.Pick(s.axes, order)
	others := slices.DeleteFunc(slices.Clone(s.axes), func(column int) bool { return slices.Contains(axes, column) })
	if len(others) > 0 {
		s.ignored = slices.Concat(s.ignored, others)
		if s.mass == absent && !model.IsSet(r.options.MassColumn) {
			r.WarnOf(s.name, "In %s, these columns were ignored: %s. If one holds masses, set mass_column to it.",
				decode.List(s.columnNames(others))).
				Offer(s.columnName(others[0])+" is the mass", "mass_column", s.reference(others[0]))
		}
	}
	s.axes = axes
	s.places = true
	return nil
}

// checkPlace refuses a row whose latitude or longitude is out of range.
func (s *schema) checkPlace(row table.Row, place []float64) error {
	axis, limits := 0, "-90 to 90"
	switch {
	case math.Abs(place[0]) > 90:
	case place[1] < -180 || place[1] > 360:
		axis, limits = 1, "-180 to 180, or from 0 to 360"
	default:
		return nil
	}
	return decode.Invalid("%s is no %s; give degrees from %s, or name the latitude and then the longitude with columns",
		decode.Quote(row.Cell(s.axes[axis])), placeAxes[axis], limits).At(row.Number, s.columnName(s.axes[axis]))
}
