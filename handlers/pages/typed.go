package pages

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

// The form has a row for each measure, in which a weight and a class can be typed. A row's fields are named after the
// measure's ingest.Origin, with the file's lasting id in place of its index. So what was typed stays with the measure,
// whichever files come and go and whatever they are called.
const (
	weightPrefix = "weight-"
	labelPrefix  = "label-"
)

func rowName(prefix string, row ingest.Origin) string {
	return fmt.Sprintf("%s%d_%s_%s", prefix, row.File, row.Member, row.Part)
}

// typedUnder lists the rows for which the form has a field with the prefix, and their texts.
func (f *jobForm) typedUnder(prefix string) (rows []ingest.Origin, texts []string) {
	for _, name := range slices.Sorted(maps.Keys(f.Values)) {
		key, isRow := strings.CutPrefix(name, prefix)
		id, rest, _ := strings.Cut(key, "_")
		member, part, _ := strings.Cut(rest, "_")
		file, err := strconv.Atoi(id)
		if isRow && err == nil {
			rows = append(rows, ingest.Origin{File: file, Member: member, Part: part})
			texts = append(texts, strings.TrimSpace(f.Values.Get(name)))
		}
	}
	return rows, texts
}

// rows identifies the task's inputs, and then its tests. An earlier job's never change places.
func (f *jobForm) rows() []ingest.Origin {
	rows := make([]ingest.Origin, len(f.task.Inputs)+len(f.task.Tests))
	ids := slices.Concat(f.ids[filesField], f.ids[testsField])
	for i := range rows {
		switch {
		case !f.readsFiles():
			rows[i].File = i
		case f.origin != nil:
			rows[i] = f.task.Origins[i]
		default:
			rows[i] = f.task.Origins[i]
			rows[i].File = ids[rows[i].File]
		}
	}
	return rows
}

// carryTyped moves what was typed to the rows that the files have now, which differ if they were read in another way.
// It returns the text of each row. Merge joins the texts of rows that have become one.
func (f *jobForm) carryTyped(prefix string, rows []ingest.Origin, merge func([]string) string) []string {
	wasRead := map[int]bool{}
	for _, row := range rows {
		wasRead[row.File] = true
	}
	earlier, texts := f.typedUnder(prefix)
	for _, row := range earlier {
		if wasRead[row.File] {
			f.Values.Del(rowName(prefix, row))
		}
	}
	carried := ingest.Carry(texts, earlier, rows, merge)
	for i, text := range carried {
		if text != "" {
			f.Values.Set(rowName(prefix, rows[i]), text)
		}
	}
	return carried
}

func parseWeight(text string) (weight float64, valid bool) {
	weight, err := strconv.ParseFloat(cmp.Or(text, "1"), 64)
	return weight, err == nil && weight >= 0 && weight <= math.MaxFloat64
}

func formatWeight(weight float64) string { return strconv.FormatFloat(weight, 'g', -1, 64) }

// mergeWeights gives the mean weight. If a text is no weight it gives that, so that the mistake is still seen.
func mergeWeights(texts []string) string {
	if strings.Join(texts, "") == "" {
		return ""
	}
	weights := make([]float64, len(texts))
	for i, text := range texts {
		weight, valid := parseWeight(text)
		if !valid {
			return text
		}
		weights[i] = weight
	}
	return formatWeight(task.MeanWeight(weights))
}

// applyRows gives the task the weights and classes that were typed beside its inputs.
func (f *jobForm) applyRows() {
	rows := f.rows()
	labels := f.carryTyped(labelPrefix, rows, task.CommonLabel)
	weights := f.carryTyped(weightPrefix, rows, mergeWeights)
	for i, label := range labels {
		if label != "" && f.kind().Takes("labels") {
			f.task.InputOrTest(i).Label = label
		}
	}
	if f.kind().Takes("weights") {
		f.applyWeights(rows, weights[:len(f.task.Inputs)])
	}
}

func (f *jobForm) applyWeights(rows []ingest.Origin, texts []string) {
	if strings.Join(texts, "") == "" {
		return
	}
	if len(f.task.Options.Weights) > 0 {
		f.note(fault.New(fault.Invalid, "weights", "there are also weights beside the inputs; give them in one place"))
	}
	f.task.Options.Weights = make([]float64, len(texts))
	for i, text := range texts {
		weight, valid := parseWeight(text)
		f.task.Options.Weights[i] = weight
		if !valid {
			mistake := fault.New(fault.Invalid, "weights", "give a weight of 0 or more, such as 2 or 0.5")
			f.mistakes[rowName(weightPrefix, rows[i])] = mistake
		}
	}
}

// fillRows writes an earlier job's weights and classes beside its inputs, as if they had been typed there.
func (f *jobForm) fillRows() {
	rows := f.rows()
	weights := f.task.Options.Weights
	if len(weights) == len(f.task.Inputs) && len(weights) <= mostRows {
		f.Values.Del("weights")
		for i, weight := range weights {
			f.Values.Set(rowName(weightPrefix, rows[i]), formatWeight(weight))
		}
	}
	for i, label := range f.task.GivenLabels() {
		if label != "" {
			f.Values.Set(rowName(labelPrefix, rows[i]), label)
		}
	}
}

// unshown returns hidden fields for what was typed in rows that the lists leave out, if their files are still there.
func (f *jobForm) unshown(lists ...templates.FileList) (hidden []templates.Field) {
	shown := map[string]bool{}
	present := map[int]bool{}
	for _, list := range lists {
		for _, id := range f.ids[list.Field] {
			present[id] = true
		}
		for _, file := range list.Files {
			for _, row := range file.Measures {
				for _, field := range row.Fields {
					shown[field.Name] = true
				}
			}
		}
	}
	for _, prefix := range []string{labelPrefix, weightPrefix} {
		rows, texts := f.typedUnder(prefix)
		for i, row := range rows {
			name := rowName(prefix, row)
			if !shown[name] && (present[row.File] || f.origin != nil) {
				hidden = append(hidden, templates.Field{Name: name, Value: texts[i]})
			}
		}
	}
	return hidden
}
