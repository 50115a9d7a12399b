package export

import (
	"fmt"
	"io"
	"strings"

	"github.com/barycenter/barycenter/solver/measure"
)

// MeasurePLY writes a text PLY with a vertex for each atom. Viewers need x, y and z, so fewer dimensions are
// padded with zeros, and further ones are x3, x4, …. A comment gives the true dimension.
func MeasurePLY(w io.Writer, m measure.Measure) error {
	names := axisNames(max(m.Dim, 3))
	copy(names, axisNames(3))
	header := fmt.Sprintf("ply\nformat ascii 1.0\ncomment dimension %d\nelement vertex %d\n", m.Dim, m.Len()) +
		"property double " + strings.Join(append(names, "mass"), "\nproperty double ") + "\nend_header\n"
	return writeAtoms(newRows(w, header, ' '), m, len(names))
}
