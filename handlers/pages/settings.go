package pages

import (
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// A setting is a button that gives one option a value. It sends the field settingField as "option=value".
const settingField = "set"

func setting(text, option, value string) templates.Setting {
	return templates.Setting{Text: text, Value: option + "=" + value}
}

// applySetting does what the page's script would have done for the button that was pressed.
func (f *jobForm) applySetting() {
	option, value, _ := strings.Cut(f.Values.Get(settingField), "=")
	if f.shows(option) {
		f.Values.Set(option, value)
	}
}

// warningsOf gives each warning its remedies. Without the files, it leaves out those that would read them again.
func warningsOf(job *task.Job, withFiles bool) []templates.Warning {
	warnings := make([]templates.Warning, len(job.Warnings))
	for i, text := range job.Warnings {
		warnings[i].Text = text
	}
	options := formOptions(withFiles, false)
	if !withFiles {
		// Another cost may read the files anew, as it decides which columns are places.
		options = slices.DeleteFunc(options, func(o formOption) bool { return o.name == "cost" })
	}
	for _, remedy := range job.Remedies {
		if remedy.Warning < len(warnings) && hasOption(options, remedy.Option) {
			w := &warnings[remedy.Warning]
			w.Remedies = append(w.Remedies, setting(remedy.Label, remedy.Option, remedy.Value))
		}
	}
	return warnings
}

// reading shows how the files were read, with the means to change that.
func (f *jobForm) reading() templates.Reading {
	var view templates.Reading
	if f.task != nil {
		// A button of the form sets one field. A remedy that also needs a time limit is left to the warning's text.
		job := f.task.Job
		setsTwo := func(r ingest.Remedy) bool { return r.TimeLimit > 0 }
		job.Remedies = slices.DeleteFunc(slices.Clone(job.Remedies), setsTwo)
		view.Warnings = warningsOf(&job, f.readsFiles())
	}
	if !f.readsFiles() {
		return view
	}
	view.ImageModes = f.imageModes()
	view.Table = f.tableView()
	for _, o := range f.shownOptions() {
		view.Cures = append(view.Cures, f.cures(o)...)
		value := f.Values.Get(o.name)
		changesInputs := o.option.Reads || o.name == "standardize"
		if value != "" && changesInputs {
			const mostLetters = 30
			view.Undo = append(view.Undo, setting(o.name+": "+decode.Shorten(value, mostLetters), o.name, ""))
		}
	}
	return view
}

// cures offers the choices of an option that a refusal names, as in "set decimal to point or comma".
func (f *jobForm) cures(o formOption) (cures []templates.Setting) {
	_, advice, _ := strings.Cut(f.mistake(o.name), "set "+o.name+" to ")
	words := strings.FieldsFunc(advice, func(c rune) bool { return strings.ContainsRune(" ,.;", c) })
	for _, choice := range o.option.Choices {
		if slices.Contains(words, choice) {
			cures = append(cures, setting(o.name+": "+choice, o.name, choice))
		}
	}
	return cures
}

var imageModeChoices = []struct {
	mode       ingest.ImageMode
	text, help string
}{
	{ingest.Light, "Light", "What is brighter than the background is mass."},
	{ingest.Dark, "Dark", "What is darker than the background is mass."},
	{ingest.Density, "Density", "The values are the masses, with nothing taken off."},
	{ingest.Color, "Colour", "Each pixel is a point with its place and its colour."},
}

// imageModes offers the ways to read images, and marks the one that all of them were read in.
func (f *jobForm) imageModes() []templates.Setting {
	const option = "image_mode"
	var used []ingest.ImageMode
	if f.task != nil {
		for _, input := range slices.Concat(f.task.Inputs, f.task.Tests) {
			if input.Canvas != nil {
				used = append(used, input.Canvas.Mode)
			}
		}
	} else if chosen := f.Values.Get(option); chosen != "" {
		used = append(used, ingest.ImageMode(chosen))
	}
	used = slices.Compact(used)
	if len(used) == 0 {
		return nil
	}
	var modes []templates.Setting
	for _, choice := range imageModeChoices {
		button := setting(choice.text, option, string(choice.mode))
		button.Help = choice.help
		button.Current = len(used) == 1 && used[0] == choice.mode
		modes = append(modes, button)
	}
	return modes
}
