// Package mesh decodes meshes and scans, and samples their surfaces.
package mesh

import (
	"path"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// Mesh is vertices and faces that are yet to be read.
type Mesh struct {
	Format string
	// Count is the number of vertices, as the file states it.
	Count int
	// Properties names the numbers of a vertex, in lower case. Axes are the indices of its coordinates among them.
	Properties []string
	Axes       []int
	// Vertices calls visit with the numbers of each vertex in turn, which it must not keep. It leaves out those that
	// the format marks as not measured.
	Vertices func(visit func(values []float64)) error
	// Faces calls visit with the corners of each face, as indices from 0 that may be out of range. Once Vertices has
	// run, it is nil if there are none.
	Faces func(visit func(corners []int) error) error
}

// Limits bound the memory of decoding.
type Limits struct {
	Vertices, Axes int
	// Bytes is the size to which compressed points may unpack.
	Bytes int64
}

// Decode returns nil if data is no PLY, OBJ, OFF, STL or PCD file. Binary STL has no signature, so its name tells a
// damaged one from a file of another format.
func Decode(name string, data []byte, limits Limits) (*Mesh, error) {
	head := headOf(data)
	switch {
	case isPLY(head):
		return decodePLY(data, limits)
	case isWholeBinarySTL(data), strings.EqualFold(path.Ext(name), ".stl") && mayBeBinarySTL(data):
		return decodeSTL(binaryFacets(data), limits)
	case isTextSTL(head):
		return decodeSTL(textFacets(data), limits)
	case isOFF(head):
		return decodeOFF(data, limits)
	case isPCD(head):
		return decodePCD(data, limits)
	case isOBJ(head):
		return decodeOBJ(data)
	}
	return nil, nil
}

// headOf returns the part of a file that tells its format. A file of another format may be one long line.
func headOf(data []byte) []byte { return data[:min(len(data), 1<<16)] }

// inSpace returns a mesh whose vertices have only x, y and z.
func inSpace(format string, count int) *Mesh {
	return &Mesh{Format: format, Count: count, Properties: []string{"x", "y", "z"}, Axes: []int{0, 1, 2}}
}

// mostCorners bounds the memory of one face, or of one list of strips.
const mostCorners = 1 << 24

func tooManyCorners() error {
	return decode.TooLarge("a face has more than %s; save the mesh as triangles", decode.Count(mostCorners, "corner"))
}

func cutOff(format string, have, want int, noun string) error {
	return decode.Invalid("the %s file is cut off: it has %d of its %s; save or copy it again", format, have,
		decode.Count(want, noun))
}

func isOneOf(word []byte, choices ...string) bool {
	return slices.ContainsFunc(choices, func(choice string) bool {
		return len(word) == len(choice) && strings.EqualFold(string(word), choice)
	})
}
