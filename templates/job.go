package templates

// JobHead is what every view of a job starts with.
type JobHead struct {
	ID, Name string
	Status   Status
	// Summary names the kind of job and its inputs.
	Summary  string
	Created  Moment
	Failure  string
	Warnings []string
}

func (h JobHead) path() string { return "/jobs/" + h.ID }

// LiveJob is a job that is queued or running.
type LiveJob struct {
	Head JobHead
	// Events is the URL of the job's server-sent events.
	Events           string
	Headline, Detail string
	// Percent is how much is done. It is negative while the job waits.
	Percent int
	Facts   []Fact
	// Best is nil until there is a barycenter, and Waiting stands in its place.
	Best    *Picture
	Waiting string
	Inputs  Inputs
}

// FinishedJob is a job that has ended. Each kind of job fills the parts that it has.
type FinishedJob struct {
	Head      JobHead
	Lead      *Lead
	Runs      Runs
	Charts    []Figure
	Tests     *Tests
	Inputs    Inputs
	Downloads []Downloads
	Commands  Commands
}

// Lead is the result at a glance.
type Lead struct {
	// Picture is nil where the result has none.
	Picture *Picture
	// Wide gives the picture the page's whole width.
	Wide              bool
	Colormaps         []Link
	Verdict, Sentence string
	Facts             []Fact
	Actions           []Link
	// Folded is a further picture, which is shown when its caption is chosen.
	Folded *Figure
}

// Runs are a job's barycenters side by side.
type Runs struct {
	Title, Note string
	// Compact makes room for more cards in a row.
	Compact bool
	Cards   []Run
	Pager   Pager
}

// Run is one barycenter.
type Run struct {
	// Link names the run, and makes it the one that the page is about.
	Link    Link
	Best    bool
	Picture Picture
	Facts   []Fact
}

// Inputs lists a job's inputs, with the transport to one of them.
type Inputs struct {
	Note      string
	Columns   []string
	Rows      []Input
	Pager     Pager
	Transport *Transport
}

// Input is one input as it was read.
type Input struct {
	// Link names the input. It has a URL where the transport to the input can be shown.
	Link    Link
	Reading string
	Picture Picture
	// Cells follow Inputs.Columns.
	Cells []string
}

// Transport is a plan, drawn.
type Transport struct {
	Picture      Picture
	From, To     string
	Cost, Remark string
	// Plain tells that the picture does not tint its two measures, so that the caption needs no key.
	Plain bool
}

// Tests lists what a classification predicted.
type Tests struct {
	Note    string
	Classes []string
	// HasTruth tells that some tests came with their true class.
	HasTruth bool
	Rows     []Test
	Pager    Pager
}

// Test is one measure that was classified.
type Test struct {
	Name, Reading    string
	Picture          Picture
	Predicted, Truth string
	// Distances follow Tests.Classes.
	Distances []string
}

// Downloads offers one result in its formats.
type Downloads struct {
	Title   string
	Formats []Link
}

// Commands reproduce a job: from its inputs as they were read and, where their names tell, from its files.
type Commands struct{ AsRead, FromFiles []Command }

// Command is a line for a POSIX shell.
type Command struct{ ID, Title, Line string }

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
