// Package templates holds the pages, as templ components over typed view data. Everything in that data is
// ready to show: the handlers choose the words and round the numbers.
package templates

// Section is an entry of the main navigation. It is empty for a page that belongs to none.
type Section string

// The sections, named by their paths.
const (
	NewSection     Section = "/new"
	JobsSection    Section = "/jobs"
	MethodsSection Section = "/methods"
	APISection     Section = "/docs"
)

// Fact is a named value.
type Fact struct{ Name, Value string }

// Link leads somewhere. Current marks the one of several that is being shown.
type Link struct {
	Text, URL string
	Current   bool
	// Label, if set, is read out instead of a text that is only a sign.
	Label string
	// DarkURL, if set, takes the place of URL on the dark page.
	DarkURL string
	// FileName, if set, names a download whose answer does not name itself.
	FileName string
}

// Pager leads to the neighbouring pages of a long list. An empty URL means that there is no such page.
type Pager struct {
	Previous, Next Link
	Position       string
}

// Status is where a job is in its life: Code as the API has it, and Text in words.
type Status struct{ Code, Text string }

// Moment is a time: Stamp in RFC 3339, and Text in words.
type Moment struct{ Stamp, Text string }
