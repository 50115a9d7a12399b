package tiff

import (
	"errors"
	"slices"
)

// fax decodes ITU-T T.4 and T.6. golang.org/x/image/ccitt lacks T.4's two-dimensional rows and its fill bits.
type fax struct {
	kind, width int
	// isMixed tells that a bit before each row of Group 3 says how it is coded.
	isMixed bool
}

var errFaxCode = errors.New("a row of the fax has a wrong code")

// unpack sets the bits of black runs.
func (f fax) unpack(rows, stored []byte) error {
	clear(rows)
	in := &bitReader{data: stored}
	// A row is the places at which the colour changes. It starts white.
	var above, changes []int
	for row := range slices.Chunk(rows, (f.width+7)/8) {
		var ok bool
		if f.startRow(in) {
			changes, ok = f.readRuns(in, changes[:0])
		} else {
			changes, ok = f.readModes(in, changes[:0], above)
		}
		if !ok || in.at > 8*len(stored) {
			return errFaxCode
		}
		for i := 1; i < len(changes); i += 2 {
			for x := changes[i-1]; x < changes[i]; x++ {
				row[x/8] |= 0x80 >> (x % 8)
			}
		}
		above, changes = changes, above
	}
	return nil
}

// startRow reports whether the next row is coded as runs, and not against the row above.
func (f fax) startRow(in *bitReader) bool {
	const endOfLineZeros = 11
	switch f.kind {
	case group4Compression:
		return false
	case huffmanCompression:
		in.at = (in.at + 7) / 8 * 8
		return true
	}
	if in.peek(endOfLineZeros) == 0 {
		// Any number of zeros may come before the 1 that ends a line.
		for in.at < 8*len(in.data) && in.peek(1) == 0 {
			in.at++
		}
		in.at++
	}
	return !f.isMixed || in.take(1) == 1
}

// readRuns reads a row of one dimension. No row has more than two empty runs to a pixel.
func (f fax) readRuns(in *bitReader, changes []int) ([]int, bool) {
	for x := 0; x < f.width; {
		var ok bool
		x, ok = f.readRun(in, x, len(changes)%2)
		if !ok || len(changes) > 2*f.width {
			return changes, false
		}
		changes = append(changes, x)
	}
	return changes, true
}

// readRun returns the end of a run that starts at x.
func (f fax) readRun(in *bitReader, x, color int) (end int, ok bool) {
	const shortRuns = 64
	for x <= f.width {
		index, ok := in.code(runTables()[color])
		if index < shortRuns {
			return x + index, ok && x+index <= f.width
		}
		x += (index - shortRuns + 1) * shortRuns
	}
	return x, false
}

// readModes reads a row of two dimensions. In the standard's terms, x is a0, and changeAbove(b) is b1.
func (f fax) readModes(in *bitReader, changes, above []int) ([]int, bool) {
	changeAbove := func(i int) int {
		if i < len(above) {
			return above[i]
		}
		return f.width
	}
	for x, passed := -1, 0; x < f.width; {
		for changeAbove(passed) <= x {
			passed++
		}
		color := len(changes) % 2
		b := passed + (passed+color)%2
		mode, ok := in.code(modeTable())
		switch {
		case !ok || len(changes) > 2*f.width:
			return changes, false
		case mode == passMode:
			x = changeAbove(b + 1)
		case mode == horizontalMode:
			for k := 0; ok && k < 2; k++ {
				x, ok = f.readRun(in, max(x, 0), color^k)
				changes = append(changes, x)
			}
		default:
			next := changeAbove(b) + mode - verticalMode
			ok = max(x, 0) <= next && next <= f.width
			x = next
			changes = append(changes, next)
		}
		if !ok {
			return changes, false
		}
	}
	// A pass may end the row in black.
	return append(changes, f.width), true
}

// bitReader gives the highest bit of a byte first, and zeros past the end.
type bitReader struct {
	data []byte
	at   int
}

// peek returns up to 17 bits.
func (r *bitReader) peek(count int) int {
	var window int
	for i := r.at / 8; i < r.at/8+3; i++ {
		window <<= 8
		if i < len(r.data) {
			window |= int(r.data[i])
		}
	}
	return window >> (24 - r.at%8 - count) & (1<<count - 1)
}

func (r *bitReader) take(count int) int {
	value := r.peek(count)
	r.at += count
	return value
}

func (r *bitReader) code(table *codeTable) (index int, ok bool) {
	found := table[r.peek(longestCode)]
	r.at += int(found.length)
	return int(found.index), found.length > 0
}
