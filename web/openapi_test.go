package web_test

import (
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func TestEveryDocumentedRouteIsServed(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	answer := server.Get("/openapi.json")
	document := webtest.Decode[struct {
		Paths      map[string]map[string]json.RawMessage
		Components struct{ Schemas map[string]json.RawMessage }
	}](t, answer)
	if len(document.Paths[jobsPath]) != 2 || document.Paths[jobsPath+"/{id}/barycenter.csv"] == nil {
		t.Fatalf("paths are missing from %.300s", answer.Body)
	}
	for path, operations := range document.Paths {
		for method := range operations {
			concrete := regexp.MustCompile(`\{\w+}`).ReplaceAllString(path, "0")
			got, err := server.Try(strings.ToUpper(method), concrete, noBody)
			if err != nil || got.Status == http.StatusMethodNotAllowed || got.Status >= 500 ||
				strings.Contains(string(got.Body), "nothing at this address") {
				t.Errorf("%s %s: %s, %v", method, path, got.Body, err)
			}
		}
	}
	for _, match := range regexp.MustCompile(`#/components/schemas/(\w+)`).FindAllSubmatch(answer.Body, -1) {
		if document.Components.Schemas[string(match[1])] == nil {
			t.Errorf("%s is not defined", match[0])
		}
	}
}

func TestTheDocsNeedNoOtherServer(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	links := regexp.MustCompile(`(?:src|<link [^>]*href)="([^"]+)"`).FindAllSubmatch(server.Get("/docs").Body, -1)
	if len(links) == 0 {
		t.Fatal("the page loads nothing")
	}
	for _, link := range links {
		if !strings.HasPrefix(string(link[1]), "/") || len(server.Get(string(link[1])).Body) == 0 {
			t.Errorf("link %s", link[1])
		}
	}
}

func TestTheDocumentGivesAClientItsTypes(t *testing.T) {
	t.Parallel()
	document := webtest.Start(t).Get("/openapi.json").Body
	for path, want := range map[string]string{
		"components schemas Job properties runs type":               `"array"`,
		"components schemas Problem properties code enum":           `"too_large"`,
		"components schemas JobRequest properties labels anyOf":     `"array"`,
		"components schemas DemoRequest properties digit anyOf":     `"integer"`,
		"paths /api/v1/jobs post responses 202 headers":             `"Location"`,
		"paths /api/v1/jobs/{id}/barycenter.json get responses 200": `schemas/MeasureFile`,
		"paths /api/v1/jobs/{id}/plans.json get responses 200":      `schemas/PlansFile`,
		"paths /api/v1/demos/{name} post requestBody content":       `schemas/DemoRequest`,
	} {
		value := json.RawMessage(document)
		for key := range strings.FieldsSeq(path) {
			var object map[string]json.RawMessage
			_ = json.Unmarshal(value, &object)
			value = object[key]
		}
		if !strings.Contains(string(value), want) ||
			strings.Contains(path, "Job ") && strings.Contains(string(value), "null") {
			t.Errorf("%s is %s, want %s", path, value, want)
		}
	}
}
