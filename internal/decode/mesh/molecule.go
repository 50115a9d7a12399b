package mesh

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// moleculeStart matches chemistry's XYZ: a count, a free line, and rows of an element's symbol with x, y and z.
var moleculeStart = regexp.MustCompile(`^[ \t]*\d+[ \t]*\n.*\n[ \t]*[A-Z][A-Za-z]?\d*([ \t]+[-+.\d]\S*){3}`)

// IsMolecule reports whether text starts as chemistry's XYZ.
func IsMolecule(text string) bool { return moleculeStart.MatchString(text[:min(len(text), 4096)]) }

// Molecules returns the coordinates in each frame. Reserve may refuse a frame before it is read.
func Molecules(text string, reserve func(points, dimension int) error) ([][]float64, error) {
	var frames [][]float64
	// remaining counts the lines that are left of the frame in hand, its free line included.
	var atoms, remaining, number int
	for line := range strings.Lines(text) {
		number++
		switch {
		case remaining == 0 && strings.TrimSpace(line) == "":
			continue
		case remaining == 0:
			var err error
			atoms, err = strconv.Atoi(strings.TrimSpace(line))
			if err != nil || atoms < 1 {
				return nil, decode.Invalid("%s is not the number of atoms that starts a frame; "+
					"check the count above it", decode.Quote(strings.TrimSpace(line))).At(number, "")
			}
			if err := reserve(atoms, 3); err != nil {
				return nil, err
			}
			frames = append(frames, nil)
			remaining = atoms + 1
			continue
		case remaining <= atoms:
			atom := table.Row{Cells: table.SplitLine(line, ' ')}
			for axis, name := range []string{"x", "y", "z"} {
				x, ok := table.ParseNumber(atom.Cell(axis+1), table.DecimalPoint)
				if !ok {
					return nil, decode.Invalid("%s is not a number; mend the cell", decode.Quote(atom.Cell(axis+1))).
						At(number, name)
				}
				frames[len(frames)-1] = append(frames[len(frames)-1], x)
			}
		}
		remaining--
	}
	if remaining > 0 {
		return nil, decode.Invalid("the file is cut off: its last frame should have %s", decode.Count(atoms, "atom"))
	}
	return frames, nil
}
