package task

import (
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
)

// KeptFile is an uploaded file that is stored with its job.
type KeptFile struct {
	Name  string `json:"name"`
	Bytes int    `json:"bytes"`
}

// KeepsFiles reports whether the job's inputs can be read again.
func (j *Job) KeepsFiles() bool { return len(j.Files) > 0 }

// KeptLabels are the classes that the user gave one list of files, and that reading it again would not find.
type KeptLabels struct {
	OfFiles []string `json:"of_files,omitempty"`
	// OfMeasures has the keys of inputKeys, so that a label stays with its measure when others come or go.
	OfMeasures map[string]string `json:"of_measures,omitempty"`
}

// inputKeys tells inputs apart by their names, and those of one name by their order.
func inputKeys(inputs []Input) []string {
	keys := make([]string, len(inputs))
	seen := map[string]int{}
	for i, input := range inputs {
		keys[i] = strconv.Itoa(seen[input.Name]) + ":" + input.Name
		seen[input.Name]++
	}
	return keys
}

// upload is one of a request's two lists of files: its inputs, or its tests.
type upload struct {
	ingest.Source
	// found has the labels that reading gave the measures, unless the request gave one to each.
	found []string
}

// newUpload also gives the inputs the labels that they had in an earlier job.
func newUpload(source ingest.Source, inputs []Input, earlier map[string]string) upload {
	u := upload{Source: source, found: make([]string, len(inputs))}
	givenPerMeasure := len(source.Labels) > 0 && len(source.Labels) != len(source.Files)
	if givenPerMeasure {
		u.Labels = nil
	}
	for i, key := range inputKeys(inputs) {
		if !givenPerMeasure {
			u.found[i] = inputs[i].Label
		}
		if label, ok := earlier[key]; ok {
			inputs[i].Label = label
		}
	}
	return u
}

// labels returns those to keep, given the inputs as they are labelled now.
func (u upload) labels(inputs []Input) KeptLabels {
	kept := KeptLabels{OfFiles: u.Labels, OfMeasures: map[string]string{}}
	for i, key := range inputKeys(inputs) {
		if inputs[i].Label != u.found[i] {
			kept.OfMeasures[key] = inputs[i].Label
		}
	}
	return kept
}

// Uploads is what a job keeps of its files, so that a rerun can read them in another way.
type Uploads struct {
	InputLabels, TestLabels KeptLabels
	// Contents has an entry for each of Job.Files, and then for each of Job.TestFiles.
	Contents [][]byte
}

// Accept readies a task for a queue: it adds its forecast's warnings, and returns the files that the job keeps. A job
// keeps them all if they fit in so many bytes. Otherwise it keeps none, and Accept returns nil.
func (t *Task) Accept(forecast *solver.Forecast, mostKeptBytes int64) *Uploads {
	kept := t.keepUploads(mostKeptBytes)
	if kept == nil {
		// A larger size can no longer be offered.
		t.inputUpload, t.testUpload = upload{}, upload{}
		t.warnOfSize(nil)
	}
	t.warnOfPlan(forecast)
	return kept
}

func (t *Task) keepUploads(mostBytes int64) *Uploads {
	t.Files, t.TestFiles = nil, nil
	hasJSONMeasures := len(t.inputUpload.Measures)+len(t.testUpload.Measures) > 0
	if !t.hasFiles() || hasJSONMeasures {
		return nil
	}
	var files []KeptFile
	kept := Uploads{InputLabels: t.inputUpload.labels(t.Inputs), TestLabels: t.testUpload.labels(t.Tests)}
	for _, file := range slices.Concat(t.inputUpload.Files, t.testUpload.Files) {
		data, isInMemory := file.InMemory()
		mostBytes -= int64(len(data))
		if !isInMemory || mostBytes < 0 {
			return nil
		}
		files = append(files, KeptFile{file.Name, len(data)})
		kept.Contents = append(kept.Contents, data)
	}
	inputs := len(t.inputUpload.Files)
	t.Files, t.TestFiles = files[:inputs:inputs], files[inputs:]
	return &kept
}

// UseUploads gives the request the files and labels that a job has kept.
func (r *Request) UseUploads(job *Job, kept Uploads) {
	r.keptInputLabels = kept.InputLabels.OfMeasures
	r.keptTestLabels = kept.TestLabels.OfMeasures
	r.Inputs = sourceOf(job.Files, kept.Contents[:len(job.Files)], kept.InputLabels)
	r.Tests = sourceOf(job.TestFiles, kept.Contents[len(job.Files):], kept.TestLabels)
}

func sourceOf(files []KeptFile, contents [][]byte, labels KeptLabels) ingest.Source {
	source := ingest.Source{Labels: labels.OfFiles}
	for i, file := range files {
		source.Files = append(source.Files, ingest.Bytes(file.Name, contents[i]))
	}
	return source
}
