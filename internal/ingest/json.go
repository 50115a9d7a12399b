package ingest

import (
	"cmp"
	"slices"
	"strconv"

	"golang.org/x/text/encoding/charmap"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/jsondata"
	"github.com/barycenter/barycenter/internal/decode/table"
)

// JSONText returns JSON as UTF-8 without a byte-order mark, whichever way it was saved. It returns an *Error if
// the JSON nests deeper than limits allow, or if a list holds null, which Go would read as the number 0.
func JSONText(data []byte, limits Limits) ([]byte, error) {
	text, _, err := decodeText(data, charmap.Windows1252)
	if err != nil {
		return nil, err
	}
	size, err := jsondata.Scan(text, limits.withDefaults().JSONDepth)
	return text, cmp.Or(size.Null, err)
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
	switch {
	case doc.Frame != nil:
		return r.readFrame(file, doc.Frame)
	case doc.Table != nil && (doc.Measures == nil || r.options.laysOutBareRows()):
		return r.readTable(file, *doc.Table)
	}
	var labels []string
	for _, m := range doc.Measures {
		labels = append(labels, m.Label)
	}
	return r.takeEach(file, len(labels), labels, func(i int, name string) (*entry, error) { return r.readPoints(doc.Measures[i], name) })
}

// laysOutBareRows reports whether the options say how to read rows whose columns have no names.
func (o Options) laysOutBareRows() bool {
	return slices.ContainsFunc(slices.Concat(o.Columns, []string{o.MassColumn, o.MeasureColumn, o.LabelColumn}), isWhole) || o.Bins > 0 ||
		isSet(o.ArrayLayout) && o.ArrayLayout != LayoutPoints
}

func isWhole(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

// readFrame keeps an index that may hold positions as a first column without a name, as pandas' CSV has it.
func (r *reader) readFrame(file string, f *jsondata.Frame) ([]*entry, error) {
	guesses := !isSet(r.options.ArrayLayout)
	if f.MayBeTransposed {
		var isCertain bool
		if f, isCertain = upright(f); !isCertain && guesses {
			r.warnOf(file, "The JSON of %s does not tell its rows from its columns, and %s were taken as the columns. For the other way, set array_layout to transposed.", decode.List(f.Columns)).
				offer("Swap rows and columns", "array_layout", string(LayoutTransposed))
		}
	}
	withIndex := !countsFromZero(f.Index) && !hasRepeats(f.Index) && allAre(f.Index, table.IsNumber) && (len(f.Columns) == 1 || !allAre(f.Index, isWhole))
	t, err := f.Table(withIndex)
	if err != nil {
		return nil, err
	}
	entries, err := r.readTable(file, t)
	if err == nil && withIndex && guesses && len(r.options.Columns) == 0 && entries[0].Bins == nil {
		r.warnOf(file, "The index of %s was ignored. If it holds the positions of masses, set array_layout to histogram-columns.").
			offer("The index holds positions", "array_layout", string(LayoutHistogramColumns))
	}
	return entries, err
}

// upright tells pandas' orient="columns" from its orient="index". The columns are the only side with x, y or z,
// with names that are not numbers, or with the name of a role; or else the shorter side.
func upright(f *jsondata.Frame) (_ *jsondata.Frame, isCertain bool) {
	for _, namesColumns := range []func([]string) bool{
		func(names []string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return isAxisName(plainName(name)) })
		},
		func(names []string) bool { return !allAre(names, table.IsNumber) },
		func(names []string) bool { return knownNames(names) > 0 },
	} {
		if outer, inner := namesColumns(f.Columns), namesColumns(f.Index); outer && !inner {
			return f, true
		} else if inner && !outer {
			return f.Transposed(), true
		}
	}
	if len(f.Columns) > len(f.Index) {
		f = f.Transposed()
	}
	return f, len(f.Columns) <= widestCloud && len(f.Index) > widestCloud
}

func allAre(names []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !holds(name) })
}

func countsFromZero(names []string) bool {
	for i, name := range names {
		if n, err := strconv.Atoi(name); err != nil || n != i {
			return false
		}
	}
	return true
}
