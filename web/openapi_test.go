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
			if err != nil || got.Status == http.StatusMethodNotAllowed || got.Status >= 500 || strings.Contains(string(got.Body), "nothing at this address") {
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
	server := webtest.Start(t)
	links := regexp.MustCompile(`(?:src|href)="([^"]+)"`).FindAllSubmatch(server.Get("/docs").Body, -1)
	if len(links) == 0 {
		t.Fatal("the page loads nothing")
	}
	for _, link := range links {
		if !strings.HasPrefix(string(link[1]), "/") || len(server.Get(string(link[1])).Body) == 0 {
			t.Errorf("link %s", link[1])
		}
	}
}
