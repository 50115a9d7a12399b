package pages

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/templates"
)

const (
	// mostRows is the number of measures that the form lists, of which the first mostThumbnails are drawn.
	mostRows       = 500
	mostThumbnails = 100
	// mostMistakes is the number of an archive's refused files that are shown.
	mostMistakes = 100
)

// fileLists shows each file with the measures that it holds. Kept has the files' hidden fields, from keep.
func (f *jobForm) fileLists(kept map[string][]string) (inputs, tests templates.FileList) {
	inputs, tests = f.fileList(filesField, kept), f.fileList(testsField, kept)
	// entryOf finds a file by its index in the request.
	entryOf := func(index int) *templates.File {
		if index < len(f.Files) {
			return &inputs.Files[index]
		}
		return &tests.Files[index-len(f.Files)]
	}
	switch {
	case f.task == nil && f.origin == nil: // New files, which could not be read.
		mistakes := map[int][]string{}
		for _, file := range f.refused {
			mistakes[file.Index] = append(mistakes[file.Index], sentence(file.Message))
		}
		for index, lines := range mistakes {
			entryOf(index).Mistake = strings.Join(lines[:min(len(lines), mostMistakes)], "\n")
		}
	case f.origin == nil: // New files, which were read.
		rows := map[int][]templates.ReadMeasure{}
		for i, row := range f.measureRows() {
			index := f.task.Origins[i].File
			rows[index] = append(rows[index], row)
		}
		for index, own := range rows {
			fillEntry(entryOf(index), own)
		}
	case f.task != nil: // An earlier job's inputs.
		rows := f.measureRows()
		inputs.Files = entryOfAll(rows[:len(f.task.Inputs)])
		tests.Files = entryOfAll(rows[len(f.task.Inputs):])
	}
	inputs.Unshown = f.unshown(inputs, tests)
	return inputs, tests
}

func (f *jobForm) fileList(field string, kept map[string][]string) templates.FileList {
	list := templates.FileList{Field: field, Mistake: f.mistake(field)}
	for i, file := range *f.list(field) {
		entry := templates.File{Name: file.Name}
		if f.scripted() || kept != nil {
			entry.Key = fileKey(field, f.ids[field][i])
		}
		if kept != nil {
			entry.Kept = kept[field][i]
		}
		list.Files = append(list.Files, entry)
	}
	return list
}

// fillEntry shows a file as the one measure that it is, or else as a heading above its measures.
func fillEntry(entry *templates.File, rows []templates.ReadMeasure) {
	isLeftEmpty := func(row templates.ReadMeasure) bool { return row.Fields == nil }
	entry.Measures = slices.DeleteFunc(slices.Clone(rows), isLeftEmpty)
	switch {
	case len(entry.Measures) < len(rows):
		entry.Summary = fmt.Sprintf("%s, with %d listed.", count(len(rows), "measure"), len(entry.Measures))
	case len(rows) > 1 || rows[0].Name != entry.Name:
		entry.Summary = count(len(rows), "measure") + "."
	}
}

// entryOfAll stands for the files of an earlier job.
func entryOfAll(rows []templates.ReadMeasure) []templates.File {
	if len(rows) == 0 {
		return nil
	}
	entry := templates.File{Name: "As they were read"}
	fillEntry(&entry, rows)
	return []templates.File{entry}
}

// measureRows follows the task's inputs and then its tests. A row past mostRows of either is left empty.
func (f *jobForm) measureRows() []templates.ReadMeasure {
	scene := export.SceneOf(f.task)
	origins := f.rows()
	rows := make([]templates.ReadMeasure, len(origins))
	for i, origin := range origins {
		isTest := i >= len(f.task.Inputs)
		place := i
		if isTest {
			place -= len(f.task.Inputs)
		}
		if place >= mostRows {
			continue
		}
		input := f.task.InputOrTest(i)
		row := templates.ReadMeasure{Name: input.Name, Reading: input.Reading}
		if place < mostThumbnails {
			row.Thumbnail = inlineThumbnail(scene, i, render.Ink)
			row.DarkThumbnail = inlineThumbnail(scene, i, render.Night)
		}
		label := f.rowField(rowName(labelPrefix, origin), "Class", input.Label, kindsTaking("labels"))
		weight := f.rowField(rowName(weightPrefix, origin), "Weight", "1", kindsTaking("weights"))
		weight.Control = templates.DecimalControl
		row.Fields = []templates.Field{label, weight}
		if isTest {
			label.Label = "True class"
			row.Reading = "To classify. " + row.Reading
			row.Fields = []templates.Field{label}
		}
		rows[i] = row
	}
	return rows
}

func (f *jobForm) rowField(id, label, placeholder, kinds string) templates.Field {
	return templates.Field{
		ID:          id,
		Name:        id,
		Label:       label,
		Value:       f.Values.Get(id),
		Placeholder: placeholder,
		Kinds:       kinds,
		Mistake:     f.mistake(id),
	}
}

// inlineThumbnail returns a data URL, since an input that belongs to no job has no address.
func inlineThumbnail(scene *render.Scene, index int, colormap render.Colormap) string {
	const size = 104
	style := render.Style{Size: size, Colormap: colormap, Bare: true}
	var file bytes.Buffer
	if err := scene.Input(index, style).WritePNG(&file); err != nil {
		return ""
	}
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())
}
