package jobs

import (
	"context"
	"encoding/json"
	"io"
	"slices"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

// The stored parts of a job's uploads. All files are one part, so that thousands cost no more than their bytes.
const (
	filesPart  = "files"
	labelsPart = "labels"
)

// storedLabels is the JSON of labelsPart: the inputs' labels, and then the tests'.
type storedLabels [2]task.KeptLabels

// uploadParts returns none for a job that keeps no files.
func uploadParts(kept *task.Uploads) ([]store.Part, error) {
	if kept == nil {
		return nil, nil
	}
	labels, err := json.Marshal(storedLabels{kept.InputLabels, kept.TestLabels})
	writeFiles := func(w io.Writer) error {
		for _, data := range kept.Contents {
			if _, err := w.Write(data); err != nil {
				return err
			}
		}
		return nil
	}
	return []store.Part{{Name: labelsPart, Data: labels}, {Name: filesPart, Encode: writeFiles}}, err
}

func (s *Service) loadUploads(ctx context.Context, job *task.Job) (kept task.Uploads, err error) {
	labels, err := s.store.Part(ctx, job.ID, labelsPart)
	if err != nil {
		return kept, err
	}
	var stored storedLabels
	if err := json.Unmarshal(labels, &stored); err != nil {
		return kept, err
	}
	kept.InputLabels, kept.TestLabels = stored[0], stored[1]
	rest, err := s.store.Part(ctx, job.ID, filesPart)
	if err != nil {
		return kept, err
	}
	for _, file := range slices.Concat(job.Files, job.TestFiles) {
		if file.Bytes > len(rest) {
			return kept, errDamaged
		}
		kept.Contents = append(kept.Contents, slices.Clip(rest[:file.Bytes]))
		rest = rest[file.Bytes:]
	}
	return kept, nil
}

// WithUploads gives a request the files and labels of a job that KeepsFiles, and its matrix of costs if need be.
func (s *Service) WithUploads(ctx context.Context, request task.Request, job *task.Job) (task.Request, error) {
	// The caller reads the files, to about the same inputs.
	if err := reserveMeasures(ctx, job.InputBytes()); err != nil {
		return request, err
	}
	kept, err := s.loadUploads(ctx, job)
	if err != nil {
		return request, err
	}
	request.UseUploads(job, kept)
	err = s.keepCostMatrix(ctx, &request, job)
	return request, err
}

// keepCostMatrix gives a request an earlier job's matrix, if it asks for that cost and brings none of its own.
func (s *Service) keepCostMatrix(ctx context.Context, request *task.Request, earlier *task.Job) (err error) {
	lacksMatrix := request.Options.Cost == measure.Matrix && request.CostMatrix == nil
	if lacksMatrix && earlier.Bins > 0 {
		request.EarlierMatrix, err = s.Result(earlier).Data.CostMatrix(ctx)
	}
	return err
}
