package upload

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
)

// Request interprets the form. Empty fields are left out, and unknown ones are refused.
func (f Form) Request() (jobs.Request, error) {
	request := jobs.Request{Inputs: ingest.Source{Files: f.Files}, Tests: ingest.Source{Files: f.Tests}}
	for _, name := range slices.Sorted(maps.Keys(f.Values)) {
		switch values := f.Values[name]; name {
		case "labels":
			request.Inputs.Labels = labels(values)
		case "test_labels":
			request.Tests.Labels = labels(values)
		case "file", "files", "measures", "images":
			return request, fault.New(fault.Invalid, name, "send each measure as a multipart part named files, as curl -F files=@a.png does")
		default:
			for _, value := range values {
				if err := request.Options.Set(name, value); err != nil {
					return request, err
				}
			}
		}
	}
	return request, nil
}

// labels takes one comma-separated field, or one field for each label.
func labels(values []string) []string {
	if strings.TrimSpace(strings.Join(values, "")) == "" {
		return nil
	}
	if len(values) == 1 {
		return jobs.SplitList(values[0])
	}
	trimmed := make([]string, len(values))
	for i, value := range values {
		trimmed[i] = strings.TrimSpace(value)
	}
	return trimmed
}

func nameOr(name, field string, index int) string {
	if name == "" {
		return fmt.Sprintf("%s[%d]", field, index)
	}
	return name
}
