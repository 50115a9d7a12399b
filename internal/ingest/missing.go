package ingest

import (
	"slices"
	"sync"

	"github.com/barycenter/barycenter/internal/decode"
)

// An option that gives a column a role holds for the files that have that column. The others are read as without it.

// columnSearch records which of those options have found their column in some file.
type columnSearch struct {
	mutex sync.Mutex
	found map[string]bool
}

func (s *columnSearch) record(option string, found bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.found == nil {
		s.found = map[string]bool{}
	}
	s.found[option] = s.found[option] || found
}

// soughtInVain lists the options whose column no file has. That is not known while a file is refused for another
// reason.
func (r *reader) soughtInVain() (options []string) {
	if slices.ContainsFunc(r.refusals, func(refusal Refusal) bool { return !refusal.lacksColumn }) {
		return nil
	}
	for option, found := range r.search.found {
		if !found {
			options = append(options, option)
		}
	}
	return options
}

// passesOver reports whether an option is set aside for a file, because the file lacks its column.
func (r *reader) passesOver(file, option, column string, found bool) bool {
	r.search.record(option, found)
	if found || slices.Contains(r.required, option) {
		return false
	}
	r.lacksColumn = true
	r.warnOf(file, "In %s, there is no column %s, so %s holds only for the other files.", decode.Quote(column), option)
	return true
}

// optionsFor returns the options without those whose column a table lacks.
func (r *reader) optionsFor(s *schema) Options {
	options := r.options
	for _, named := range []struct {
		option string
		column *string
	}{
		{"mass_column", &options.MassColumn},
		{"measure_column", &options.MeasureColumn},
		{"label_column", &options.LabelColumn},
	} {
		if !isSet(*named.column) || *named.column == none {
			continue
		}
		_, err := s.lookUp(*named.column, named.option)
		if r.passesOver(s.name, named.option, *named.column, err == nil) {
			*named.column = ""
		}
	}
	return options
}
