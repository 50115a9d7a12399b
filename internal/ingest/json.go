package ingest

import (
	"cmp"

	"golang.org/x/text/encoding/charmap"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/jsondata"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/tables"
)

// JSONText returns JSON as UTF-8 without a byte-order mark, whichever way it was saved. It returns an *Error if
// the JSON nests deeper than limits allow, or if a list holds null, which Go would read as the number 0.
func JSONText(data []byte, limits Limits) ([]byte, error) {
	text, _, err := decodeText(data, charmap.Windows1252)
	if err != nil {
		return nil, err
	}
	size, err := jsondata.Scan(text, limits.WithDefaults().JSONDepth)
	return text, cmp.Or(size.Null, err)
}

// checkJSONSize leaves each measure room for its own keys and brackets.
func checkJSONSize(s jsondata.Size, limits Limits) error {
	room := limits.Atoms + 4*limits.Measures
	if s.Containers > room || s.Longest > room {
		return limits.TooManyAtoms()
	}
	if s.Commas/(model.CoordinatesPerAtom+1) > room {
		return limits.TooManyCoordinates()
	}
	return nil
}

func readJSON(r *session.Session, tableReader *tables.Reader, file string, text []byte) ([]*session.Entry, error) {
	size, err := jsondata.Scan(text, r.Limits.JSONDepth)
	if err := cmp.Or(err, checkJSONSize(size, r.Limits)); err != nil {
		return nil, err
	}
	doc, err := jsondata.Decode(file, text, size, r.Limits.Atoms)
	if err != nil {
		return nil, err
	}
	for _, keys := range doc.Unused {
		r.Warnf("Only measures are read from %s, and these keys were ignored: %s.", file, decode.List(keys))
	}
	switch {
	case doc.Frame != nil:
		return tableReader.ReadFrame(file, doc.Frame)
	case doc.Table != nil && (doc.Measures == nil || tables.LaysOutBareRows(r.Options)):
		return tableReader.Read(file, *doc.Table)
	}
	var labels []string
	for _, m := range doc.Measures {
		labels = append(labels, m.Label)
	}
	return r.TakeEach(file, len(labels), labels, func(i int, name string) (*session.Entry, error) {
		return clouds.ReadPoints(r, doc.Measures[i], name)
	})
}
