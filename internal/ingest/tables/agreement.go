package tables

import (
	"cmp"
	"slices"
	"sync"

	"github.com/barycenter/barycenter/internal/ingest/session"
)

// tableKind is a table's header, and the roles that its own cells suggested.
type tableKind struct {
	header, file string
	roles
}

// compare puts the roles with fewer coordinates first. The rest only makes the order total.
func (a roles) compare(b roles) int {
	return cmp.Or(
		len(a.axes)-len(b.axes),
		b.label-a.label,
		b.measure-a.measure,
		b.mass-a.mass,
		slices.Compare(a.axes, b.axes),
	)
}

// Agreement gives tables with the same header the same roles. It records the roles that each table's own cells suggest,
// so that after Settle the tables can be read again. The zero value is ready for use.
type Agreement struct {
	mutex sync.Mutex
	kinds map[*session.Entry]*tableKind
	// agreed has the roles for each header whose tables differed in them.
	agreed map[string]*tableKind
}

func (a *Agreement) record(entries []*session.Entry, kind *tableKind) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.kinds == nil {
		a.kinds = map[*session.Entry]*tableKind{}
	}
	for _, e := range entries {
		a.kinds[e] = kind
	}
}

// Settle chooses, for each header whose tables were read in different ways, the way with the fewest coordinates. It
// reports whether there was such a header.
func (a *Agreement) Settle(entries []*session.Entry) (disputed bool) {
	best := map[string]*tableKind{}
	a.agreed = map[string]*tableKind{}
	for _, e := range entries {
		kind := a.kinds[e]
		if kind == nil {
			continue
		}
		rival := cmp.Or(best[kind.header], kind)
		order := kind.compare(rival.roles)
		if order < 0 || best[kind.header] == nil {
			best[kind.header] = kind
		}
		if order != 0 {
			a.agreed[kind.header] = best[kind.header]
		}
	}
	a.kinds = nil // The measures of this reading need not outlive it.
	return len(a.agreed) > 0
}
