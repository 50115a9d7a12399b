package ingest

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
)

// plyBody reads the values that follow a PLY header.
type plyBody struct {
	data   []byte
	isText bool
	// line is what is left of the record in hand, in text.
	line []byte
}

// readPLY reads the vertices of a Stanford polygon file.
func (r *reader) readPLY(doc document) ([]*entry, error) {
	header, data, err := parsePLYHeader(doc.data)
	if err != nil {
		return nil, err
	}
	body := &plyBody{data: data, isText: header.format == "ascii"}
	for _, group := range header.groups {
		if group.name == "vertex" {
			e, err := r.readVertices(doc.name, header, group, body)
			return []*entry{e}, err
		}
		values := make([]float64, len(group.properties))
		for i := 0; i < group.count && len(values) > 0; i++ {
			if err := body.record(group, i, values); err != nil {
				return nil, err
			}
		}
	}
	return nil, wrong("the PLY file has no vertex element; save it with its points")
}

func (r *reader) readVertices(name string, header plyHeader, vertices plyGroup, body *plyBody) (*entry, error) {
	var names []string
	for _, p := range vertices.properties {
		if p.length.size > 0 {
			p.name += " (a list)"
		}
		names = append(names, p.name)
	}
	axes := plyAxes(names, min(header.dimension, r.limits.Dimension+1))
	if len(axes) == 0 {
		return nil, wrong("the vertices have no property x; save them with x, y and z")
	}
	mass := slices.IndexFunc(names, isMassName)
	if wanted := strings.ToLower(r.options.MassColumn); isSet(wanted) {
		if mass = slices.Index(names, wanted); mass < 0 && wanted != none {
			return nil, wrong("the vertices have no property %s; set mass_column to one of %s", quote(wanted), list(names)).settledBy("mass_column")
		}
	}
	if err := r.reserve(vertices.count, len(axes)); err != nil {
		return nil, err
	}
	c := cloud{dim: len(axes)}
	values := make([]float64, len(names))
	for j := range vertices.count {
		if err := body.record(vertices, j, values); err != nil {
			return nil, err
		}
		for _, property := range axes {
			c.coords = append(c.coords, values[property])
		}
		if mass >= 0 {
			c.masses = append(c.masses, values[mass])
		}
	}
	how := "PLY vertices with the coordinates " + list(pick(names, axes)) + " and equal masses"
	if mass >= 0 {
		how = "PLY vertices with the coordinates " + list(pick(names, axes)) + " and the masses in " + names[mass]
	}
	return r.cloudEntry(name, how, c)
}

// plyAxes finds x, y and z; or, in our own downloads, as many of x, y, z, x3, x4, … as the stated dimension.
func plyAxes(names []string, dimension int) []int {
	if dimension < 1 {
		dimension = 3
	}
	var axes []int
	for axis := range dimension {
		name := "x" + strconv.Itoa(axis)
		if axis < 3 {
			name = "xyz"[axis : axis+1]
		}
		property := slices.Index(names, name)
		if property < 0 {
			break
		}
		axes = append(axes, property)
	}
	return axes
}

// record reads item i of a group into values, and passes over its lists.
func (b *plyBody) record(group plyGroup, i int, values []float64) error {
	if b.isText {
		b.data = bytes.TrimLeft(b.data, " \t\r\n")
		end := bytes.IndexAny(b.data, "\r\n")
		if end < 0 {
			end = len(b.data)
		}
		b.line, b.data = b.data[:end], b.data[end:]
	}
	for k, p := range group.properties {
		length, ok := 1.0, true
		if p.length.size > 0 {
			length, ok = b.next(p.length)
			ok = ok && length >= 0 && length <= math.MaxInt32
		}
		for n := 0; ok && n < int(length); n++ {
			values[k], ok = b.next(p.value)
		}
		if !ok {
			return wrong("%s %d of %d has no number for %s: the file is cut off or damaged; save or copy it again", shorten(group.name, 40), i, group.count, quote(p.name))
		}
	}
	if len(bytes.TrimSpace(b.line)) > 0 {
		return wrong("%s %d has more numbers than the header names; save the file again", shorten(group.name, 40), i)
	}
	return nil
}

func (b *plyBody) next(e element) (value float64, ok bool) {
	if !b.isText {
		if len(b.data) < e.size {
			return 0, false
		}
		value, b.data = e.number(b.data), b.data[e.size:]
		return value, true
	}
	word := bytes.TrimLeft(b.line, " \t")
	b.line = nil
	if end := bytes.IndexAny(word, " \t"); end >= 0 {
		word, b.line = word[:end], word[end:]
	}
	// Some programs write their locale's decimal comma.
	value, err := strconv.ParseFloat(strings.Replace(string(word), ",", ".", 1), 64)
	return value, err == nil
}
