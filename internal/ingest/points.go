package ingest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/jsondata"
	"github.com/barycenter/barycenter/internal/decode/mesh"
	"github.com/barycenter/barycenter/solver/measure"
)

// Points is a measure as JSON gives it.
type Points = jsondata.Points

// cloud is a measure's points as a file lists them. Nil masses are equal.
type cloud struct {
	dim    int
	coords []float64
	masses []float64
}

func (r *reader) readPoints(p Points, fallbackName string) (*entry, error) {
	if len(p.Points) == 0 {
		return nil, decode.Invalid("there are no points; give at least one")
	}
	c := cloud{dim: len(p.Points[0]), masses: p.Masses}
	if err := r.reserve(len(p.Points), c.dim); err != nil {
		return nil, err
	}
	for j, point := range p.Points {
		if len(point) != c.dim {
			return nil, decode.Invalid("point %d has %s but point 0 has %d; give every point the same dimension", j, decode.Count(len(point), "coordinate"), c.dim)
		}
		c.coords = append(c.coords, point...)
	}
	how := "JSON, with equal masses"
	if p.Masses != nil {
		how = "JSON, with masses"
	}
	return r.cloudEntry(cmp.Or(p.Name, fallbackName), how, c)
}

// cloudEntry makes a measure of points for which the caller has reserved room.
func (r *reader) cloudEntry(name, how string, c cloud) (*entry, error) {
	if err := r.countMeasure(); err != nil {
		return nil, err
	}
	for at, x := range c.coords {
		if !(math.Abs(x) <= r.limits.Coordinate) {
			return nil, decode.Invalid("point %d has the coordinate %g; coordinates must be finite and at most %g in magnitude", at/c.dim, x, r.limits.Coordinate)
		}
	}
	m, err := measure.FromCoords(c.dim, c.coords, c.masses)
	if err != nil {
		return nil, err
	}
	points := len(c.coords) / c.dim
	reading := fmt.Sprintf("%s: %s in %s", how, decode.Count(points, "point"), decode.Count(c.dim, "dimension"))
	if m.Len() < points {
		reading += fmt.Sprintf(", which leave %s once equal points are merged and empty ones dropped", decode.Count(m.Len(), "atom"))
	}
	return &entry{Input: Input{Name: name, Reading: reading + ".", Measure: m}}, nil
}

func (r *reader) readPLY(doc document) ([]*entry, error) {
	m, err := mesh.PLY(doc.data, r.limits.Dimension+1)
	if err != nil {
		return nil, err
	}
	return r.readMesh(doc.name, m)
}

// readMesh takes the vertices as points.
func (r *reader) readMesh(name string, m *mesh.Mesh) ([]*entry, error) {
	mass := slices.IndexFunc(m.Properties, isMassName)
	if wanted := strings.ToLower(r.options.MassColumn); isSet(wanted) {
		if mass = slices.Index(m.Properties, wanted); mass < 0 && wanted != none {
			return nil, decode.Invalid("the vertices have no property %s; set mass_column to one of %s", decode.Quote(wanted), decode.List(m.Properties)).SettledBy("mass_column")
		}
	}
	if err := r.reserve(m.Count, len(m.Axes)); err != nil {
		return nil, err
	}
	c, masses := cloud{dim: len(m.Axes)}, "equal masses"
	err := m.Vertices(func(values []float64) {
		for _, property := range m.Axes {
			c.coords = append(c.coords, values[property])
		}
		if mass >= 0 {
			c.masses = append(c.masses, values[mass])
		}
	})
	if err != nil {
		return nil, err
	}
	if mass >= 0 {
		masses = "the masses in " + m.Properties[mass]
	}
	e, err := r.cloudEntry(name, m.Format+" vertices with the coordinates "+decode.List(decode.Pick(m.Properties, m.Axes))+" and "+masses, c)
	return []*entry{e}, err
}

// JSONText returns JSON as UTF-8 without a byte-order mark, whichever way it was saved. It returns an *Error if
// the JSON nests deeper than limits allow, or if a list holds null, which Go would read as the number 0.
func JSONText(data []byte, limits Limits) ([]byte, error) {
	text, _, err := decodeText(data, charmap.Windows1252)
	if err != nil {
		return nil, err
	}
	_, err = jsondata.Scan(text, limits.withDefaults().JSONDepth)
	return text, err
}

// checkJSONSize leaves each measure room for its own keys and brackets.
func checkJSONSize(s jsondata.Size, limits Limits) error {
	room := limits.Atoms + 4*limits.Measures
	if s.Containers > room || s.Longest > room {
		return limits.tooManyAtoms()
	}
	if s.Commas/(coordinatesPerAtom+1) > room {
		return limits.tooManyCoordinates()
	}
	return nil
}

func (r *reader) readJSON(file string, text []byte) ([]*entry, error) {
	size, err := jsondata.Scan(text, r.limits.JSONDepth)
	if err = cmp.Or(err, checkJSONSize(size, r.limits)); err != nil {
		return nil, err
	}
	doc, err := jsondata.Decode(file, text, size, r.limits.Atoms)
	if err != nil {
		return nil, err
	}
	for _, keys := range doc.Unused {
		r.warnf("Only measures are read from %s, and these keys were ignored: %s.", file, decode.List(keys))
	}
	if doc.Table != nil {
		return r.readTable(file, *doc.Table)
	}
	var labels []string
	for _, m := range doc.Measures {
		labels = append(labels, m.Label)
	}
	return r.takeEach(file, len(labels), labels, func(i int, name string) (*entry, error) { return r.readPoints(doc.Measures[i], name) })
}
