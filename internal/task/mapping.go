package task

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Mapping is the barycentric projection of a plan: it carries each of an input's atoms to the mean of the places to
// which its mass goes.
type Mapping struct {
	Dim int
	// Coords holds the image of each atom.
	Coords []float64
	// Rows is as in a Listing.
	Rows []int32
}

// carriage says along which plan one input is carried.
type carriage struct {
	// run is the one whose barycenter is the destination. It is BestRun in a distance, which carries each of its two
	// inputs to the other.
	run int
	// plan is an index into the run's Plans.
	plan int
	// forward tells that the input is the plan's source.
	forward bool
	cost    measure.Cost
}

func (j *Job) carriageOf(run, input int) (carriage, error) {
	if err := j.CheckInput(input); err != nil {
		return carriage{}, err
	}
	if !j.HasBarycenters() {
		return carriage{run: BestRun, forward: input == 0, cost: j.Options.cost()}, j.CheckPair(run)
	}
	own := slices.IndexFunc(j.Runs, func(r Run) bool { return slices.Contains(r.Members, input) })
	if run == BestRun && own >= 0 {
		run = own
	}
	run, err := j.ChooseRun(run)
	if err != nil {
		return carriage{}, err
	}
	if j.Runs[run].Members != nil && run != own {
		return carriage{}, fault.New(fault.NotFound, "run",
			"input %d is not a member of run %d; leave run out, to get its own", input, run)
	}
	return carriage{run: run, plan: input, cost: j.Options.cost()}, nil
}

// carry gives NaN for an atom that the plan does not move.
func (c carriage) carry(plans Plans, input Input, listing Listing, destination measure.Measure) (Mapping, error) {
	if !hasAxes(c.cost) {
		return c.carryToCentres(plans, input, listing, destination)
	}
	dim := destination.Dim
	means := make([]float64, input.Atoms*dim)
	masses := make([]float64, input.Atoms)
	err := plans.Each(c.plan, func(piece transport.Plan) error {
		own, other := piece.To, piece.From
		if c.forward {
			own, other = other, own
		}
		for arc, mass := range piece.Mass {
			if mass == 0 {
				continue
			}
			// A running mean gives an atom that goes to one place exactly that place.
			atom := own[arc]
			masses[atom] += mass
			share := mass / masses[atom]
			mean := means[atom*dim:][:dim]
			for a, x := range destination.Point(other[arc]) {
				mean[a] += share * (x - mean[a])
			}
		}
		return nil
	})
	for j, mass := range masses {
		if mass == 0 {
			floats.AddConst(math.NaN(), means[j*dim:][:dim])
		}
	}
	return Mapping{Dim: dim, Coords: means, Rows: listing.Rows}, err
}

// carryToCentres is for points whose coordinates have no mean. On the globe it takes the spherical mean, and among
// bins the one that gets the most mass.
func (c carriage) carryToCentres(
	plans Plans, input Input, listing Listing, destination measure.Measure,
) (Mapping, error) {
	plan, err := plans.Whole(c.plan)
	if c.forward {
		plan.From, plan.To = plan.To, plan.From
	}
	points := make([][][]float64, input.Atoms)
	masses := make([][]float64, input.Atoms)
	for arc, j := range plan.To {
		points[j] = append(points[j], destination.Point(plan.From[arc]))
		masses[j] = append(masses[j], plan.Mass[arc])
	}
	mapping := Mapping{Dim: destination.Dim, Rows: listing.Rows}
	for j := range points {
		switch {
		case floats.Sum(masses[j]) == 0:
			mapping.Coords = append(mapping.Coords, slices.Repeat([]float64{math.NaN()}, mapping.Dim)...)
		case c.cost == measure.Matrix:
			mapping.Coords = append(mapping.Coords, points[j][floats.MaxIdx(masses[j])]...)
		default:
			mapping.Coords = append(mapping.Coords, c.cost.Centre(points[j], masses[j])...)
		}
	}
	return mapping, err
}

// Mapping carries an input to the barycenter of a run. For BestRun that is the run of which the input is a member, if
// there is one.
func (r Result) Mapping(ctx context.Context, run, input int) (Mapping, error) {
	way, err := r.Job.carriageOf(run, input)
	if err != nil {
		return Mapping{}, err
	}
	var destination measure.Measure
	if r.Job.HasBarycenters() {
		destination, err = r.Data.Barycenter(ctx, way.run)
	} else {
		destination, err = r.Data.Input(ctx, 1-input)
	}
	if err != nil {
		return Mapping{}, err
	}
	listing, err := r.Data.Listing(ctx, input)
	if err != nil {
		return Mapping{}, err
	}
	plans, err := r.Plans(ctx, way.run)
	if err != nil {
		return Mapping{}, err
	}
	return way.carry(plans, r.Job.Inputs[input], listing, destination)
}
