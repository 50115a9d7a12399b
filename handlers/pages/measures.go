package pages

import (
	"encoding/json"
	"net/http"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
)

// measures answers with all of a job's inputs, or all its tests, as one file that can be sent again.
func (s *Site) measures(ofTests bool) func(http.ResponseWriter, *http.Request, *jobs.Job) {
	return func(w http.ResponseWriter, r *http.Request, job *jobs.Job) {
		task, err := s.jobs.Task(r.Context(), job.ID)
		if err != nil {
			WriteError(w, r, err)
			return
		}
		inputs, measures := task.Inputs, task.Measures
		if ofTests {
			inputs, measures = task.Tests, task.TestMeasures
		}
		file := struct {
			Measures []ingest.Points `json:"measures"`
		}{make([]ingest.Points, len(inputs))}
		for i, m := range measures {
			file.Measures[i] = ingest.Points{Points: m.Points(), Masses: m.Masses, Name: inputs[i].Name, Label: inputs[i].Label}
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Cache-Control", "private, no-cache")
		_ = json.NewEncoder(w).Encode(file) // A client that has gone needs no answer.
	}
}
