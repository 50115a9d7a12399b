package mesh

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

// lines walks text with any line ends.
type lines struct {
	rest []byte
	// row is the number of the line that was read last, from 1.
	row int
}

// line returns the next line that is not blank.
func (l *lines) line() (words, bool) {
	for len(l.rest) > 0 {
		end := 0
		for end < len(l.rest) && l.rest[end] != '\n' && l.rest[end] != '\r' {
			end++
		}
		line := words(l.rest[:end]).trimmed()
		if bytes.HasPrefix(l.rest[end:], []byte("\r\n")) {
			end++
		}
		l.rest = l.rest[min(end+1, len(l.rest)):]
		l.row++
		if len(line) > 0 {
			return line, true
		}
	}
	return nil, false
}

// statement returns the next line that is more than a comment, without its comment.
func (l *lines) statement() (words, bool) {
	for {
		line, ok := l.line()
		if !ok || line[0] != '#' {
			line, _, _ = bytes.Cut(line, []byte("#"))
			return line, ok
		}
	}
}

// wrong reports that the line in hand is not what it should be.
func (l *lines) wrong(line words, expected string) error {
	return decode.Invalid("%s is not %s: the file is cut off or damaged; save or copy it again", quote(line), expected).
		At(l.row, "")
}

func quote(text []byte) string { return decode.Quote(string(text[:min(len(text), 200)])) }

// words is what is left of a line.
type words []byte

// trimmed also drops the zeros and the Control-Z with which some programs end a file.
func (w words) trimmed() words {
	for len(w) > 0 && w[0] <= ' ' {
		w = w[1:]
	}
	return w
}

// next returns nil at the end of the line.
func (w *words) next() []byte {
	rest := w.trimmed()
	end := 0
	for end < len(rest) && rest[end] > ' ' {
		end++
	}
	*w = rest[end:]
	if end == 0 {
		return nil
	}
	return rest[:end]
}

func (w *words) number() (float64, bool) {
	word := w.next()
	x, err := strconv.ParseFloat(string(word), 64)
	if err != nil {
		// Some programs write their locale's decimal comma.
		x, err = strconv.ParseFloat(strings.Replace(string(word), ",", ".", 1), 64)
	}
	return x, err == nil
}

// numbers fills values.
func (w *words) numbers(values []float64) (ok bool) {
	for i := range values {
		values[i], ok = w.number()
		if !ok {
			return false
		}
	}
	return true
}

// count reads a whole number from 0.
func (w *words) count() (int, bool) {
	n, err := strconv.Atoi(string(w.next()))
	return n, err == nil && n >= 0
}
