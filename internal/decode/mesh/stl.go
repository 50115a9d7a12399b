package mesh

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
)

// A binary STL file has 80 free bytes and a count. Each facet has a normal, three corners and two spare bytes.
const (
	stlCountAt, stlHeaderSize = 80, 84
	stlNormalSize, facetSize  = 12, 50
)

// isWholeBinarySTL goes by the size, since the free bytes may start with "solid" as text does.
func isWholeBinarySTL(data []byte) bool {
	return len(data) > stlHeaderSize && len(data) == stlHeaderSize+facetSize*statedFacets(data)
}

func statedFacets(data []byte) int { return int(binary.LittleEndian.Uint32(data[stlCountAt:])) }

// mayBeBinarySTL holds for a count below 2²⁴, whose last byte no text has, unless every other byte is 0 as in UTF-16.
func mayBeBinarySTL(data []byte) bool {
	return len(data) >= stlHeaderSize && data[stlHeaderSize-1] == 0 &&
		!bytes.Contains(data[:stlCountAt], []byte("s\x00o\x00l\x00i\x00d"))
}

func isTextSTL(data []byte) bool {
	text := lines{rest: data}
	first, _ := text.line()
	second, _ := text.line()
	return isOneOf(first.next(), "solid") && isOneOf(second.next(), "facet", "endsolid")
}

// facets visits the corners of each facet.
type facets func(visit func(corners [][3]float64) error) error

func binaryFacets(data []byte) facets {
	return func(visit func([][3]float64) error) error {
		count := statedFacets(data)
		body := data[stlHeaderSize:]
		if len(body)/facetSize < count {
			return cutOff("STL", len(body)/facetSize, count, "facet")
		}
		corners := make([][3]float64, 3)
		for facet := range slices.Chunk(body[:count*facetSize], facetSize) {
			for k := range 9 {
				bits := binary.LittleEndian.Uint32(facet[stlNormalSize+4*k:])
				corners[k/3][k%3] = float64(math.Float32frombits(bits))
			}
			if err := visit(corners); err != nil {
				return err
			}
		}
		return nil
	}
}

// textFacets reads every solid of a file.
func textFacets(data []byte) facets {
	return func(visit func([][3]float64) error) error {
		text := lines{rest: data}
		ended := false
		var corners [][3]float64
		for {
			line, ok := text.line()
			if !ok {
				break
			}
			rest := line
			keyword := rest.next()
			ended = isOneOf(keyword, "endsolid", "end")
			switch {
			case isOneOf(keyword, "vertex"):
				var corner [3]float64
				if !rest.numbers(corner[:]) || len(corners) == 3 {
					return text.wrong(line, "one of a facet's three vertices")
				}
				corners = append(corners, corner)
			case isOneOf(keyword, "endfacet") && len(corners) == 3:
				if err := visit(corners); err != nil {
					return err
				}
				corners = corners[:0]
			case isOneOf(keyword, "endloop"):
			case len(corners) > 0, !ended && !isOneOf(keyword, "facet", "outer", "solid", "color"):
				return text.wrong(line, "the next line of a facet")
			}
		}
		if !ended {
			return decode.Invalid("the STL file is cut off before endsolid; save or copy it again")
		}
		return nil
	}
}

// decodeSTL makes one vertex of the corners that meet in a point. Otherwise a vertex would weigh as much as it has
// facets.
func decodeSTL(walk facets, limits Limits) (*Mesh, error) {
	var points welder
	var triangles []int32
	err := walk(func(corners [][3]float64) error {
		for _, corner := range corners {
			triangles = append(triangles, points.index(corner))
		}
		if len(points.points) > limits.Vertices {
			return decode.TooLarge("the mesh has more than %s, which is the limit; simplify it",
				decode.Count(limits.Vertices, "vertex"))
		}
		return nil
	})
	m := inSpace("STL", len(points.points))
	m.Vertices = func(visit func([]float64)) error {
		for i := range points.points {
			visit(points.points[i][:])
		}
		return nil
	}
	m.Faces = func(visit func([]int) error) error {
		corners := make([]int, 3)
		for triangle := range slices.Chunk(triangles, 3) {
			corners[0], corners[1], corners[2] = int(triangle[0]), int(triangle[1]), int(triangle[2])
			if err := visit(corners); err != nil {
				return err
			}
		}
		return nil
	}
	return m, err
}

// welder numbers distinct points in the order in which they come.
type welder struct {
	points  [][3]float64
	indices map[[3]uint64]int32
}

func (w *welder) index(point [3]float64) int32 {
	var key [3]uint64
	for axis, x := range point {
		// −0 is 0.
		if x != 0 {
			key[axis] = math.Float64bits(x)
		}
	}
	index, known := w.indices[key]
	if !known {
		if w.indices == nil {
			w.indices = map[[3]uint64]int32{}
		}
		index = int32(len(w.points) & math.MaxInt32)
		w.indices[key] = index
		w.points = append(w.points, point)
	}
	return index
}
