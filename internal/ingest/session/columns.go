package session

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

// SoughtInVain lists the options whose column no file has. That is not known while a file is refused for another
// reason.
func (r *Session) SoughtInVain() (options []string) {
	if r.refusedOutright {
		return nil
	}
	for option, found := range r.search.found {
		if !found {
			options = append(options, option)
		}
	}
	return options
}

// PassesOver reports whether an option is set aside for a file, because the file lacks its column.
func (r *Session) PassesOver(file, option, column string, found bool) bool {
	r.search.record(option, found)
	if found || slices.Contains(r.required, option) {
		return false
	}
	r.lacksColumn = true
	r.WarnOf(file, "In %s, there is no column %s, so %s holds only for the other files.", decode.Quote(column), option)
	return true
}
