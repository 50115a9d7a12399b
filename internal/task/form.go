package task

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
)

// ParseForm reads the fields and files of a form or a command line. Empty fields are left out, and unknown ones are
// refused.
func ParseForm(fields url.Values, files, tests []ingest.File) (Request, error) {
	request := Request{Inputs: ingest.Source{Files: files}, Tests: ingest.Source{Files: tests}}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if err := request.setField(name, fields[name]); err != nil {
			return request, err
		}
	}
	for _, text := range fields[optionsField] {
		if strings.TrimSpace(text) == "" {
			continue
		}
		if err := request.addOptions([]byte(text)); err != nil {
			return request, err
		}
	}
	return request, nil
}

// setField fills one field of the request from a form's values for it.
func (r *Request) setField(name string, values []string) error {
	switch name {
	case "labels":
		r.Inputs.Labels = splitLabels(values)
	case "test_labels":
		r.Tests.Labels = splitLabels(values)
	case optionsField:
		// ParseForm merges it last, so that it can tell a conflict with any other field.
	case CostMatrixField:
		for _, value := range values {
			if value == "" {
				continue
			}
			if err := r.SetCostMatrix(ingest.Bytes(name, []byte(value))); err != nil {
				return err
			}
		}
	case "file", "files", "measures", "images":
		return fault.New(fault.Invalid, name,
			"send each measure as a multipart part named files, as curl -F files=@a.png does")
	default:
		for _, value := range values {
			if err := r.Options.Set(name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// AddFields adds the fields of a query to those of the body.
func (r *Request) AddFields(fields url.Values) error {
	more, err := ParseForm(fields, nil, nil)
	if err != nil {
		return err
	}
	return r.merge(more)
}

// splitLabels takes one comma-separated field, or one field for each label.
func splitLabels(values []string) []string {
	if strings.TrimSpace(strings.Join(values, "")) == "" {
		return nil
	}
	if len(values) == 1 {
		return splitList(values[0])
	}
	trimmed := make([]string, len(values))
	for i, value := range values {
		trimmed[i] = strings.TrimSpace(value)
	}
	return trimmed
}
