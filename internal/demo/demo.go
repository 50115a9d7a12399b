// Package demo holds the built-in demos. A demo makes ordinary files and an ordinary request, so it is read and
// solved as an upload is.
package demo

import (
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/task"
)

// Demo is a job that starts with one click.
type Demo struct {
	Name        string      `json:"name"`
	Title       string      `json:"title"`
	Description string      `json:"description"`
	Credit      string      `json:"credit,omitempty" doc:"Who made the data, and its licence."`
	Parameters  []Parameter `json:"parameters"`

	// About is the part of the Description that holds for any job on the demo's inputs, whatever its settings.
	About string `json:"-"`
	// outlook is the rest: what the usual settings give.
	outlook string
	// options are the job's, where the caller gives no other.
	options []task.Field
	// mostCompared, if set, is the greatest "count" at which the demo's own option "compare" takes only seconds.
	mostCompared int
	// small, if set, holds the parameters of inputs that look like the usual ones and are quicker to make.
	small url.Values
	// inputs makes the request's files and its name.
	inputs func(settings) (task.Request, error)
}

// Parameter is a setting that a demo offers.
type Parameter struct {
	Name    string `json:"name"`
	Label   string `json:"label"`
	Help    string `json:"help"`
	Default string `json:"default"`
	// Range is nil for a job option, which takes what it does in any request.
	Range *Range `json:"range,omitempty" doc:"The whole numbers that are allowed. Without it, the parameter is the job option of that name."`
}

// Range includes both its ends.
type Range struct {
	Min int `json:"min"`
	Max int `json:"max"`
}

// settings holds the value of each parameter that has a range.
type settings map[string]int

// All returns the demos in the order in which to show them.
func All() []Demo {
	all := []Demo{
		ellipsesDemo(), mnistDemo(), gearsDemo(), interpolationDemo(), colorDemo(),
		cloudDemo(), solidsDemo(), globeDemo(), outlierDemo(), classificationDemo(), clusteringDemo(),
	}
	for i, d := range all {
		all[i].Description = d.About + " " + d.outlook
	}
	return all
}

// Find returns the named demo, or a fault that lists them.
func Find(name string) (Demo, error) {
	var names []string
	for _, d := range All() {
		if d.Name == name {
			return d, nil
		}
		names = append(names, d.Name)
	}
	return Demo{}, fault.New(fault.NotFound, "", "there is no such demo; the demos are %s", strings.Join(names, ", "))
}

// Request returns the demo's job. Fields, which may be nil, hold its parameters and any job options in the
// text of a form. An empty field keeps its default.
func (d Demo) Request(fields url.Values) (task.Request, error) {
	given := map[string]string{}
	for name, values := range fields {
		if text := strings.TrimSpace(strings.Join(values, ",")); text != "" {
			given[name] = text
		}
	}
	texts := d.defaults(given)
	maps.Copy(texts, given)

	chosen, err := d.parseSettings(texts)
	if err != nil {
		return task.Request{}, err
	}
	isSlowToCompare := d.mostCompared > 0 && chosen["count"] > d.mostCompared
	if isSlowToCompare && given["compare"] == "" {
		delete(texts, "compare")
	}
	request, err := d.inputs(chosen)
	if err != nil {
		return task.Request{}, err
	}
	request.Demo = d.Name
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		// The demo's own settings are no options of the job, but for the seed, which also fixes the solver's draws.
		_, isSetting := chosen[name]
		if isSetting && name != "seed" {
			continue
		}
		if err := request.Options.Set(name, texts[name]); err != nil {
			return task.Request{}, err
		}
	}
	return request, nil
}

// parseSettings reads the parameters that have a range.
func (d Demo) parseSettings(texts map[string]string) (settings, error) {
	chosen := settings{}
	for _, p := range d.Parameters {
		if p.Range == nil {
			continue
		}
		n, err := strconv.Atoi(texts[p.Name])
		if err != nil || n < p.Range.Min || n > p.Range.Max {
			return nil, fault.New(fault.Invalid, p.Name, "%.40q is out of range; give a whole number from %d to %d",
				texts[p.Name], p.Range.Min, p.Range.Max)
		}
		chosen[p.Name] = n
	}
	return chosen, nil
}

// Sample returns a job whose inputs are good enough for thumbnails.
func (d Demo) Sample() (task.Request, error) { return d.Request(d.small) }

// dependentOptions lists, for an option, the others whose defaults in a demo may not suit another value of it.
var dependentOptions = map[string][]string{
	"cost":   {"method", "t", "compare"},
	"method": {"t", "compare"},
	"alpha":  {"t"},
}

// defaults returns the demo's parameters and options as text, but for those that depend on a given option.
func (d Demo) defaults(given map[string]string) map[string]string {
	texts := map[string]string{}
	for _, p := range d.Parameters {
		texts[p.Name] = p.Default
	}
	for _, option := range d.options {
		texts[option.Name] = option.Value
	}
	for choice, dependents := range dependentOptions {
		if given[choice] == "" {
			continue
		}
		for _, name := range dependents {
			delete(texts, name)
		}
	}
	return texts
}

func wholeNumber(name, label, help string, least, usual, most int) Parameter {
	return Parameter{Name: name, Label: label, Help: help, Default: strconv.Itoa(usual), Range: &Range{least, most}}
}

func seedParameter() Parameter {
	return wholeNumber("seed", "Seed", "Another seed draws other inputs.", 0, 1, 1_000_000_000)
}
