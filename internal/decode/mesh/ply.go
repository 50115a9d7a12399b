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
	data   []byte
	isText bool
	// line is what is left of the record in hand, in text.
	line []byte
}

// PLY decodes a Stanford polygon file, with at most so many coordinates.
func PLY(data []byte, mostAxes int) (*Mesh, error) {
	header, data, err := parsePLYHeader(data)
	if err != nil {
		return nil, err
	}
	body := &plyBody{data: data, isText: header.format == "ascii"}
	for _, group := range header.groups {
		if group.name != "vertex" {
			if err := body.records(group, func([]float64) {}); err != nil {
				return nil, err
			}
			continue
		}
		m := &Mesh{Format: "PLY", Count: group.count, Vertices: func(visit func([]float64)) error { return body.records(group, visit) }}
		for _, p := range group.properties {
			if p.length.Size > 0 {
				p.name += " (a list)"
			}
			m.Properties = append(m.Properties, p.name)
		}
		if m.Axes = plyAxes(m.Properties, min(header.dimension, mostAxes)); len(m.Axes) == 0 {
			return nil, decode.Invalid("the vertices have no property x; save them with x, y and z")
		}
		return m, nil
	}
	return nil, decode.Invalid("the PLY file has no vertex element; save it with its points")
}

func (b *plyBody) records(group plyGroup, visit func(values []float64)) error {
	values := make([]float64, len(group.properties))
	for i := 0; i < group.count && len(values) > 0; i++ {
		if err := b.record(group, i, values); err != nil {
			return err
		}
		visit(values)
	}
	return nil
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
		if p.length.Size > 0 {
			length, ok = b.next(p.length)
			ok = ok && length >= 0 && length <= math.MaxInt32
		}
		for n := 0; ok && n < int(length); n++ {
			values[k], ok = b.next(p.value)
		}
		if !ok {
			return decode.Invalid("%s %d of %d has no number for %s: the file is cut off or damaged; save or copy it again", decode.Shorten(group.name, 40), i, group.count, decode.Quote(p.name))
		}
	}
	if len(bytes.TrimSpace(b.line)) > 0 {
		return decode.Invalid("%s %d has more numbers than the header names; save the file again", decode.Shorten(group.name, 40), i)
	}
	return nil
}

func (b *plyBody) next(e array.Element) (value float64, ok bool) {
	if !b.isText {
		if len(b.data) < e.Size {
			return 0, false
		}
		value, b.data = e.Number(b.data), b.data[e.Size:]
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

// IsPLY reports whether data starts as a PLY file.
func IsPLY(data []byte) bool {
	return decode.HasMagic(data, 0, "ply", "PLY") && decode.HasMagic(bytes.TrimLeft(data[3:], " \t"), 0, "\n", "\r") &&
		bytes.Contains(data[:min(len(data), 4096)], []byte("format "))
}

// parsePLYHeader also returns the rest of the file.
func parsePLYHeader(data []byte) (plyHeader, []byte, error) {
	var h plyHeader
	// Only the header's own line end is skipped after it: binary data may begin with a line feed.
	lineEnd := data[bytes.IndexAny(data, "\r\n"):][:1]
	if bytes.HasPrefix(data[bytes.IndexAny(data, "\r\n"):], []byte("\r\n")) {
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
			return h, nil, decode.Invalid("%s is not a line of a PLY header; save the file again", decode.Quote(string(line))).At(row, "")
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
