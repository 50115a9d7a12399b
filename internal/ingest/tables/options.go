package tables

import (
	"slices"

	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
)

// LaysOutBareRows reports whether the options say how to read rows whose columns have no names.
func LaysOutBareRows(o model.Options) bool {
	columns := slices.Concat(o.Columns, []string{o.MassColumn, o.MeasureColumn, o.LabelColumn})
	hasLayout := model.IsSet(o.ArrayLayout) && o.ArrayLayout != model.LayoutPoints
	return slices.ContainsFunc(columns, naming.IsInteger) || o.Bins > 0 || hasLayout
}

// optionsFor returns the options without those whose column a table lacks.
func (r *Reader) optionsFor(s *schema) model.Options {
	options := r.Options
	for _, named := range []struct {
		option string
		column *string
	}{
		{"mass_column", &options.MassColumn},
		{"measure_column", &options.MeasureColumn},
		{"label_column", &options.LabelColumn},
	} {
		if !model.IsSet(*named.column) || *named.column == model.None {
			continue
		}
		_, err := s.lookUp(*named.column, named.option)
		if r.PassesOver(s.name, named.option, *named.column, err == nil) {
			*named.column = ""
		}
	}
	return options
}
