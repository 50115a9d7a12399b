package mesh

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

// plyBody reads the values that follow a PLY header.
type plyBody struct {
	lines
	isText bool
	// record is what is left of the record in hand, in text.
	record words
}

// decodePLY reads a Stanford polygon file.
func decodePLY(data []byte, limits Limits) (*Mesh, error) {
	header, data, err := parsePLYHeader(data)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(header.groups, func(g plyGroup) bool { return g.name == "vertex" })
	if at < 0 {
		return nil, decode.Invalid("the PLY file has no vertex element; save it with its points")
	}
	// A group starts where the one before it ends, so walk passes over earlier groups once, and notes their ends.
	starts := []plyBody{{lines: lines{rest: data}, isText: header.format == "ascii"}}
	walk := func(group, list int, visit func(values []float64, list []int) error) error {
		for g := min(group, len(starts)-1); g <= group; g++ {
			body, wanted, each := starts[g], list, visit
			if g < group {
				wanted, each = -1, func([]float64, []int) error { return nil }
			}
			if err := body.records(header.groups[g], wanted, each); err != nil {
				return err
			}
			if g == len(starts)-1 {
				starts = append(starts, body)
			}
		}
		return nil
	}

	m := &Mesh{Format: "PLY", Count: header.groups[at].count, Vertices: func(visit func([]float64)) error {
		return walk(at, -1, func(values []float64, _ []int) error { visit(values); return nil })
	}}
	for _, p := range header.groups[at].properties {
		if p.length.Size > 0 {
			p.name += " (a list)"
		}
		m.Properties = append(m.Properties, p.name)
	}
	m.Axes = plyAxes(m.Properties, min(header.dimension, limits.Axes))
	if len(m.Axes) == 0 {
		return nil, decode.Invalid("the vertices have no property x; save them with x, y and z")
	}
	for g, group := range header.groups {
		list := slices.IndexFunc(group.properties, func(p plyProperty) bool {
			return p.length.Size > 0 && (p.name == "vertex_indices" || p.name == "vertex_index")
		})
		if list < 0 || group.count == 0 || group.name != "face" && group.name != "tristrips" {
			continue
		}
		m.Faces = func(visit func([]int) error) error {
			if group.name == "tristrips" {
				visit = unrollStrips(visit)
			}
			return walk(g, list, func(_ []float64, corners []int) error { return visit(corners) })
		}
	}
	return m, nil
}

// unrollStrips visits each three neighbours in a list, where −1 parts one strip of triangles from the next.
func unrollStrips(visit func([]int) error) func([]int) error {
	return func(strips []int) error {
		for end := 3; end <= len(strips); end++ {
			if corners := strips[end-3 : end]; !slices.Contains(corners, -1) {
				if err := visit(corners); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

// plyAxes finds x, y and z; or, in our own downloads, as many of x, y, z, x3, x4, … as the stated dimension.
func plyAxes(names []string, dimension int) []int {
	if dimension < 1 {
		dimension = 3
	}
	var axes []int
	for axis := range dimension {
		property := slices.Index(names, axisName(axis))
		if property < 0 {
			break
		}
		axes = append(axes, property)
	}
	return axes
}

// records visits the values of each item of a group, and the entries of the property at the index list.
func (b *plyBody) records(group plyGroup, list int, visit func(values []float64, list []int) error) error {
	values := make([]float64, len(group.properties))
	var entries []int
	for i := 0; i < group.count && len(values) > 0; i++ {
		entries = entries[:0]
		if b.isText {
			b.record, _ = b.line()
		}
		for k, p := range group.properties {
			length, ok := 1.0, true
			if p.length.Size > 0 {
				length, ok = b.next(p.length)
				ok = ok && length >= 0 && length <= math.MaxInt32
			}
			if ok && k == list && length > mostCorners {
				return tooManyCorners()
			}
			for n := 0; ok && n < int(length); n++ {
				values[k], ok = b.next(p.value)
				if k == list {
					entries = append(entries, int(values[k]))
				}
			}
			if !ok {
				return decode.Invalid("%s %d of %d has no number for %s: the file is cut off or damaged; "+
					"save or copy it again", decode.Shorten(group.name, decode.ShownLength), i, group.count,
					decode.Quote(p.name))
			}
		}
		if b.record.next() != nil {
			return decode.Invalid("%s %d has more numbers than the header names; save the file again",
				decode.Shorten(group.name, decode.ShownLength), i)
		}
		if err := visit(values, entries); err != nil {
			return err
		}
	}
	return nil
}

func (b *plyBody) next(e array.Element) (value float64, ok bool) {
	if b.isText {
		return b.record.number()
	}
	if len(b.rest) < e.Size {
		return 0, false
	}
	value = e.Number(b.rest)
	b.rest = b.rest[e.Size:]
	return value, true
}

const longestPLYHeader = 1 << 20

var plyElements = map[string]array.Element{
	"char": {Kind: array.Signed, Size: 1}, "int8": {Kind: array.Signed, Size: 1},
	"uchar": {Kind: array.Unsigned, Size: 1}, "uint8": {Kind: array.Unsigned, Size: 1},
	"short": {Kind: array.Signed, Size: 2}, "int16": {Kind: array.Signed, Size: 2},
	"ushort": {Kind: array.Unsigned, Size: 2}, "uint16": {Kind: array.Unsigned, Size: 2},
	"int": {Kind: array.Signed, Size: 4}, "int32": {Kind: array.Signed, Size: 4},
	"uint": {Kind: array.Unsigned, Size: 4}, "uint32": {Kind: array.Unsigned, Size: 4},
	"int64": {Kind: array.Signed, Size: 8}, "uint64": {Kind: array.Unsigned, Size: 8},
	"float": {Kind: array.Float, Size: 4}, "float32": {Kind: array.Float, Size: 4},
	"double": {Kind: array.Float, Size: 8}, "float64": {Kind: array.Float, Size: 8},
}

type plyProperty struct {
	name  string
	value array.Element
	// length is the type of a list's length. Its size is 0 for a single value.
	length array.Element
}

// plyGroup is what the format calls an element: so many vertices, or faces.
type plyGroup struct {
	name       string
	count      int
	properties []plyProperty
}

type plyHeader struct {
	format string
	groups []plyGroup
	// dimension is what the comment in our own downloads states, or 0.
	dimension int
}

func isPLY(data []byte) bool {
	if !decode.HasMagic(data, 0, "ply", "PLY") {
		return false
	}
	endsLine := decode.HasMagic(bytes.TrimLeft(data[3:], " \t"), 0, "\n", "\r")
	return endsLine && bytes.Contains(data[:min(len(data), 4096)], []byte("format "))
}

// parsePLYHeader also returns the rest of the file.
func parsePLYHeader(data []byte) (plyHeader, []byte, error) {
	var h plyHeader
	// Only the header's own line end is skipped after it: binary data may begin with a line feed.
	afterMagic := data[bytes.IndexAny(data, "\r\n"):]
	lineEnd := afterMagic[:1]
	if bytes.HasPrefix(afterMagic, []byte("\r\n")) {
		lineEnd = []byte("\n")
	}
	rest := data
	for row := 1; len(data)-len(rest) < longestPLYHeader; row++ {
		line, after, found := bytes.Cut(rest, lineEnd)
		if !found || len(line) > longestPLYHeader {
			break
		}
		rest = after
		words := strings.Fields(strings.ToLower(string(line)))
		if len(words) == 1 && words[0] == "end_header" && h.format != "" {
			return h, rest, nil
		}
		if row > 1 && len(words) > 0 && !h.add(words) {
			return h, nil, decode.Invalid("%s is not a line of a PLY header; save the file again",
				decode.Quote(string(line))).At(row, "")
		}
	}
	return h, nil, decode.Invalid("the PLY header is cut off before end_header; save or copy the file again")
}

// add reports whether it understood the line.
func (h *plyHeader) add(words []string) bool {
	switch words[0] {
	case "comment", "obj_info":
		if len(words) == 3 && words[1] == "dimension" {
			if dimension, err := strconv.Atoi(words[2]); err == nil {
				h.dimension = dimension
			}
		}
		return true
	case "format":
		if len(words) == 3 {
			h.format = words[1]
		}
		return h.format == "ascii" || h.format == "binary_little_endian" || h.format == "binary_big_endian"
	case "element":
		n, err := strconv.Atoi(words[len(words)-1])
		if len(words) != 3 || err != nil || n < 0 {
			return false
		}
		h.groups = append(h.groups, plyGroup{name: words[1], count: n})
		return true
	case "property":
		return len(h.groups) > 0 && h.addProperty(words[1:])
	}
	return false
}

func (h *plyHeader) addProperty(words []string) bool {
	isList := len(words) == 4 && words[0] == "list"
	if !isList && len(words) != 2 {
		return false
	}
	p := plyProperty{name: words[len(words)-1], value: plyElements[words[len(words)-2]]}
	if isList {
		p.length = plyElements[words[1]]
	}
	p.value.BigEndian = h.format == "binary_big_endian"
	p.length.BigEndian = p.value.BigEndian
	group := &h.groups[len(h.groups)-1]
	group.properties = append(group.properties, p)
	return p.value.Size > 0 && (!isList || p.length.Size > 0)
}
