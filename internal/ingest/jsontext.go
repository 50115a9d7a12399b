package ingest

import (
	"bytes"

	"golang.org/x/text/encoding/charmap"
)

// JSONText returns JSON as UTF-8 without a byte-order mark, whichever way it was saved. It returns an *Error if
// the JSON nests deeper than limits allow, or if a list holds null, which Go would read as the number 0.
func JSONText(data []byte, limits Limits) ([]byte, error) {
	text, _, err := decodeText(data, charmap.Windows1252)
	if err != nil {
		return nil, err
	}
	_, err = scanJSON(text, limits.withDefaults().JSONDepth)
	return text, err
}

// jsonSize is what decoding a text would take memory for.
type jsonSize struct {
	// containers counts lists and objects, and longest is the most commas in one of them.
	containers, commas, longest int
}

func scanJSON(text []byte, maxDepth int) (jsonSize, error) {
	type container struct {
		bracket byte
		commas  int
	}
	var size jsonSize
	var open []container
	inString := false
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case inString && c == '\\':
			at++
		case c == '"':
			inString = !inString
		case inString:
		case c == '[' || c == '{':
			size.containers++
			if open = append(open, container{bracket: c}); len(open) > maxDepth {
				return size, tooLarge("the JSON is nested more than %d deep, which is the limit; a list of points needs far less", maxDepth)
			}
		case len(open) == 0:
		case c == ']' || c == '}':
			open = open[:len(open)-1]
		case c == ',':
			open[len(open)-1].commas++
			size.commas, size.longest = size.commas+1, max(size.longest, open[len(open)-1].commas)
		case open[len(open)-1].bracket == '[' && (c == 'n' || c == 'N' || c == 'I'):
			for _, word := range []string{"null", "NaN", "Infinity"} {
				if bytes.HasPrefix(text[at:], []byte(word)) {
					return size, wrong("a list holds %s; give a finite number, or leave the point out", word).at(lineAt(text, at), "")
				}
			}
		}
	}
	return size, nil
}

// check leaves each measure room for its own keys and brackets.
func (s jsonSize) check(limits Limits) error {
	room := limits.Atoms + 4*limits.Measures
	if s.containers > room || s.longest > room {
		return limits.tooManyAtoms()
	}
	if s.commas/(coordinatesPerAtom+1) > room {
		return limits.tooManyCoordinates()
	}
	return nil
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:min(offset, len(text))], []byte("\n"))
}
