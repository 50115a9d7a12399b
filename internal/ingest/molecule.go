package ingest

import (
	"regexp"
	"strconv"
	"strings"
)

// moleculeStart matches chemistry's XYZ: a count, a free line, and rows of an element's symbol with x, y and z.
var moleculeStart = regexp.MustCompile(`^[ \t]*\d+[ \t]*\n.*\n[ \t]*[A-Z][A-Za-z]?\d*([ \t]+[-+.\d]\S*){3}`)

func isMolecule(text string) bool { return moleculeStart.MatchString(text[:min(len(text), 4096)]) }

// readMolecules reads each frame as a measure with equal masses.
func (r *reader) readMolecules(file, text string) ([]*entry, error) {
	var frames []cloud
	// remaining counts the lines that are left of the frame in hand, its free line included.
	var atoms, remaining, number int
	for line := range strings.Lines(text) {
		number++
		switch {
		case remaining == 0 && strings.TrimSpace(line) == "":
			continue
		case remaining == 0:
			var err error
			if atoms, err = strconv.Atoi(strings.TrimSpace(line)); err != nil || atoms < 1 {
				return nil, wrong("%s is not the number of atoms that starts a frame; check the count above it", quote(strings.TrimSpace(line))).at(number, "")
			}
			if err := r.reserve(atoms, 3); err != nil {
				return nil, err
			}
			frames, remaining = append(frames, cloud{dim: 3}), atoms+1
			continue
		case remaining <= atoms:
			if err := frames[len(frames)-1].addAtom(row{number: number, cells: splitLine(line, ' ')}); err != nil {
				return nil, err
			}
		}
		remaining--
	}
	if remaining > 0 {
		return nil, wrong("the file is cut off: its last frame should have %s", count(atoms, "atom"))
	}
	return r.takeEach(file, len(frames), nil, func(i int, name string) (*entry, error) {
		return r.cloudEntry(name, "XYZ molecule, with the same mass for every element", frames[i])
	})
}

func (c *cloud) addAtom(atom row) error {
	for axis, name := range []string{"x", "y", "z"} {
		x, ok := parseNumber(atom.cell(axis+1), decimalPoint)
		if !ok {
			return wrong("%s is not a number; mend the cell", quote(atom.cell(axis+1))).at(atom.number, name)
		}
		c.coords = append(c.coords, x)
	}
	return nil
}
