package releasetest

import (
	"encoding/json"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestRoutesAndFieldsKeepTheirTypes(t *testing.T) {
	t.Parallel()
	served := webtest.Start(t).Get("/openapi.json").Body
	eachRelease(t, func(t *testing.T, r release) {
		if r.isBeingRecorded() {
			r.save(t, "openapi.json.gz", served)
		}
		released := describeAPI(t, r.load(t, "openapi.json.gz"))
		if !slices.Contains(released, "get /api/v1/jobs 200 application/json.jobs[].runs[].objective: type number") {
			t.Fatal("the walk does not reach the fields of a run")
		}
		stillHold(t, released, describeAPI(t, served))
	})
}

func TestMetricsKeepTheirTypes(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	server.Solve(webtest.JSON(translates))
	typeLine := regexp.MustCompile(`# TYPE (barycenter_\w+) (\w+)`)
	var facts []string
	storetest.Eventually(t, "the job's end is counted", func() bool {
		facts = nil
		for _, match := range typeLine.FindAllSubmatch(server.Get("/metrics").Body, -1) {
			facts = append(facts, fmt.Sprintf("%s: %s", match[1], match[2]))
		}
		return slices.Contains(facts, "barycenter_jobs_ended_total: counter")
	})
	eachRelease(t, func(t *testing.T, r release) { r.pin(t, "metrics.txt", facts) })
}

type schema struct {
	Ref          string `json:"$ref"`
	Type         json.RawMessage
	Enum         []json.RawMessage
	Required     []string
	Properties   map[string]*schema
	Items        *schema
	AnyOf, OneOf []*schema
}

type message struct {
	Content map[string]struct{ Schema *schema }
}

type document struct {
	Paths map[string]map[string]struct {
		Parameters []struct {
			Name, In string
			Required bool
			Schema   *schema
		}
		RequestBody message
		Responses   map[string]message
	}
	Components struct{ Schemas map[string]*schema }
	facts      []string
}

// describeAPI lists what a client may rely on in an OpenAPI document.
func describeAPI(t *testing.T, text []byte) []string {
	var d document
	check(t, json.Unmarshal(text, &d))
	for address, operations := range d.Paths {
		for method, operation := range operations {
			route := method + " " + address
			for _, parameter := range operation.Parameters {
				subject := route + " " + parameter.In + " " + parameter.Name
				d.note(subject, fmt.Sprint("required ", parameter.Required))
				d.walk(subject, parameter.Schema, true, nil)
			}
			for mediaType, body := range operation.RequestBody.Content {
				d.walk(route+" request "+mediaType, body.Schema, true, nil)
			}
			for status, response := range operation.Responses {
				d.note(route, "answers "+status)
				for mediaType, body := range response.Content {
					d.walk(route+" "+status+" "+mediaType, body.Schema, false, nil)
				}
			}
		}
	}
	slices.Sort(d.facts)
	return slices.Compact(d.facts)
}

func (d *document) note(subject, claim string) { d.facts = append(d.facts, subject+": "+claim) }

// walk follows references, so that a schema's own name is free to change. within holds those that it is inside of.
func (d *document) walk(subject string, s *schema, isRequest bool, within []string) {
	if s == nil || slices.Contains(within, s.Ref) {
		return
	}
	if s.Ref != "" {
		d.walk(subject, d.Components.Schemas[path.Base(s.Ref)], isRequest, append(within, s.Ref))
	}
	if s.Type != nil {
		d.note(subject, "type "+strings.ReplaceAll(string(s.Type), `"`, ""))
	}
	// A client that was ready for null reads an answer that never has it. Requests must still take null.
	if !isRequest && string(s.Type) == `"array"` {
		d.note(subject, "type [array,null]")
	}
	// A request that may now be null as well still takes a list.
	if isRequest && string(s.Type) == `["array","null"]` {
		d.note(subject, "type array")
	}
	for _, choice := range s.Enum {
		d.note(subject, "may be "+string(choice))
	}
	for _, alternative := range slices.Concat(s.AnyOf, s.OneOf) {
		d.walk(subject, alternative, isRequest, within)
	}
	d.walk(subject+"[]", s.Items, isRequest, within)
	for name, field := range s.Properties {
		if required := slices.Contains(s.Required, name); required && !isRequest {
			d.note(subject+"."+name, "always given")
		} else if !required && isRequest {
			d.note(subject+"."+name, "optional")
		}
		d.walk(subject+"."+name, field, isRequest, within)
	}
}
