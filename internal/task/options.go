package task

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// The values that zero fields of Options stand for, besides those of solver and ingest.
const (
	DefaultSeed      = 1
	DefaultTimeLimit = 120 * time.Second
)

const (
	maxNameLength  = 200
	maxComparisons = 8
	// maxQuotedLength is the most characters of a user's text that a message repeats.
	maxQuotedLength = 60
)

// Options is everything in a request but its measures. The JSON body, the form and the command line all fill
// it, under the names in its tags. A zero field takes its default.
type Options struct {
	Name        string        `json:"name,omitempty" doc:"A title. By default it is made from the inputs' names."`
	Kind        Kind          `json:"kind,omitempty" doc:"What to compute. The default is barycenter."`
	Weights     []float64     `json:"weights,omitempty" doc:"One for each measure or for each file, and equal by default. They are normalised."`
	Cost        measure.Cost  `json:"cost,omitempty" enum:"w2,w1,euclidean,geographic,matrix" doc:"The ground cost. w2 (the default) is the squared Euclidean distance, so that objectives and distances are W2², not W2. w1 is the l1 distance. euclidean gives what SciPy and POT call W1. geographic is the squared great-circle distance in km, between latitudes and longitudes. matrix takes its costs from cost_matrix."`
	Standardize bool          `json:"standardize,omitempty" doc:"Solve with each axis divided by its standard deviation over all the inputs. Atoms come back in their own units; costs do not."`
	Method      solver.Method `json:"method,omitempty" enum:"auto,exact,subset-enumeration,subset-sampling,multiset-enumeration,multiset-sampling,hybrid,subspace-enumeration,subspace-sampling,fixed,grid" doc:"How to choose the points at which the barycenter may have atoms. The default is auto."`
	T           []int         `json:"t,omitempty" doc:"One run for each value. As text it takes ranges: 1-3,5. The default is 1 and 2, where they fit."`
	Alpha       float64       `json:"alpha,omitempty" doc:"Instead of t: take the smallest t whose guarantee is at most 1 + alpha."`
	Seed        *uint64       `json:"seed,omitempty" doc:"Fixes the start of a clustering, the draws of a sampling method, and of surface_points. The default is 1."`
	Repeats     int           `json:"repeats,omitempty" doc:"The number of a sampling method's draws, of which the best is the run. The default is 10."`
	Neighbors   int           `json:"neighbors,omitempty" doc:"How many nearest atoms hybrid takes from each measure. The default is 5."`
	Support     [][]float64   `json:"support,omitempty" doc:"The points of the method fixed. As text: [[0,0],[1,0]] or 0,0;1,0."`
	MaxAtoms    int           `json:"max_atoms,omitempty" doc:"The most atoms that the barycenter may have."`
	Refine      bool          `json:"refine,omitempty" doc:"Add a run that moves the best one's atoms off its candidates."`
	Compare     []string      `json:"compare,omitempty" doc:"Further solves of the same inputs, whose runs follow the job's own. Each is a method, with an optional t and cost: subset-sampling:1 or exact:w1."`
	Tolerance   float64       `json:"tolerance,omitempty" doc:"The relative gap between its own bounds at which a run stops. The default is 1e-4."`
	TargetGap   float64       `json:"target_gap,omitempty" doc:"The proven gap to the optimum at which auto and grid stop. The default is 0.01, or 0.05 for large clusters. Distances are exact unless it is given, or images are too large for that."`
	TimeLimit   float64       `json:"time_limit,omitempty" doc:"Seconds for the whole job. The default is 120."`
	Steps       int           `json:"steps,omitempty" doc:"An interpolation's frames along one edge, both ends included. The default is 5."`
	Clusters    int           `json:"clusters,omitempty" doc:"The number of clusters, from 1 to the number of measures."`
	ingest.Options
}

// Validate checks what neither ingest nor the solver does.
func (o *Options) Validate(limits Limits) error {
	for _, option := range AllOptions() {
		if err := option.check(o); err != nil {
			return err
		}
	}
	weighted := slices.ContainsFunc(o.Weights, func(w float64) bool { return w != o.Weights[0] })
	switch kind := o.Kind.Traits().Kind; {
	case utf8.RuneCountInString(o.Name) > maxNameLength:
		return fault.New(fault.Invalid, "name", "it is longer than %d characters; shorten it", maxNameLength)
	case o.TimeLimit > limits.TimeLimit.Seconds():
		return fault.New(fault.Invalid, "time_limit",
			"%g seconds is more than the limit of %g; ask for less", o.TimeLimit, limits.TimeLimit.Seconds())
	case weighted && !kind.Takes("weights"):
		return fault.New(fault.Invalid, "weights", "the kind %s takes no weights; leave them out", kind)
	case len(o.Compare) > 0 && !kind.Takes("compare"):
		return fault.New(fault.Invalid, "compare",
			"only the kind %s can compare methods; leave it out", KindsTaking("compare")[0])
	case o.Clusters > 0 && !kind.Takes("clusters"):
		return fault.New(fault.Invalid, "clusters",
			"only a clustering has clusters; set kind to clustering, or leave it out")
	case len(o.Compare) > maxComparisons:
		return fault.New(fault.Invalid, "compare",
			"there are %d comparisons; give at most %d", len(o.Compare), maxComparisons)
	}
	return nil
}

func (o *Options) seed() uint64 {
	if o.Seed == nil {
		return DefaultSeed
	}
	return *o.Seed
}

// forReading returns the options as ingest takes them. Bins is the side of the cost matrix, or 0 without one.
func (o *Options) forReading(bins int) ingest.Options {
	reading := o.Options
	reading.SurfaceSeed = o.seed()
	reading.ScaleFree = o.Standardize || !hasAxes(o.Cost)
	reading.Geographic = o.Cost == measure.Geographic
	reading.Bins = bins
	return reading
}

func (o *Options) cost() measure.Cost { return cmp.Or(o.Cost, measure.W2) }

func (o *Options) timeLimit(limits Limits) time.Duration {
	if o.TimeLimit == 0 {
		return min(DefaultTimeLimit, limits.TimeLimit)
	}
	return time.Duration(math.Ceil(o.TimeLimit * float64(time.Second)))
}

func (o *Options) forSolver(limits Limits) solver.Options {
	return solver.Options{
		Method:        cmp.Or(o.Method, solver.Auto),
		T:             o.T,
		Alpha:         o.Alpha,
		Seed:          o.seed(),
		Repeats:       o.Repeats,
		Neighbors:     o.Neighbors,
		Support:       o.Support,
		MaxAtoms:      o.MaxAtoms,
		Refine:        o.Refine,
		Tolerance:     o.Tolerance,
		TargetGap:     o.TargetGap,
		TimeLimit:     o.timeLimit(limits),
		MaxCandidates: limits.Candidates,
	}
}

// Quote shows a user's text in a message, without letting it fill the message.
func Quote(text string) string {
	if short := truncate(text, maxQuotedLength); short != text {
		return strconv.Quote(short) + "…"
	}
	return strconv.Quote(text)
}

func truncate(text string, characters int) string {
	for at := range text {
		if characters <= 0 {
			return text[:at]
		}
		characters--
	}
	return text
}
