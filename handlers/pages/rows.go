package pages

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/templates"
)

const (
	// mostRows is the number of measures that the form lists, of which the first mostThumbnails are drawn.
	mostRows       = 500
	mostThumbnails = 100

	weightPrefix = "weight-"
	labelPrefix  = "label-"
)

// rowKeys names each input's row by its name rather than its place, so that what was typed beside it stays
// with it when another is removed.
func rowKeys(inputs []jobs.Input, list string) []string {
	keys, seen := make([]string, len(inputs)), map[string]int{}
	for i, input := range inputs {
		digest := sha256.Sum256([]byte(input.Name))
		keys[i] = fmt.Sprintf("%s-%x-%d", list, digest[:6], seen[input.Name])
		seen[input.Name]++
	}
	return keys
}

func (f *jobForm) fileLists(kept map[string][]string) (inputs, tests templates.FileList) {
	var inputRows, testRows []templates.ReadMeasure
	var read jobs.Task
	if f.task != nil {
		read = *f.task
		scene := export.SceneOf(f.task)
		inputRows = f.rows(read.Inputs, filesField, scene, 0)
		testRows = f.rows(read.Tests, testsField, scene, len(read.Inputs))
	}
	return f.fileList(filesField, kept, inputRows, len(read.Inputs)), f.fileList(testsField, kept, testRows, len(read.Tests))
}

// fileList shows each file as the measure that it holds or, where they do not pair off, the files and then
// their measures.
func (f *jobForm) fileList(field string, kept map[string][]string, rows []templates.ReadMeasure, measures int) templates.FileList {
	list := templates.FileList{Field: field, Mistake: f.mistake(field)}
	files := *f.list(field)
	paired := slices.EqualFunc(files, rows, func(file ingest.File, row templates.ReadMeasure) bool { return file.Name == row.Name })
	for i, file := range files {
		entry := templates.File{Name: file.Name}
		if f.scripted() || kept != nil {
			entry.Key = fmt.Sprintf("%s:%d", field, i)
		}
		if kept != nil {
			entry.Kept = kept[field][i]
		}
		if paired {
			entry.Measures = rows[i : i+1]
		}
		if rest, found := strings.CutPrefix(f.mistake(filesField), file.Name); found && strings.IndexAny(rest, ":,/") == 0 {
			entry.Mistake = f.mistake(filesField)
		}
		list.Files = append(list.Files, entry)
	}
	if len(rows) == 0 && len(files) > 0 {
		list.Unshown = f.typedRows(field)
	}
	if !paired && len(rows) > 0 {
		all := templates.File{Name: count(measures, "measure"), Summary: "As they were read.", Measures: rows}
		if measures > len(rows) {
			all.Summary = fmt.Sprintf("The first %d, as they were read.", len(rows))
		}
		list.Files = append(list.Files, all)
	}
	return list
}

func (f *jobForm) typedRows(list string) []templates.Field {
	var typed []templates.Field
	for _, name := range slices.Sorted(maps.Keys(f.Values)) {
		if value := f.Values.Get(name); value != "" && (strings.HasPrefix(name, weightPrefix+list) || strings.HasPrefix(name, labelPrefix+list)) {
			typed = append(typed, templates.Field{Name: name, Value: value})
		}
	}
	return typed
}

func (f *jobForm) rows(inputs []jobs.Input, list string, scene *render.Scene, firstInScene int) []templates.ReadMeasure {
	var rows []templates.ReadMeasure
	for i, key := range rowKeys(inputs[:min(len(inputs), mostRows)], list) {
		row := templates.ReadMeasure{Name: inputs[i].Name, Reading: inputs[i].Reading}
		if i < mostThumbnails {
			row.Thumbnail, row.DarkThumbnail = thumbnail(scene, firstInScene+i, render.Ink), thumbnail(scene, firstInScene+i, render.Night)
		}
		row.Fields = []templates.Field{f.rowField(labelPrefix+key, "Class", inputs[i].Label, kindsTaking("labels"))}
		if list == filesField {
			weight := f.rowField(weightPrefix+key, "Weight", "1", kindsTaking("weights"))
			weight.Control = templates.DecimalControl
			row.Fields = append(row.Fields, weight)
		}
		rows = append(rows, row)
	}
	return rows
}

func (f *jobForm) rowField(id, label, placeholder, kinds string) templates.Field {
	return templates.Field{ID: id, Name: id, Label: label, Value: f.Values.Get(id), Placeholder: placeholder, Kinds: kinds, Mistake: f.mistake(id)}
}

// thumbnail returns a data URL, since an input that belongs to no job has no address.
func thumbnail(scene *render.Scene, index int, colormap render.Colormap) string {
	const size = 104
	var file bytes.Buffer
	if err := scene.Input(index, render.Style{Size: size, Colormap: colormap, Bare: true}).WritePNG(&file); err != nil {
		return ""
	}
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())
}
