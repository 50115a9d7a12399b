package task

import (
	"crypto/rand"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Status is where a job is in its life.
type Status string

// The statuses. The last three are final.
const (
	Queued    Status = "queued"
	Running   Status = "running"
	Succeeded Status = "succeeded"
	Failed    Status = "failed"
	Cancelled Status = "cancelled"
)

// Job is what the API shows of a job. Its JSON is also stored, so fields are added and never renamed.
// Write it with WriteJSON, which adds its Tables.
type Job struct {
	ID            string          `json:"id"`
	Name          string          `json:"name"`
	Kind          Kind            `json:"kind"`
	Demo          string          `json:"demo,omitempty" doc:"The demo that made the inputs."`
	Status        Status          `json:"status" enum:"queued,running,succeeded,failed,cancelled"`
	Error         *string         `json:"error" doc:"Why the job failed."`
	Warnings      []string        `json:"warnings"`
	Remedies      []ingest.Remedy `json:"remedies,omitempty" doc:"Options that would read the files in the other way, or at the larger size, of which a warning speaks."`
	QueuePosition int             `json:"queue_position,omitempty" doc:"A queued job's place, from 1."`
	Progress      *Progress       `json:"progress,omitempty" doc:"Present while the job runs."`
	Options       Options         `json:"options" doc:"The options that the request gave."`
	Axes          []string        `json:"axes,omitempty" doc:"The coordinates' names, where the inputs have them."`
	Scales        []float64       `json:"scales,omitempty" doc:"With standardize, what each axis was divided by."`
	Bins          int             `json:"bins,omitempty" doc:"Under the cost matrix, the number of its rows. It is in cost_matrix.npy."`
	Inputs        []Input         `json:"inputs"`
	Tests         []Input         `json:"tests,omitempty"`
	Files         []KeptFile      `json:"files,omitempty" doc:"The uploaded files, if they are kept. A rerun can then read them in another way."`
	TestFiles     []KeptFile      `json:"test_files,omitempty"`
	Runs          []Run           `json:"runs"`

	Best       *int     `json:"best" doc:"The run with the least objective. Only the kind barycenter has one."`
	Objective  *float64 `json:"objective" doc:"The best run's; in a clustering, the weighted mean cost from an input to its cluster's barycenter."`
	LowerBound float64  `json:"lower_bound" doc:"Proven to be at most the optimum; with max_atoms, the optimum over that many atoms."`
	Gap        *float64 `json:"gap" doc:"(objective − lower_bound) / objective, or 0 where the objective is 0."`
	Stalled    bool     `json:"stalled,omitempty" doc:"auto stopped above its target gap, having done all that promised a gain. A longer time_limit would not help."`

	Matrix      [][]float64  `json:"matrix,omitempty" doc:"The transport cost of each pair of inputs: under w2 it is W2², not W2. It is exact unless there is a matrix_bound."`
	MatrixBound [][]float64  `json:"matrix_bound,omitempty" doc:"Proven lower bounds, where matrix is not exact."`
	HasPlan     bool         `json:"has_plan,omitempty" doc:"A distance between two measures has its plan, in plans.json and its kin."`
	Predictions []Prediction `json:"predictions,omitempty"`
	Accuracy    *float64     `json:"accuracy,omitempty" doc:"The share of labelled tests that got their own label."`
	Labels      []string     `json:"labels,omitempty" doc:"The classes in the order of the runs, then any label that only tests have."`
	Confusion   [][]int      `json:"confusion,omitempty" doc:"Row i, column j counts the tests of true label i that were given label j."`

	Assignments []int    `json:"assignments,omitempty" doc:"In a clustering, the index of each input's run."`
	Rounds      []Round  `json:"rounds,omitempty" doc:"The course of a clustering. Its objective never rises."`
	Settled     bool     `json:"settled,omitempty" doc:"In a clustering, every input is proven to be with its nearest barycenter."`
	Purity      *float64 `json:"purity,omitempty" doc:"The share of a clustering's labelled inputs that have their cluster's commonest label."`

	Attempts   int       `json:"attempts" doc:"How often a worker has started the job."`
	CreatedAt  time.Time `json:"created_at"`
	StartedAt  time.Time `json:"started_at,omitzero"`
	FinishedAt time.Time `json:"finished_at,omitzero"`
	// Revision grows with each change of the job, apart from its QueuePosition.
	Revision int64  `json:"-"`
	Tables   Tables `json:"-"`
}

// Ended reports whether the job will never change again.
func (j *Job) Ended() bool { return j.Status != Queued && j.Status != Running }

// HasBarycenters reports whether the job's kind solves any.
func (j *Job) HasBarycenters() bool { return j.Kind.Traits().HasBarycenters }

// InputNames lists the names of the inputs.
func (j *Job) InputNames() []string {
	names := make([]string, len(j.Inputs))
	for i, input := range j.Inputs {
		names[i] = input.Name
	}
	return names
}

// Input describes a measure as it was read.
type Input struct {
	Name      string         `json:"name"`
	Label     string         `json:"label,omitempty"`
	Atoms     int            `json:"atoms"`
	Dimension int            `json:"dimension"`
	Weight    float64        `json:"weight" doc:"Normalised; in a classification, within the class. A test has 0."`
	Reading   string         `json:"reading" doc:"How the input was read."`
	Bins      int            `json:"bins,omitempty" doc:"A histogram's bins, with the empty ones."`
	Canvas    *ingest.Canvas `json:"canvas,omitempty" doc:"An image's pixel grid, and what was taken as its mass."`
	Volume    *ingest.Volume `json:"volume,omitempty" doc:"A volume's grid of voxels."`
}

func (in Input) isGreyImage() bool { return in.Canvas != nil && in.Canvas.Mode != ingest.Color }
func (in Input) isVolume() bool    { return in.Volume != nil }
func (in Input) isNIfTI() bool     { return in.Volume != nil && in.Volume.NIfTI }
func (in Input) isHistogram() bool { return in.Bins > 0 }

// hasCells reports whether the input was read from pixels or voxels.
func (in Input) hasCells() bool { return in.Canvas != nil || in.Volume != nil }

// Listing says how an input's file listed its atoms.
type Listing = ingest.Listing

// Run describes one barycenter.
type Run struct {
	Method          solver.Method `json:"method"`
	T               *int          `json:"t" doc:"Null where the method has none."`
	Cost            measure.Cost  `json:"cost"`
	Status          solver.Status `json:"status" enum:"optimal,converged,time_limit,cancelled"`
	Candidates      int           `json:"candidates"`
	Atoms           int           `json:"atoms"`
	Objective       float64       `json:"objective" doc:"The weighted sum of the distances, which under w2 are W2²."`
	OptimalPlans    bool          `json:"optimal_plans" doc:"If false, the plans are feasible but not proven optimal. The barycenter's true cost then lies between lower_bound and objective."`
	Gap             float64       `json:"gap" doc:"The objective against the best bound that the whole job proved for the run's problem."`
	RestrictedBound float64       `json:"restricted_bound" doc:"Proven to be at most the optimum over the run's candidates."`
	LowerBound      float64       `json:"lower_bound" doc:"The best bound on the optimum that was proven when the run ended."`
	Guarantee       *Guarantee    `json:"guarantee" doc:"Null where none holds."`
	Distances       []float64     `json:"distances" doc:"The cost of the plan to each input; in a classification or a clustering, to each member."`
	Seconds         float64       `json:"seconds"`
	Sample          []int         `json:"sample,omitzero" doc:"The winning draw: indices of measures, or of the coordinates kept together."`
	Draws           []float64     `json:"draws,omitempty" doc:"The objective of each draw."`
	Compare         string        `json:"compare,omitempty" doc:"The entry of the option compare that asked for this run."`
	Label           string        `json:"label,omitempty" doc:"The class, in a classification."`
	Members         []int         `json:"members,omitempty" doc:"The indices of the inputs of a class or a cluster."`
	Start           *int          `json:"start,omitempty" doc:"The input that a cluster started from."`
	Weights         []float64     `json:"weights,omitempty" doc:"The inputs' weights, in an interpolation."`
	Frame           *Frame        `json:"frame,omitempty" doc:"The run's place in an interpolation's picture."`
}

// UnmarshalJSON reads a run. One that was stored without optimal_plans has them.
func (r *Run) UnmarshalJSON(data []byte) error {
	type fields Run
	r.OptimalPlans = true
	return json.Unmarshal(data, (*fields)(r))
}

// Guarantee bounds the optimum over a run's candidates by Ratio times the unrestricted optimum.
type Guarantee struct {
	Ratio float64              `json:"ratio"`
	Kind  solver.GuaranteeKind `json:"kind" enum:"worst-case,expected"`
}

// Progress describes a running job.
type Progress struct {
	Stage          string   `json:"stage"`
	Fraction       float64  `json:"fraction" doc:"A rough share of the work that is done, from 0 to 1."`
	Seconds        float64  `json:"seconds"`
	Objective      *float64 `json:"objective" doc:"Of the best barycenter so far; null until there is one."`
	LowerBound     float64  `json:"lower_bound"`
	Gap            *float64 `json:"gap"`
	PictureVersion int      `json:"picture_version" doc:"Changes with the best barycenter so far; 0 until there is one."`
}

// SharedCanvas returns the canvas of inputs that all came from images, and otherwise nil.
func SharedCanvas(inputs []Input) *ingest.Canvas {
	if slices.ContainsFunc(inputs, func(in Input) bool { return in.Canvas == nil }) {
		return nil
	}
	return inputs[0].Canvas
}

// NewID returns the id of a new job: 130 random bits.
func NewID() string { return strings.ToLower(rand.Text()) }

// WithoutResults returns what the job was given: its options, and its inputs as they were read.
func (j *Job) WithoutResults() Job {
	return Job{
		ID:        j.ID,
		Name:      j.Name,
		Kind:      j.Kind,
		Demo:      j.Demo,
		Warnings:  j.Warnings,
		Remedies:  j.Remedies,
		Options:   j.Options,
		Axes:      j.Axes,
		Scales:    j.Scales,
		Bins:      j.Bins,
		Inputs:    j.Inputs,
		Tests:     j.Tests,
		Files:     j.Files,
		TestFiles: j.TestFiles,
		Runs:      []Run{},
	}
}
