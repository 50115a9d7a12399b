package jobs

import (
	"context"
	"encoding/json"
	"io"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/store"
)

// The stored parts of a job's uploads. All files are one part, so that thousands cost no more than their bytes.
const (
	filesPart  = "files"
	labelsPart = "labels"
)

// KeptFile is an uploaded file that is stored with its job.
type KeptFile struct {
	Name  string `json:"name"`
	Bytes int    `json:"bytes"`
}

// KeepsFiles reports whether the job's inputs can be read again.
func (j *Job) KeepsFiles() bool { return len(j.Files) > 0 }

// keptLabels are the classes that the user gave one list of files, and that reading it again would not find.
type keptLabels struct {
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

func (u upload) labels(inputs []Input) keptLabels {
	kept := keptLabels{OfFiles: u.Labels, OfMeasures: map[string]string{}}
	for i, key := range inputKeys(inputs) {
		if inputs[i].Label != u.found[i] {
			kept.OfMeasures[key] = inputs[i].Label
		}
	}
	return kept
}

// keepUploads lists the task's files in its job, and returns their parts. It keeps none unless all fit.
func (t *Task) keepUploads(mostBytes int64) ([]store.Part, error) {
	t.Files, t.TestFiles = nil, nil
	if t.Demo != "" || len(t.uploads[0].Files) == 0 || len(t.uploads[0].Measures)+len(t.uploads[1].Measures) > 0 {
		return nil, nil
	}
	var lists [2][]KeptFile
	var contents [][]byte
	for k, u := range t.uploads {
		for _, file := range u.Files {
			data, ok := file.InMemory()
			if mostBytes -= int64(len(data)); !ok || mostBytes < 0 {
				return nil, nil
			}
			lists[k], contents = append(lists[k], KeptFile{file.Name, len(data)}), append(contents, data)
		}
	}
	t.Files, t.TestFiles = lists[0], lists[1]
	labels, err := json.Marshal([2]keptLabels{t.uploads[0].labels(t.Inputs), t.uploads[1].labels(t.Tests)})
	return []store.Part{{Name: labelsPart, Data: labels}, {Name: filesPart, Encode: func(w io.Writer) error {
		for _, data := range contents {
			if _, err := w.Write(data); err != nil {
				return err
			}
		}
		return nil
	}}}, err
}

// WithUploads gives a request the files and labels of a job that KeepsFiles, and its matrix of costs if need be.
func (s *Service) WithUploads(ctx context.Context, request Request, job *Job) (_ Request, err error) {
	// The caller reads the files, to about the same inputs.
	if err := reserveMeasures(ctx, job.InputBytes()); err != nil {
		return request, err
	}
	if request.kept, err = load(ctx, s, job.ID, labelsPart, func(data []byte) (labels [2]keptLabels, err error) {
		err = json.Unmarshal(data, &labels)
		return labels, err
	}); err != nil {
		return request, err
	}
	rest, err := s.store.Part(ctx, job.ID, filesPart)
	if err != nil {
		return request, err
	}
	for k, source := range []*ingest.Source{&request.Inputs, &request.Tests} {
		*source = ingest.Source{Labels: request.kept[k].OfFiles}
		for _, file := range [][]KeptFile{job.Files, job.TestFiles}[k] {
			if file.Bytes > len(rest) {
				return request, errDamaged
			}
			source.Files, rest = append(source.Files, ingest.Bytes(file.Name, rest[:file.Bytes:file.Bytes])), rest[file.Bytes:]
		}
	}
	err = s.KeepCostMatrix(ctx, &request, job)
	return request, err
}

// Rerun queues a new job with the inputs of an old one. Options replace all of the old ones, but for those that say
// how to read files: each of these is carried over unless it is given.
func (s *Service) Rerun(ctx context.Context, id string, request Request) (*Job, error) {
	job, err := s.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if !job.KeepsFiles() {
		return s.rerunAsRead(ctx, id, request)
	}
	again, err := s.WithUploads(ctx, request, job)
	if err != nil {
		return nil, err
	}
	for _, option := range AllOptions() {
		switch value := option.in(&again.Options); {
		case !option.Reads:
		case format(value) == "auto":
			value.SetZero()
		case value.IsZero():
			value.Set(option.in(&job.Options))
		}
	}
	return s.submitReread(ctx, job, again, false)
}

// rerunAsRead is for a job without its files. Of the options that say how to read them only max_side can change, to less.
func (s *Service) rerunAsRead(ctx context.Context, id string, request Request) (*Job, error) {
	t, err := s.Task(ctx, id)
	if err != nil {
		return nil, err
	}
	old, asked := Options{Options: t.Options.Options}, Options{Options: request.Options.Options}
	if canvas, _ := t.canvas(); asked.MaxSide > 0 && asked.MaxSide <= max(canvas.Width, canvas.Height) {
		old.MaxSide = asked.MaxSide
	}
	for _, field := range asked.Fields() {
		if field.Value != "auto" && !slices.Contains(old.Fields(), field) {
			return nil, fault.New(fault.Invalid, field.Name, "this job has no files to read in another way; to change this, send the files again")
		}
	}
	request.Options.Options = old.Options
	if err := s.Reprice(ctx, t, request); err != nil {
		return nil, err
	}
	return s.SubmitTask(ctx, t, request.Key)
}
