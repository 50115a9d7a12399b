package pages

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// The choices above a table's columns are no options themselves. The form carries what it showed, and a choice that
// differs from that is written into the options.
const (
	rolePrefix   = "role-"
	shownField   = "roles"
	shownColumns = 40
)

var (
	roleChoices = []templates.Option{
		{Value: string(ingest.AsCoordinate), Text: "Coordinate"}, {Value: string(ingest.AsMass), Text: "Mass"},
		{Value: string(ingest.AsMeasure), Text: "Measure"}, {Value: string(ingest.AsLabel), Text: "Class"}, {Value: string(ingest.Ignored), Text: "Ignore"},
	}
	// roleOptions has the roles that only one column can have.
	roleOptions = map[ingest.Role]string{ingest.AsMass: "mass_column", ingest.AsMeasure: "measure_column", ingest.AsLabel: "label_column"}

	layoutChoices = []templates.Option{
		{Value: string(ingest.LayoutPoints), Text: "Points", Help: "Each row is a point."},
		{Value: string(ingest.LayoutHistogram), Text: "Histograms in rows", Help: "Each row holds the masses of one measure."},
		{Value: string(ingest.LayoutHistogramColumns), Text: "Histograms in columns", Help: "The first column holds the positions, and each other one the masses of a measure."},
		{Value: string(ingest.LayoutImage), Text: "An image", Help: "Each cell is a pixel."},
		{Value: string(ingest.LayoutStack), Text: "Images in rows", Help: "Each row holds the pixels of a square image."},
	}
)

// tableName tells a table from the others of a request. File is as in an ingest.Origin.
type tableName struct {
	file int
	name string
}

// previews collects the tables of a request, which are read side by side.
type previews struct {
	mutex  sync.Mutex
	byName map[tableName]ingest.Preview
}

func (p *previews) add(table ingest.Preview) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.byName == nil {
		p.byName = map[tableName]ingest.Preview{}
	}
	p.byName[tableName{table.File, table.Name}] = table
}

// shownTable returns the first table that was refused, or else the first.
func (f *jobForm) shownTable() (ingest.Preview, bool) {
	var wanted []tableName
	for _, file := range f.refused {
		wanted = append(wanted, tableName{file.Index, file.Name})
	}
	if f.task != nil {
		for i, input := range f.task.Inputs {
			wanted = append(wanted, tableName{f.task.Origins[i].File, input.Name})
		}
	}
	wanted = append(wanted, slices.SortedFunc(maps.Keys(f.tables.byName), func(a, b tableName) int {
		return cmp.Or(a.file-b.file, strings.Compare(a.name, b.name))
	})...)
	for _, table := range wanted {
		// A measure's name is its table's, and perhaps a part in brackets.
		for end := len(table.name); end > 0; end = strings.LastIndex(table.name[:end], "[") {
			if shown, found := f.tables.byName[tableName{table.file, table.name[:end]}]; found {
				return shown, true
			}
		}
	}
	return ingest.Preview{}, false
}

// shownRole is what the form showed above a column.
type shownRole struct {
	Key  string
	Role ingest.Role
}

func (f *jobForm) tableView() *templates.TablePreview {
	table, ok := f.shownTable()
	if !ok {
		return nil
	}
	view := &templates.TablePreview{Name: table.Name}
	if others := len(f.tables.byName) - 1; others > 0 {
		view.Note = "What you choose also holds for the " + count(others, "other table") + "."
	}
	if len(table.Columns) > shownColumns {
		view.Note += " These are the first " + strconv.Itoa(shownColumns) + " of " + count(len(table.Columns), "column") + "."
	}
	var shown []shownRole
	for k, c := range table.Columns {
		shown = append(shown, shownRole{c.Key, c.Role})
		if k < shownColumns {
			id := rolePrefix + strconv.Itoa(k)
			view.Columns = append(view.Columns, templates.PreviewColumn{
				Title: c.Title, Cells: c.Cells, Ignored: c.Role == ingest.Ignored,
				Role: templates.Field{ID: id, Name: id, Options: roleChoices, Value: string(c.Role)},
			})
		}
	}
	// Columns named x, y and z leave no doubt that a row is a point.
	if table.Layout != ingest.LayoutPoints || !areAxes(keysWith(shown, ingest.AsCoordinate)) {
		for _, layout := range layoutChoices {
			button := setting(layout.Text, "array_layout", layout.Value)
			button.Help, button.Current = layout.Help, layout.Value == string(table.Layout)
			view.Layouts = append(view.Layouts, button)
		}
	}
	if table.Layout == ingest.LayoutPoints {
		state, _ := json.Marshal(shown) // Text always has a JSON form.
		view.Shown = templates.Field{Name: shownField, Value: string(state)}
	}
	return view
}

// applyRoles writes the roles that were chosen into the options. A column whose role another takes gets that one's.
func (f *jobForm) applyRoles() {
	var shown []shownRole
	if json.Unmarshal([]byte(f.Values.Get(shownField)), &shown) != nil {
		return
	}
	chosen := slices.Clone(shown)
	for k := range shown[:min(len(shown), shownColumns)] {
		role := ingest.Role(cmp.Or(f.Values.Get(rolePrefix+strconv.Itoa(k)), string(shown[k].Role)))
		if role == shown[k].Role {
			continue
		}
		if holder := slices.IndexFunc(chosen, func(c shownRole) bool { return c.Role == role }); holder >= 0 && roleOptions[role] != "" {
			chosen[holder].Role = chosen[k].Role
		}
		chosen[k].Role = role
	}
	if slices.Equal(chosen, shown) {
		return
	}
	for role, option := range roleOptions {
		if keys := keysWith(chosen, role); keys != nil {
			f.change(option, keys[0])
		} else if keysWith(shown, role) != nil {
			f.change(option, "none")
		}
	}
	// Coordinates that were typed keep their order, and x, y and z take the one that they have by default.
	if axes := keysWith(chosen, ingest.AsCoordinate); f.Values.Get("columns") == "" || !slices.Equal(axes, keysWith(shown, ingest.AsCoordinate)) {
		if areAxes(axes) {
			slices.SortFunc(axes, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
		}
		f.change("columns", task.JoinList(axes))
	}
}

func areAxes(keys []string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool { return !slices.Contains([]string{"x", "y", "z"}, strings.ToLower(key)) })
}

func keysWith(columns []shownRole, role ingest.Role) (keys []string) {
	for _, c := range columns {
		if c.Role == role {
			keys = append(keys, c.Key)
		}
	}
	return keys
}

// change gives an option a value, which the page's script must take over.
func (f *jobForm) change(option, value string) {
	f.Values.Set(option, value)
	f.changed = append(f.changed, option)
}
