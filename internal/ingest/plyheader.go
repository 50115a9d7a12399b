package ingest

import (
	"bytes"
	"strconv"
	"strings"
)

const longestPLYHeader = 1 << 20

var plyElements = map[string]element{
	"char": {kind: signedKind, size: 1}, "int8": {kind: signedKind, size: 1},
	"uchar": {kind: unsignedKind, size: 1}, "uint8": {kind: unsignedKind, size: 1},
	"short": {kind: signedKind, size: 2}, "int16": {kind: signedKind, size: 2},
	"ushort": {kind: unsignedKind, size: 2}, "uint16": {kind: unsignedKind, size: 2},
	"int": {kind: signedKind, size: 4}, "int32": {kind: signedKind, size: 4},
	"uint": {kind: unsignedKind, size: 4}, "uint32": {kind: unsignedKind, size: 4},
	"int64": {kind: signedKind, size: 8}, "uint64": {kind: unsignedKind, size: 8},
	"float": {kind: floatKind, size: 4}, "float32": {kind: floatKind, size: 4},
	"double": {kind: floatKind, size: 8}, "float64": {kind: floatKind, size: 8},
}

type plyProperty struct {
	name  string
	value element
	// length is the type of a list's length. Its size is 0 for a single value.
	length element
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
	return hasMagic(data, 0, "ply", "PLY") && hasMagic(bytes.TrimLeft(data[3:], " \t"), 0, "\n", "\r") &&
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
			return h, nil, wrong("%s is not a line of a PLY header; save the file again", quote(string(line))).at(row, "")
		}
	}
	return h, nil, wrong("the PLY header is cut off before end_header; save or copy the file again")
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
	p.value.bigEndian = h.format == "binary_big_endian"
	p.length.bigEndian = p.value.bigEndian
	group := &h.groups[len(h.groups)-1]
	group.properties = append(group.properties, p)
	return p.value.size > 0 && (!isList || p.length.size > 0)
}
