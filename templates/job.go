package templates

import "github.com/a-h/templ"

// JobHead is what every view of a job starts with.
type JobHead struct {
	ID, Name string
	Status   Status
	// Summary names the kind of job and its inputs.
	Summary  string
	Created  Moment
	Failure  string
	Warnings []string
	// Mendable are further warnings, each with settings that would settle it.
	Mendable []Warning
	// About and Credit come from the demo that made the job.
	About, Credit string
	// List is where the job was chosen.
	List ListPlace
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
	// Bounds plots them against time, once there are some.
	Bounds *Picture
	Inputs Inputs
}

// FinishedJob is a job that has ended. Each kind of job fills the parts that it has.
type FinishedJob struct {
	Head JobHead
	Lead *Lead
	// Section is the kind's own, and may be nil.
	Section   templ.Component
	Runs      Runs
	Charts    []Figure
	Offer     *Offer
	Inputs    Inputs
	Downloads []Downloads
	Commands  Commands

	// These are shown before Section. They are released names, and a page that is written now sets Section instead.
	Marginals *Marginals
	Tests     *Tests
	Clusters  *Clusters
}

// sections lists those of the job's own kind.
func (job FinishedJob) sections() (all []templ.Component) {
	if job.Marginals != nil {
		all = append(all, MarginalsSection(*job.Marginals))
	}
	if job.Tests != nil {
		all = append(all, TestsSection(*job.Tests))
	}
	if job.Clusters != nil {
		all = append(all, ClustersSection(*job.Clusters))
	}
	if job.Section != nil {
		all = append(all, job.Section)
	}
	return all
}

// Lead is the result at a glance.
type Lead struct {
	// A result has one Picture that speaks for itself, or Plates that stand side by side, or neither.
	Picture *Picture
	Plates  []Plate
	// Wide gives them the page's whole width.
	Wide bool
	// Legend says how to read them.
	Legend            string
	Sliders           *Sliders
	Colormaps         []Link
	Choices           []Choices
	Verdict, Sentence string
	// Remarks qualify the verdict.
	Remarks []string
	Facts   []Fact
	// Units says what the facts are measured in.
	Units   string
	Actions []Link
	// Folded is a further picture, which is shown when its caption is chosen.
	Folded *Figure
}

func (l Lead) hasPictures() bool { return l.Picture != nil || len(l.Plates) > 0 }

// Plate is one of a result's main pictures. All but the picture may be left out.
type Plate struct {
	Picture Picture
	Title   string
	// FullSize is the URL of the picture with all its detail. DarkFullSize, if set, takes its place on the dark page.
	FullSize, DarkFullSize string
	ColorBar               *Picture
	// Turn is set where the picture is of three dimensions.
	Turn *Turn
}

// Turn is the direction from which a plate is seen, in degrees.
type Turn struct{ Azimuth, Elevation int }

// Choices are the ways to show one thing. Each link leads to the same page.
type Choices struct {
	Title string
	Links []Link
}

// Sliders choose a frame. They are a form that leads to the same page, and Kept holds its other choices.
type Sliders struct {
	Action string
	Kept   []Fact
	Axes   []Slider
}

// Slider runs from 0 to Most. Words says what its value stands for.
type Slider struct {
	Name, Label, Words string
	Value, Most        int
}

// Offer is a further job that one click starts.
type Offer struct{ Action, Text, Note string }

// Marginals shows a barycenter along some of its axes, for a wide screen and for a narrow one.
type Marginals struct {
	Wide, Narrow Picture
	Pager        Pager
}

// Runs are a job's barycenters side by side.
type Runs struct {
	Title, Note string
	// Compact makes room for more cards in a row.
	Compact bool
	// Sheet, if set, shows them all in one picture, and the cards are folded away.
	Sheet *Picture
	// Explained adds the picture of what t, candidates and atoms are.
	Explained bool
	Cards     []Run
	Pager     Pager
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
	// Mapped is the URL of the input's rows, carried to the barycenter.
	Mapped string
	// Plain tells that the picture does not tint its two measures, so that the caption needs no key.
	Plain bool
}

// Downloads offers one result in its formats.
type Downloads struct {
	Title   string
	Formats []Link
}

// Commands reproduce a job: from what the server keeps of it and, where their names tell, from its files.
type Commands struct {
	AsRead, FromFiles []Command
	// FilesNote says where the files must be.
	FilesNote string
}

// Command is a line for a POSIX shell, or a script.
type Command struct{ ID, Title, Line string }
