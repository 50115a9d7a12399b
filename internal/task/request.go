package task

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Request asks for a job.
type Request struct {
	Options       Options
	Inputs, Tests ingest.Source
	// CostMatrix, unless nil, is the file of the costs of measure.Matrix. Without it, a rerun takes EarlierMatrix.
	CostMatrix    *ingest.File
	EarlierMatrix measure.CostMatrix
	// Demo names the demo that made the inputs, if one did.
	Demo string
	// Key, if set, makes a repeated request return the first one's job.
	Key string
	// ShowTable, if set, is as in ingest.Options.
	ShowTable func(ingest.Preview)
	// keptInputLabels and keptTestLabels are those of an earlier job, as in KeptLabels.OfMeasures.
	keptInputLabels, keptTestLabels map[string]string
}

// HasData reports whether the request holds anything but options.
func (r *Request) HasData() bool {
	return slices.ContainsFunc([]ingest.Source{r.Inputs, r.Tests}, func(s ingest.Source) bool {
		return len(s.Measures)+len(s.Files)+len(s.Labels) > 0
	})
}

// Limits bound what one request may ask for.
type Limits struct {
	ingest.Limits
	Candidates int
	// MatrixSide bounds the measures of a distance matrix, and the labels of a classification.
	MatrixSide int
	TimeLimit  time.Duration
	// Memory, in bytes, is what large images are fitted to where max_side is not given. Zero means any.
	Memory int64
}

func (l Limits) memory() int64 { return cmp.Or(l.Memory, math.MaxInt64) }

// DefaultLimits returns limits that lie well above ordinary requests.
func DefaultLimits() Limits {
	return Limits{
		Limits:     ingest.DefaultLimits(),
		Candidates: solver.DefaultMaxCandidates,
		MatrixSide: 2000,
		TimeLimit:  6 * time.Hour,
	}
}

// MaxOptionBytes bounds the text of one option.
const MaxOptionBytes = 16 << 20

// merge takes over the options and labels of more. It refuses any to which r gives another value.
func (r *Request) merge(more Request) error {
	take := func(name string, own, other reflect.Value) error {
		if own.IsZero() {
			own.Set(other)
		} else if !other.IsZero() && !reflect.DeepEqual(own.Interface(), other.Interface()) {
			return GivenTwice(name)
		}
		return nil
	}
	errs := []error{
		take("labels", reflect.ValueOf(&r.Inputs.Labels).Elem(), reflect.ValueOf(more.Inputs.Labels)),
		take("test_labels", reflect.ValueOf(&r.Tests.Labels).Elem(), reflect.ValueOf(more.Tests.Labels)),
	}
	if more.CostMatrix != nil {
		errs = append(errs, r.SetCostMatrix(*more.CostMatrix))
	}
	for _, option := range AllOptions() {
		errs = append(errs, take(option.Name, option.in(&r.Options), option.in(&more.Options)))
	}
	return cmp.Or(errs...)
}

// GivenTwice refuses a field to which two parts of a request give different values.
func GivenTwice(name string) error {
	return fault.New(fault.Invalid, truncate(name, maxQuotedLength),
		"it is given twice, with different values; give it once")
}
