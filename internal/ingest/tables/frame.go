package tables

import (
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/jsondata"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// ReadFrame reads one of pandas' layouts of JSON. An index that may hold positions becomes a first column without a
// name, as in pandas' CSV.
func (r *Reader) ReadFrame(file string, f *jsondata.Frame) ([]*session.Entry, error) {
	guesses := !model.IsSet(r.options.ArrayLayout)
	if f.MayBeTransposed {
		var isCertain bool
		f, isCertain = upright(f)
		if !isCertain && guesses {
			r.WarnOf(file, "The JSON of %s does not tell its rows from its columns, and %s were taken as the columns. "+
				"For the other way, set array_layout to transposed.", decode.List(f.Columns)).
				Offer("Swap rows and columns", "array_layout", string(model.LayoutTransposed))
		}
	}
	isDistinct := !naming.CountsFromZero(f.Index) && !naming.HasRepeats(f.Index)
	withIndex := isDistinct && naming.AllAre(f.Index, table.IsNumber) &&
		(len(f.Columns) == 1 || !naming.AllAre(f.Index, naming.IsInteger))
	t, err := f.Table(withIndex)
	if err != nil {
		return nil, err
	}
	entries, err := r.Read(file, t)
	if err == nil && withIndex && guesses && len(r.options.Columns) == 0 && entries[0].Bins == nil {
		r.WarnOf(file, "The index of %s was ignored. "+
			"If it holds the positions of masses, set array_layout to histogram-columns.").
			Offer("The index holds positions", "array_layout", string(model.LayoutHistogramColumns))
	}
	return entries, err
}

// upright tells pandas' orient="columns" from its orient="index". The columns are the only side with x, y or z,
// with names that are not numbers, or with the name of a role; or else the shorter side.
func upright(f *jsondata.Frame) (_ *jsondata.Frame, isCertain bool) {
	for _, namesColumns := range []func([]string) bool{
		func(names []string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return naming.IsAxis(naming.Plain(name)) })
		},
		func(names []string) bool { return !naming.AllAre(names, table.IsNumber) },
		func(names []string) bool { return knownNames(names) > 0 },
	} {
		outer, inner := namesColumns(f.Columns), namesColumns(f.Index)
		switch {
		case outer && !inner:
			return f, true
		case inner && !outer:
			return f.Transposed(), true
		}
	}
	if len(f.Columns) > len(f.Index) {
		f = f.Transposed()
	}
	return f, len(f.Columns) <= clouds.MostUsualAxes && len(f.Index) > clouds.MostUsualAxes
}
