package templates

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/static"
)

// JobList is a page of the list of jobs.
type JobList struct {
	Jobs  []ListedJob
	Pager Pager
	// Count words the number of jobs on all pages.
	Count   string
	Search  JobSearch
	Place   ListPlace
	Mistake string
}

// ListedJob is a job in the list.
type ListedJob struct {
	Head    JobHead
	Picture Picture
	Outcome string
	// Objective is empty for a job that has none.
	Objective Fact
}

// JobSearch is the form that narrows the list.
type JobSearch struct {
	Text         string
	Status, Kind Field
	// Narrows tells that some of it is set.
	Narrows bool
}

// ListPlace is the query of a page of the list. Links carry it along, so that deleting can return there.
type ListPlace string

// on adds it to a path, after any other parameters.
func (p ListPlace) on(path string, parameters ...string) string {
	if p != "" {
		parameters = append(parameters, string(p))
	}
	return (&url.URL{Path: path, RawQuery: strings.Join(parameters, "&")}).String()
}

// fields carry it through a form that replaces the query.
func (p ListPlace) fields() (fields []Fact) {
	query, _ := url.ParseQuery(string(p)) // It was encoded by the handler.
	for _, name := range slices.Sorted(maps.Keys(query)) {
		fields = append(fields, Fact{Name: name, Value: query.Get(name)})
	}
	return fields
}

func jobsFrame(title string) frame {
	return frame{title: title, section: JobsSection, sheets: []string{static.URL("css/jobs.css")}}
}
