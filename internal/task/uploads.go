package task

import (
	"strconv"

	"github.com/barycenter/barycenter/solver"

	"github.com/barycenter/barycenter/internal/ingest"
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
	// OfMeasures goes by inputKeys, so that a label stays with its measure when others come or go.
	OfMeasures map[string]string `json:"of_measures,omitempty"`
}

func inputKeys(inputs []Input) []string {
	keys, seen := make([]string, len(inputs)), map[string]int{}
	for i, input := range inputs {
		keys[i] = strconv.Itoa(seen[input.Name]) + ":" + input.Name
		seen[input.Name]++
	}
	return keys
}

// upload is one of a request's two lists of files.
type upload struct {
	ingest.Source
	// found has the labels that reading gave the measures, unless the request gave one to each.
	found []string
}

// newUpload also gives the inputs the labels that they had in an earlier job.
func newUpload(source ingest.Source, inputs []Input, earlier map[string]string) upload {
	u := upload{Source: source, found: make([]string, len(inputs))}
	ofMeasures := len(source.Labels) > 0 && len(source.Labels) != len(source.Files)
	if ofMeasures {
		u.Labels = nil
	}
	for i, key := range inputKeys(inputs) {
		if !ofMeasures {
			u.found[i] = inputs[i].Label
		}
		if label, ok := earlier[key]; ok {
			inputs[i].Label = label
		}
	}
	return u
}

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
	// Labels are those of the inputs, and of the tests.
	Labels [2]KeptLabels
	// Contents follows Job.Files, and then Job.TestFiles.
	Contents [][]byte
}

// Accept readies a task for a queue: it adds its forecast's warnings, and lists the files that the job keeps. Those are
// all, if they fit in so many bytes, or else none, and then it returns nil.
func (t *Task) Accept(forecast *solver.Forecast, mostKeptBytes int64) *Uploads {
	kept := t.keepUploads(mostKeptBytes)
	if kept == nil {
		// A larger size can no longer be offered.
		t.uploads = [2]upload{}
		t.warnOfSize(nil)
	}
	t.warnOfPlan(forecast)
	return kept
}

func (t *Task) keepUploads(mostBytes int64) *Uploads {
	t.Files, t.TestFiles = nil, nil
	hasJSONMeasures := len(t.uploads[0].Measures)+len(t.uploads[1].Measures) > 0
	if !t.hasFiles() || hasJSONMeasures {
		return nil
	}
	var lists [2][]KeptFile
	var kept Uploads
	for k, u := range t.uploads {
		for _, file := range u.Files {
			data, isInMemory := file.InMemory()
			mostBytes -= int64(len(data))
			if !isInMemory || mostBytes < 0 {
				return nil
			}
			lists[k] = append(lists[k], KeptFile{file.Name, len(data)})
			kept.Contents = append(kept.Contents, data)
		}
	}
	t.Files, t.TestFiles = lists[0], lists[1]
	kept.Labels = [2]KeptLabels{t.uploads[0].labels(t.Inputs), t.uploads[1].labels(t.Tests)}
	return &kept
}

// UseUploads gives the request the files and labels that a job has kept.
func (r *Request) UseUploads(job *Job, kept Uploads) {
	r.kept = kept.Labels
	r.Inputs = sourceOf(job.Files, kept.Contents[:len(job.Files)], kept.Labels[0])
	r.Tests = sourceOf(job.TestFiles, kept.Contents[len(job.Files):], kept.Labels[1])
}

func sourceOf(files []KeptFile, contents [][]byte, labels KeptLabels) ingest.Source {
	source := ingest.Source{Labels: labels.OfFiles}
	for i, file := range files {
		source.Files = append(source.Files, ingest.Bytes(file.Name, contents[i]))
	}
	return source
}
