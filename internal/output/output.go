// Package output lists the files and pictures that each kind of job has, and makes them from a task.Result. The API,
// its OpenAPI document, the pages and the command line all follow these lists.
package output

import (
	"cmp"
	"context"
	"io"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

// Output is a file or a picture of a job, in one or more formats.
type Output struct {
	// Name is its path below the job's, without an extension. In it, {i} stands for the index of an input or a test.
	Name string
	// Description is for the OpenAPI document. Its first sentence is the summary.
	Description string
	// Formats are extensions, such as ".csv".
	Formats []string
	// OfRun tells that each run has its own.
	OfRun bool
	// Parameters are those of its query, besides the run and a picture's style.
	Parameters []*Parameter
	// JSON is the shape of its format ".json", for the OpenAPI document.
	JSON reflect.Type
	// FlagHelp, if set, gives the command line a flag that writes the output, and is named after it.
	FlagHelp string

	// Lasting marks a picture that stays the same while its job runs.
	Lasting bool
	// Chart marks a picture that needs no measures.
	Chart bool
	// Plot marks a picture that is only light or dark, whatever colours its page gives the measures.
	Plot bool

	// check says why a job of a fitting kind does not have the output, or not yet. Nil means that each has it.
	check func(job *task.Job, format string) error
	// open loads what the output is made from. All that can be refused is refused here, before the first byte.
	open opener
	// offer says how a job's page lists it among the downloads. Nil means not at all.
	offer func(*task.Job) []Offer
}

// opener is the type of Output.open.
type opener func(context.Context, Order) (Writer, error)

// Parameter is a parameter in the query of an output's URL.
type Parameter struct {
	huma.Param
	// Format, if set, is the only one that takes it.
	Format string
}

// Order asks for one file of an output.
type Order struct {
	task.Result
	Format string
	// Run is an index, or task.BestRun. Index is the {i} of the output's name.
	Run, Index int
	Query      url.Values
	// Style and Scene are for pictures. Scene returns what NewScene does, and may keep it for later orders.
	Style render.Style
	Scene func(context.Context) (*render.Scene, error)
}

// Writer writes a file's bytes.
type Writer func(io.Writer) error

// Offer is a line of a page's downloads.
type Offer struct {
	// Title may be left out to continue the line before.
	Title string
	// Name and Formats are the output's own, unless they are given.
	Name    string
	Formats []string
}

// IsPicture reports whether the output is drawn.
func (o *Output) IsPicture() bool { return slices.Contains(o.Formats, ".png") }

// IsIndexed reports whether there is one for each input, or for each test.
func (o *Output) IsIndexed() bool { return strings.HasSuffix(o.Name, "/{i}") }

// Stem is the name without its index.
func (o *Output) Stem() string { return strings.TrimSuffix(o.Name, "/{i}") }

// ParametersOf describes those that one of the formats takes.
func (o *Output) ParametersOf(format string) (parameters []*huma.Param) {
	for _, parameter := range o.Parameters {
		if parameter.Format == "" || parameter.Format == format {
			parameters = append(parameters, &parameter.Param)
		}
	}
	return parameters
}

// Takes reports whether one of the formats takes a parameter.
func (o *Output) Takes(parameter *Parameter, format string) bool {
	return slices.Contains(o.ParametersOf(format), &parameter.Param)
}

// Check says why a job does not have the output. The fault is a Conflict if the job may yet get it.
func (o *Output) Check(job *task.Job, format string) error {
	k := kindOf(job.Kind)
	if !slices.Contains(k.outputs, o) && !slices.Contains(k.main, o) {
		return o.refuseKind(job.Kind)
	}
	if o.check == nil {
		return nil
	}
	return o.check(job, format)
}

// refuseKind names the kinds that have the output, and what this kind has in its place.
func (o *Output) refuseKind(kind task.Kind) error {
	lacksIt := func(other string) bool { return !slices.Contains(Of(task.Kind(other)), o) }
	owners := slices.DeleteFunc(task.Kinds(), lacksIt)
	what := "file"
	if o.IsPicture() {
		what = "picture"
	}
	var alternatives []string
	for _, other := range Of(kind) {
		if other.IsPicture() == o.IsPicture() {
			alternatives = append(alternatives, other.Name)
		}
	}
	return fault.New(fault.NotFound, "", "only a job of the kind %s has this %s; of the kind %s, ask for %s",
		oneOf(owners), what, kind, oneOf(alternatives))
}

// oneOf words alternatives as "a, b or c".
func oneOf(names []string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// Open checks an order, and loads what its file is made from.
func (o *Output) Open(ctx context.Context, order Order) (Writer, error) {
	if err := o.Check(order.Job, order.Format); err != nil {
		return nil, err
	}
	return o.open(ctx, order)
}

// Offers returns the output's lines among the downloads of a job that has ended, with the formats that the job has.
func (o *Output) Offers(job *task.Job) (offers []Offer) {
	lacksRuns := o.OfRun && len(job.Runs) == 0 && !job.HasPlan
	if o.offer == nil || lacksRuns {
		return nil
	}
	isLacking := func(format string) bool { return o.Check(job, format) != nil }
	for _, offer := range o.offer(job) {
		offer.Name = cmp.Or(offer.Name, o.Name)
		if offer.Formats == nil {
			offer.Formats = o.Formats
		}
		offer.Formats = slices.DeleteFunc(slices.Clone(offer.Formats), isLacking)
		if len(offer.Formats) > 0 {
			offers = append(offers, offer)
		}
	}
	return offers
}

// titled offers an output under a fixed title.
func titled(title string) func(*task.Job) []Offer {
	return func(*task.Job) []Offer { return []Offer{{Title: title}} }
}

// onSameLine offers an output as further formats of the one before it.
var onSameLine = titled("")

// offerIf returns one line, or none.
func offerIf(isOffered bool, title string) []Offer {
	if !isOffered {
		return nil
	}
	return []Offer{{Title: title}}
}
