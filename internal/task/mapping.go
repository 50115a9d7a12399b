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

// Mapping is the barycentric projection of a plan: it carries each of an input's atoms to the mean of where its mass goes.
type Mapping struct {
	Dim int
	// Coords holds the image of each atom.
	Coords []float64
	// Rows is as in a Listing.
	Rows []int32
}

// route says how one input is carried.
type route struct {
	// run's barycenter is the destination, or else, where run is BestRun, the other input of a distance.
	run, plan int
	// forward tells that the input is the plan's source.
	forward bool
	cost    measure.Cost
}

func (j *Job) routeOf(run, input int) (route, error) {
	if err := j.CheckInput(input); err != nil {
		return route{}, err
	}
	if !j.HasBarycenters() {
		return route{run: BestRun, forward: input == 0, cost: j.Options.cost()}, j.CheckPair(run)
	}
	own := slices.IndexFunc(j.Runs, func(r Run) bool { return slices.Contains(r.Members, input) })
	if run == BestRun && own >= 0 {
		run = own
	}
	run, err := j.ChooseRun(run)
	if err == nil && j.Runs[run].Members != nil && run != own {
		err = fault.New(fault.NotFound, "run", "input %d is not a member of run %d; leave run out, to get its own", input, run)
	}
	return route{run: run, plan: input, cost: j.Options.cost()}, err
}

func (r route) carry(plans Plans, input Input, listing Listing, destination measure.Measure) (Mapping, error) {
	if !hasAxes(r.cost) {
		return r.carryToCentres(plans, input, listing, destination)
	}
	dim := destination.Dim
	means, masses := make([]float64, input.Atoms*dim), make([]float64, input.Atoms)
	err := plans.Each(r.plan, func(piece transport.Plan) error {
		own, other := piece.To, piece.From
		if r.forward {
			own, other = other, own
		}
		for arc, mass := range piece.Mass {
			if mass == 0 {
				continue
			}
			// A running mean gives an atom that goes to one place exactly that place.
			masses[own[arc]] += mass
			mean, share := means[own[arc]*dim:][:dim], mass/masses[own[arc]]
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

// carryToCentres is for points whose coordinates have no mean. On the globe it takes the spherical mean, and of bins the one
// that gets the most.
func (r route) carryToCentres(plans Plans, input Input, listing Listing, destination measure.Measure) (Mapping, error) {
	plan, err := plans.Whole(r.plan)
	if r.forward {
		plan.From, plan.To = plan.To, plan.From
	}
	points, masses := make([][][]float64, input.Atoms), make([][]float64, input.Atoms)
	for arc, j := range plan.To {
		points[j], masses[j] = append(points[j], destination.Point(plan.From[arc])), append(masses[j], plan.Mass[arc])
	}
	mapping := Mapping{Dim: destination.Dim, Rows: listing.Rows}
	for j := range points {
		switch {
		case floats.Sum(masses[j]) == 0:
			mapping.Coords = append(mapping.Coords, slices.Repeat([]float64{math.NaN()}, mapping.Dim)...)
		case r.cost == measure.Matrix:
			mapping.Coords = append(mapping.Coords, points[j][floats.MaxIdx(masses[j])]...)
		default:
			mapping.Coords = append(mapping.Coords, r.cost.Centre(points[j], masses[j])...)
		}
	}
	return mapping, err
}

// Mapping carries an input to the barycenter of a run. For BestRun that is the run of which the input is a member, if
// there is one.
func (r Result) Mapping(ctx context.Context, run, input int) (Mapping, error) {
	route, err := r.Job.routeOf(run, input)
	if err != nil {
		return Mapping{}, err
	}
	var destination measure.Measure
	if r.Job.HasBarycenters() {
		destination, err = r.Data.Barycenter(ctx, route.run)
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
	plans, err := r.Plans(ctx, route.run)
	if err != nil {
		return Mapping{}, err
	}
	return route.carry(plans, r.Job.Inputs[input], listing, destination)
}
