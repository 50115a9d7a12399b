package upload

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/url"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

const maxFieldsBytes = 1 << 20

// ReadFields reads settings without measures from a JSON object or a form, and from the query. They are
// returned as a form would give them. Of two with one name, the body's counts.
func ReadFields(r *http.Request, limits task.Limits) (url.Values, error) {
	form, document, err := readBody(r, limits)
	switch {
	case err != nil:
		return nil, err
	case len(form.Files)+len(form.Tests)+len(form.CostMatrix) > 0:
		return nil, fault.New(fault.Invalid, "files", "this address takes no files; send them to /api/v1/jobs")
	case len(document) > maxFieldsBytes:
		return nil, fault.New(fault.TooLarge, "", "this address takes only settings; send measures to /api/v1/jobs")
	case document != nil:
		form.Values, err = flatten(document, limits)
		if err != nil {
			return nil, err
		}
	}
	for name, values := range queryOf(r) {
		if !form.Values.Has(name) {
			form.Values[name] = values
		}
	}
	return form.Values, nil
}

// flatten turns a JSON object into the fields of a form. A flat list gives a value for each item.
func flatten(document []byte, limits task.Limits) (url.Values, error) {
	var members map[string]json.RawMessage
	text, err := ingest.JSONText(document, limits.Limits)
	if err != nil || json.Unmarshal(text, &members) != nil {
		return nil, fault.New(fault.Malformed, "",
			`the body is not a JSON object of settings; send one such as {"t": [1, 2]}`)
	}
	// A job's own options may come back as one member.
	var nested map[string]json.RawMessage
	if json.Unmarshal(members["options"], &nested) == nil {
		delete(members, "options")
	}
	for name, member := range nested {
		if members[name] != nil && !bytes.Equal(members[name], member) {
			return nil, task.GivenTwice(name)
		}
		members[name] = member
	}
	fields := url.Values{}
	for name, member := range members {
		var items []json.RawMessage
		isList := json.Unmarshal(member, &items) == nil
		isNested := len(items) > 0 && bytes.HasPrefix(items[0], []byte("["))
		if !isList || isNested {
			items = []json.RawMessage{member}
		}
		for _, item := range items {
			// What is not a string is read from its JSON text.
			value := string(item)
			_ = json.Unmarshal(item, &value)
			fields.Add(name, value)
		}
	}
	return fields, nil
}
