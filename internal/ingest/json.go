package ingest

import (
	"cmp"

	"golang.org/x/text/encoding/charmap"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/jsondata"
)

// JSONText returns JSON as UTF-8 without a byte-order mark, whichever way it was saved. It returns an *Error if
// the JSON nests deeper than limits allow, or if a list holds null, which Go would read as the number 0.
func JSONText(data []byte, limits Limits) ([]byte, error) {
	text, _, err := decodeText(data, charmap.Windows1252)
	if err != nil {
		return nil, err
	}
	_, err = jsondata.Scan(text, limits.withDefaults().JSONDepth)
	return text, err
}

// checkJSONSize leaves each measure room for its own keys and brackets.
func checkJSONSize(s jsondata.Size, limits Limits) error {
	room := limits.Atoms + 4*limits.Measures
	if s.Containers > room || s.Longest > room {
		return limits.tooManyAtoms()
	}
	if s.Commas/(coordinatesPerAtom+1) > room {
		return limits.tooManyCoordinates()
	}
	return nil
}

func (r *reader) readJSON(file string, text []byte) ([]*entry, error) {
	size, err := jsondata.Scan(text, r.limits.JSONDepth)
	if err = cmp.Or(err, checkJSONSize(size, r.limits)); err != nil {
		return nil, err
	}
	doc, err := jsondata.Decode(file, text, size, r.limits.Atoms)
	if err != nil {
		return nil, err
	}
	for _, keys := range doc.Unused {
		r.warnf("Only measures are read from %s, and these keys were ignored: %s.", file, decode.List(keys))
	}
	if doc.Table != nil {
		return r.readTable(file, *doc.Table)
	}
	var labels []string
	for _, m := range doc.Measures {
		labels = append(labels, m.Label)
	}
	return r.takeEach(file, len(labels), labels, func(i int, name string) (*entry, error) { return r.readPoints(doc.Measures[i], name) })
}
