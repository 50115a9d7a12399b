package mesh

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

var pcdKeywords = []string{
	"version", "fields", "columns", "size", "type", "count", "width", "height", "viewpoint", "points", "data",
}

var pcdKinds = map[string]byte{"i": array.Signed, "u": array.Unsigned, "f": array.Float}

// isPCD looks at two lines, since the first might also be the header of a table.
func isPCD(data []byte) bool {
	text := lines{rest: data}
	first, _ := text.statement()
	second, _ := text.statement()
	return isOneOf(first.next(), "version", "fields", "columns") && isOneOf(second.next(), pcdKeywords...)
}

type pcdField struct {
	element array.Element
	// count is the number of its values in a point, of which only the first is read.
	count int
}

func (f pcdField) size() int { return f.count * f.element.Size }

// decodePCD reads the Point Cloud Library's format, versions 0.5 to 0.7.
func decodePCD(data []byte, limits Limits) (*Mesh, error) {
	text := lines{rest: data}
	header, err := parsePCDHeader(&text)
	if err != nil {
		return nil, err
	}
	m := &Mesh{Format: "PCD", Properties: slices.Concat(header["fields"], header["columns"])}
	fields, ok := header.fields(len(m.Properties))
	if !ok {
		return nil, decode.Invalid("the PCD header does not give each field a SIZE, TYPE and COUNT that fit; " +
			"save the file again")
	}
	m.Count, ok = header.points()
	if !ok {
		return nil, decode.Invalid("the PCD header does not give the number of points, " +
			"or POINTS is not WIDTH times HEIGHT; save the file again")
	}
	m.Axes = plyAxes(m.Properties, 3)
	if len(m.Axes) == 0 {
		return nil, decode.Invalid("the points have no field x; save them with x, y and z")
	}
	body := pcdBody{text: text, fields: fields, count: m.Count, limits: limits}
	walk, ok := map[string]func(func([]float64)) error{
		"ascii": body.ascii, "binary": body.binary, "binary_compressed": body.compressed,
	}[strings.Join(header["data"], " ")]
	if !ok {
		return nil, decode.Invalid("the PCD data are not ascii, binary or binary_compressed; save the file again").
			At(text.row, "")
	}
	m.Vertices = func(visit func([]float64)) error {
		return walk(func(values []float64) {
			// A depth camera keeps a point for each pixel, with NaN where it saw nothing.
			if !slices.ContainsFunc(m.Axes, func(axis int) bool { return math.IsNaN(values[axis]) }) {
				visit(values)
			}
		})
	}
	return m, nil
}

// pcdHeader has the words after each keyword, in lower case.
type pcdHeader map[string][]string

func parsePCDHeader(text *lines) (pcdHeader, error) {
	const longestLine = 1 << 16
	header := pcdHeader{}
	for header["data"] == nil {
		line, ok := text.statement()
		if !ok {
			return nil, decode.Invalid("the PCD header is cut off before DATA; save or copy the file again")
		}
		entry := strings.Fields(strings.ToLower(string(line[:min(len(line), longestLine)])))
		isNewKeyword := len(entry) >= 2 && slices.Contains(pcdKeywords, entry[0]) && header[entry[0]] == nil
		if !isNewKeyword || len(line) > longestLine {
			return nil, text.wrong(line, "the next line of a PCD header")
		}
		header[entry[0]] = entry[1:]
	}
	return header, nil
}

// entry returns word i after a keyword, or fallback if the header lacks the keyword.
func (h pcdHeader) entry(keyword string, i int, fallback string) string {
	switch {
	case h[keyword] == nil:
		return fallback
	case i < len(h[keyword]):
		return h[keyword][i]
	}
	return ""
}

func (h pcdHeader) number(keyword string, i int, fallback string) (int, bool) {
	n, err := strconv.ParseUint(h.entry(keyword, i, fallback), 10, 31)
	return int(n & math.MaxInt32), err == nil
}

func (h pcdHeader) fields(count int) ([]pcdField, bool) {
	fields := make([]pcdField, count)
	for i := range fields {
		size, _ := h.number("size", i, "4")
		values, _ := h.number("count", i, "1")
		kind := pcdKinds[h.entry("type", i, "f")]
		if kind == 0 || values < 1 || !slices.Contains([]int{1, 2, 4, 8}, size) || kind == array.Float && size < 4 {
			return nil, false
		}
		fields[i] = pcdField{array.Element{Kind: kind, Size: size}, values}
	}
	return fields, true
}

func (h pcdHeader) points() (int, bool) {
	width, hasWidth := h.number("width", 0, "")
	height, _ := h.number("height", 0, "1")
	points, hasPoints := h.number("points", 0, "")
	if !hasWidth {
		return points, hasPoints
	}
	return width * height, !hasPoints || points == width*height
}

// pcdBody is what follows the header.
type pcdBody struct {
	text   lines
	fields []pcdField
	count  int
	limits Limits
}

func (b pcdBody) ascii(visit func([]float64)) error {
	values := make([]float64, len(b.fields))
	for i := range b.count {
		line, ok := b.text.statement()
		if !ok {
			return cutOff("PCD", i, b.count, "point")
		}
		rest := line
		for k := 0; ok && k < len(values); k++ {
			values[k], ok = rest.number()
			for n := 1; ok && n < b.fields[k].count; n++ {
				ok = rest.next() != nil
			}
		}
		if !ok || rest.next() != nil {
			return b.text.wrong(line, "a point with the header's fields")
		}
		visit(values)
	}
	return nil
}

func (b pcdBody) pointSize() (size int) {
	for _, f := range b.fields {
		size += f.size()
	}
	return size
}

// binary holds one point after another.
func (b pcdBody) binary(visit func([]float64)) error {
	data, size := b.text.rest, b.pointSize()
	if len(data)/size < b.count {
		return cutOff("PCD", len(data)/size, b.count, "point")
	}
	values := make([]float64, len(b.fields))
	for range b.count {
		for k, f := range b.fields {
			values[k] = f.element.Number(data)
			data = data[f.size():]
		}
		visit(values)
	}
	return nil
}

// compressed holds two sizes, and then LZF of one field after another.
func (b pcdBody) compressed(visit func([]float64)) error {
	const sizes = 8
	damaged := decode.Invalid("the compressed points of the PCD file are cut off or damaged; save or copy it again")
	data := b.text.rest
	if len(data) < sizes {
		return damaged
	}
	packed, size := int(binary.LittleEndian.Uint32(data)), int(binary.LittleEndian.Uint32(data[4:]))
	if int64(size) > b.limits.Bytes {
		return decode.TooLarge("the points unpack to %s, and the limit is %s; send fewer", decode.ByteSize(int64(size)),
			decode.ByteSize(b.limits.Bytes))
	}
	if packed > len(data)-sizes || size%b.pointSize() != 0 || size/b.pointSize() != b.count {
		return damaged
	}
	data, ok := unpackLZF(data[sizes:sizes+packed], size)
	if !ok {
		return damaged
	}
	values := make([]float64, len(b.fields))
	for i := range b.count {
		column := data
		for k, f := range b.fields {
			values[k] = f.element.Number(column[i*f.size():])
			column = column[b.count*f.size():]
		}
		visit(values)
	}
	return nil
}

// unpackLZF reads liblzf's format. The top three bits of a control byte are 0 before literal bytes, and otherwise
// the length of a copy of earlier ones, which another byte extends where they are 7.
func unpackLZF(packed []byte, size int) ([]byte, bool) {
	// Three bytes give at most 264.
	const bestRatio = 88
	if size > bestRatio*len(packed) {
		return nil, false
	}
	data := make([]byte, 0, size)
	for len(packed) >= 2 {
		length, low := int(packed[0]>>5), int(packed[0]&0x1f)
		packed = packed[1:]
		if length == 0 {
			if low >= min(len(packed), size-len(data)) {
				return nil, false
			}
			data = append(data, packed[:low+1]...)
			packed = packed[low+1:]
			continue
		}
		if length == 7 && len(packed) > 1 {
			length += int(packed[0])
			packed = packed[1:]
		}
		from := len(data) - (low<<8 + int(packed[0]) + 1)
		packed = packed[1:]
		length += 2
		if from < 0 || length > size-len(data) {
			return nil, false
		}
		// The copy may overlap what it writes.
		for k := range length {
			data = append(data, data[from+k])
		}
	}
	return data, len(packed) == 0 && len(data) == size
}
