package ingest

import (
	"bytes"

	"golang.org/x/text/encoding/charmap"
)

// JSONText returns JSON as UTF-8 without a byte-order mark, whichever way it was saved. It returns an *Error if
// the JSON is deeper or longer than limits allow, or if a list holds null, which Go would read as the number 0.
func JSONText(data []byte, limits Limits) ([]byte, error) {
	text, _, err := decodeText(data, charmap.Windows1252)
	if err != nil {
		return nil, err
	}
	return text, checkJSON(text, limits.withDefaults())
}

func checkJSON(text []byte, limits Limits) error {
	var open []byte
	inString := false
	lists, values := 0, 0
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case inString && c == '\\':
			at++
		case c == '"':
			inString = !inString
		case inString:
		case c == ',':
			if values++; values/(coordinatesPerAtom+1) > limits.Atoms+limits.Measures {
				return limits.tooManyCoordinates()
			}
		case c == '[' || c == '{':
			// A measure takes up to three brackets besides those of its points, and so does the request.
			if lists++; lists > limits.Atoms+3*(limits.Measures+2) {
				return limits.tooManyAtoms()
			}
			if open = append(open, c); len(open) > limits.JSONDepth {
				return tooLarge("the JSON is nested more than %d deep, which is the limit; a list of points needs far less", limits.JSONDepth)
			}
		case len(open) == 0:
		case c == ']' || c == '}':
			open = open[:len(open)-1]
		case open[len(open)-1] == '[' && (c == 'n' || c == 'N' || c == 'I'):
			for _, word := range []string{"null", "NaN", "Infinity"} {
				if bytes.HasPrefix(text[at:], []byte(word)) {
					return wrong("a list holds %s; give a finite number, or leave the point out", word).at(lineAt(text, at), "")
				}
			}
		}
	}
	return nil
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:min(offset, len(text))], []byte("\n"))
}
