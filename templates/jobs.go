package templates

import (
	"net/url"
	"strings"

	"github.com/barycenter/barycenter/static"
)

// JobList is one page of the jobs.
type JobList struct {
	Jobs  []ListedJob
	Pager Pager
}

// ListedJob is a job in the list.
type ListedJob struct {
	Head    JobHead
	Picture Picture
	Outcome string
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

func jobsFrame(title string) frame {
	return frame{title: title, section: JobsSection, sheets: []string{static.URL("css/jobs.css")}}
}
