package ingest

import (
	"slices"
	"strings"
)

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
	for _, e := range entries {
		if e.axes == nil || slices.Equal(e.axes, order) {
			continue
		}
		places := placesOf(order, e.axes)
		if places == nil {
			r.warnf("The columns %s are not named as in %s (%s), so they were matched by position.", list(e.axes), entries[first].Name, list(order))
			continue
		}
		listed := make([]float64, len(order))
		for j := range e.Measure.Len() {
			point := e.Measure.Point(j)
			copy(listed, point)
			for axis, place := range places {
				point[axis] = listed[place]
			}
		}
		e.Reading += " Its coordinates were put in the order " + list(order) + "."
	}
}

// placesOf returns where each of wanted stands in names, or nil unless they are the same distinct names.
func placesOf(wanted, names []string) []int {
	if len(wanted) != len(names) {
		return nil
	}
	var places []int
	for _, name := range wanted {
		place := slices.Index(names, name)
		if place < 0 || slices.Contains(places, place) {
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
	return foldName(name)
}

func foldName(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

func isMassName(plain string) bool {
	return slices.Contains([]string{"mass", "masses", "weight", "weights"}, plain)
}

func isAxisName(plain string) bool { return plain == "x" || plain == "y" || plain == "z" }
