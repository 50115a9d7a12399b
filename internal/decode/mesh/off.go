package mesh

import (
	"encoding/binary"
	"math"
	"regexp"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode"
)

// offKeyword is Geomview's: a vertex may also have texture coordinates, a colour, a normal, a homogeneous coordinate,
// and a dimension other than 3. ModelNet's files have no space before the counts.
var offKeyword = regexp.MustCompile(`^(ST)?(C)?(N)?(4)?(n)?OFF([ \t]+BINARY)?([ \t\d]*)$`)

// The groups of offKeyword.
const (
	offTextured = iota + 1
	offColored
	offNormals
	offHomogeneous
	offDimension
	offBinary
	offCounts
)

func matchOFF(text *lines) [][]byte {
	const longest = 200
	line, _ := text.statement()
	return offKeyword.FindSubmatch(line[:min(len(line), longest)])
}

// isOFF looks past the keyword, which might also name the one column of a table.
func isOFF(data []byte) bool {
	text := lines{rest: data}
	match := matchOFF(&text)
	if match == nil {
		return false
	}
	counts, _ := text.statement()
	counts.next()
	hasCounts := len(words(match[offCounts]).trimmed()) > 0 || counts.next() != nil
	return match[offDimension] != nil || match[offBinary] != nil || hasCounts
}

// offBody reads what follows the keyword: lines of text, or else big-endian numbers of 32 bits.
type offBody struct {
	lines
	isBinary bool
	// whole is the line in hand, and record what is left of it.
	whole, record words
}

// start moves to the next vertex or face, and reports whether there is one.
func (b *offBody) start() (ok bool) {
	if b.isBinary {
		return len(b.rest) > 0
	}
	b.whole, ok = b.statement()
	b.record = b.whole
	return ok
}

func (b *offBody) bits() (uint32, bool) {
	if len(b.rest) < 4 {
		return 0, false
	}
	bits := binary.BigEndian.Uint32(b.rest)
	b.rest = b.rest[4:]
	return bits, true
}

func (b *offBody) count() (int, bool) {
	if !b.isBinary {
		return b.record.count()
	}
	bits, ok := b.bits()
	return int(bits), ok
}

// numbers fills values. Text ends a record with its line; in binary, so many unused numbers follow.
func (b *offBody) numbers(values []float64, unused int) bool {
	if !b.isBinary {
		return b.record.numbers(values)
	}
	if len(b.rest)/4 < len(values)+unused {
		return false
	}
	for i := range values {
		bits, _ := b.bits()
		values[i] = float64(math.Float32frombits(bits))
	}
	b.rest = b.rest[4*unused:]
	return true
}

func (b *offBody) fail(noun string, have, want int) error {
	if b.isBinary || b.whole == nil {
		return cutOff("OFF", have, want, noun)
	}
	return b.wrong(b.whole, "a "+noun)
}

// decodeOFF reads Geomview's object file format.
func decodeOFF(data []byte, limits Limits) (*Mesh, error) {
	body := offBody{lines: lines{rest: data}}
	match := matchOFF(&body.lines)
	homogeneous := match[offHomogeneous] != nil
	body.isBinary = match[offBinary] != nil
	body.record = match[offCounts]

	dimension, vertices, faces := 3, 0, 0
	counts := []*int{&dimension, &vertices, &faces}
	if match[offDimension] == nil {
		counts = counts[1:]
	}
	for _, count := range counts {
		if len(body.record.trimmed()) == 0 {
			body.start()
		}
		var ok bool
		*count, ok = body.count()
		if !ok || dimension < 1 {
			return nil, decode.Invalid("the OFF header does not give the numbers of vertices and faces; " +
				"save or copy the file again")
		}
	}
	// The number of edges means nothing, and text may lack it.
	body.count()

	m := &Mesh{Format: "OFF", Count: vertices}
	for axis := range min(dimension, limits.Axes) {
		m.Properties = append(m.Properties, axisName(axis))
		m.Axes = append(m.Axes, axis)
	}
	unused := unusedNumbers(match, dimension)
	m.Vertices = func(visit func([]float64)) error {
		b := body
		point := make([]float64, len(m.Axes), len(m.Axes)+1)
		stored := point
		if homogeneous {
			stored = point[:cap(point)]
		}
		for i := range vertices {
			if !b.start() || !b.numbers(stored, unused) {
				return b.fail("vertex", i, vertices)
			}
			if homogeneous {
				for axis := range point {
					point[axis] /= stored[len(point)]
				}
			}
			visit(point)
		}
		// A face looks like a vertex, so only the number of faces shows that no vertex is missing.
		if faces > 0 {
			m.Faces = func(visit func([]int) error) error { return b.faces(faces, visit) }
		}
		return b.faces(faces, func([]int) error { return nil })
	}
	return m, nil
}

// unusedNumbers counts those that follow a vertex's coordinates.
func unusedNumbers(match [][]byte, dimension int) (count int) {
	if match[offNormals] != nil {
		count += dimension
	}
	if match[offColored] != nil {
		count += 4
	}
	if match[offTextured] != nil {
		count += 2
	}
	return count
}

// faces visits the faces that come next, and leaves b where it is.
func (b *offBody) faces(count int, visit func([]int) error) error {
	body := *b
	var corners []int
	for i := range count {
		ok := body.start()
		size, hasSize := body.count()
		ok = ok && hasSize
		if ok && size > mostCorners {
			return tooManyCorners()
		}
		corners = corners[:0]
		for ok && len(corners) < size {
			var corner int
			corner, ok = body.count()
			corners = append(corners, corner)
		}
		if ok && body.isBinary {
			colours, hasColours := body.count()
			ok = hasColours && body.numbers(nil, colours)
		}
		if !ok {
			return body.fail("face", i, count)
		}
		if err := visit(corners); err != nil {
			return err
		}
	}
	return nil
}

// axisName gives x, y, z, x3, x4, …, as our own downloads do.
func axisName(axis int) string {
	if axis < 3 {
		return "xyz"[axis : axis+1]
	}
	return "x" + strconv.Itoa(axis)
}
