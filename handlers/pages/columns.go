package pages

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// Above each column of a table, the form has a list of roles, such as coordinate or mass. These lists are not options
// of the job. The form sends back which roles it showed, and any that the user changed is written into the options.
const (
	rolePrefix   = "role-"
	shownField   = "roles"
	shownColumns = 40
)

var (
	roleChoices = []templates.Option{
		{Value: string(ingest.AsCoordinate), Text: "Coordinate"},
		{Value: string(ingest.AsMass), Text: "Mass"},
		{Value: string(ingest.AsMeasure), Text: "Measure"},
		{Value: string(ingest.AsLabel), Text: "Class"},
		{Value: string(ingest.Ignored), Text: "Ignore"},
	}
	// roleOptions has the roles that only one column can have, each with the option that names that column.
	roleOptions = map[ingest.Role]string{
		ingest.AsMass:    "mass_column",
		ingest.AsMeasure: "measure_column",
		ingest.AsLabel:   "label_column",
	}

	layoutChoices = []templates.Option{
		{Value: string(ingest.LayoutPoints), Text: "Points", Help: "Each row is a point."},
		{
			Value: string(ingest.LayoutHistogram),
			Text:  "Histograms in rows",
			Help:  "Each row holds the masses of one measure.",
		},
		{
			Value: string(ingest.LayoutHistogramColumns),
			Text:  "Histograms in columns",
			Help:  "The first column holds the positions, and each other one the masses of a measure.",
		},
		{Value: string(ingest.LayoutImage), Text: "An image", Help: "Each cell is a pixel."},
		{
			Value: string(ingest.LayoutStack),
			Text:  "Images in rows",
			Help:  "Each row holds the pixels of a square image.",
		},
	}
)

// tableName tells a table from the others of a request. File is the index of the upload that holds it.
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
	asSent := func(a, b tableName) int { return cmp.Or(a.file-b.file, strings.Compare(a.name, b.name)) }
	wanted = append(wanted, slices.SortedFunc(maps.Keys(f.tables.byName), asSent)...)
	for _, name := range wanted {
		if table, found := f.tables.find(name); found {
			return table, true
		}
	}
	return ingest.Preview{}, false
}

// find also takes the name of a measure, which is its table's and perhaps parts in brackets.
func (p *previews) find(wanted tableName) (ingest.Preview, bool) {
	for wanted.name != "" {
		if table, found := p.byName[wanted]; found {
			return table, true
		}
		lastPart := max(strings.LastIndex(wanted.name, "["), 0)
		wanted.name = wanted.name[:lastPart]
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
		view.Note += fmt.Sprintf(" These are the first %d of %s.", shownColumns, count(len(table.Columns), "column"))
	}
	var shown []shownRole
	for k, c := range table.Columns {
		shown = append(shown, shownRole{c.Key, c.Role})
		if k < shownColumns {
			id := rolePrefix + strconv.Itoa(k)
			view.Columns = append(view.Columns, templates.PreviewColumn{
				Title:   c.Title,
				Cells:   c.Cells,
				Ignored: c.Role == ingest.Ignored,
				Role:    templates.Field{ID: id, Name: id, Options: roleChoices, Value: string(c.Role)},
			})
		}
	}
	// Columns named x, y and z leave no doubt that a row is a point.
	isPlainlyPoints := table.Layout == ingest.LayoutPoints && areAxes(keysWith(shown, ingest.AsCoordinate))
	if !isPlainlyPoints {
		for _, layout := range layoutChoices {
			button := setting(layout.Text, "array_layout", layout.Value)
			button.Help = layout.Help
			button.Current = layout.Value == string(table.Layout)
			view.Layouts = append(view.Layouts, button)
		}
	}
	if table.Layout == ingest.LayoutPoints {
		state, _ := json.Marshal(shown) // Text always has a JSON form.
		view.Shown = templates.Field{Name: shownField, Value: string(state)}
	}
	return view
}

// chosenRoles returns the columns with the roles that the user chose. A column that takes another's sole role, such
// as the mass, gives that column its own in exchange.
func (f *jobForm) chosenRoles(shown []shownRole) []shownRole {
	chosen := slices.Clone(shown)
	for k := range min(len(shown), shownColumns) {
		role := ingest.Role(f.Values.Get(rolePrefix + strconv.Itoa(k)))
		if role == "" || role == shown[k].Role {
			continue
		}
		_, isSole := roleOptions[role]
		holder := slices.IndexFunc(chosen, func(c shownRole) bool { return c.Role == role })
		if isSole && holder >= 0 {
			chosen[holder].Role = chosen[k].Role
		}
		chosen[k].Role = role
	}
	return chosen
}

// applyRoles writes the roles that were chosen into the options.
func (f *jobForm) applyRoles() {
	var shown []shownRole
	if json.Unmarshal([]byte(f.Values.Get(shownField)), &shown) != nil {
		return
	}
	chosen := f.chosenRoles(shown)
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
	axes := keysWith(chosen, ingest.AsCoordinate)
	areAsTyped := f.Values.Get("columns") != "" && slices.Equal(axes, keysWith(shown, ingest.AsCoordinate))
	if areAsTyped {
		return
	}
	if areAxes(axes) {
		slices.SortFunc(axes, func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) })
	}
	f.change("columns", task.JoinList(axes))
}

// areAxes reports whether every column is named x, y or z.
func areAxes(keys []string) bool {
	for _, key := range keys {
		if !slices.Contains([]string{"x", "y", "z"}, strings.ToLower(key)) {
			return false
		}
	}
	return true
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
