package jobs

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
	if input < 0 || input >= len(j.Inputs) {
		return route{}, fault.New(fault.NotFound, "", "there is no input %d; choose one from 0 to %d", input, len(j.Inputs)-1)
	}
	if !j.HasBarycenters() {
		return route{run: BestRun, forward: input == 0, cost: j.Options.cost()}, j.checkPair(run)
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

// Mapping carries an input to the barycenter of a run. For BestRun that is the run of which the input is a member, if there is one.
func (s *Service) Mapping(ctx context.Context, job *Job, run, input int) (Mapping, error) {
	r, err := job.routeOf(run, input)
	if err != nil {
		return Mapping{}, err
	}
	name := indexed(barycenterPart, r.run)
	if r.run == BestRun {
		name = indexed(inputPart, 1-input)
	}
	// The means take the place of the stored form.
	destination, err := s.measure(ctx, job, name)
	if err != nil {
		return Mapping{}, err
	}
	listing, err := load(ctx, s, job.ID, indexed(listingPart, input), decodeListing)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return Mapping{}, err
	}
	plans, err := s.Plans(ctx, job, r.run)
	if err != nil {
		return Mapping{}, err
	}
	return r.carry(plans, job.Inputs[input], listing, destination)
}

// Mapping is Service.Mapping for a job that was solved here.
func (o *Outcome) Mapping(run, input int) (Mapping, error) {
	r, err := o.Job.routeOf(run, input)
	if err != nil {
		return Mapping{}, err
	}
	plans, err := o.Plans(r.run)
	if err != nil {
		return Mapping{}, err
	}
	if r.run == BestRun {
		return r.carry(plans, o.Job.Inputs[input], o.Listings[input], o.Inputs[1-input])
	}
	return r.carry(plans, o.Job.Inputs[input], o.Listings[input], o.Runs[r.run].Barycenter)
}

// Plans is Service.Plans for a job that was solved here.
func (o *Outcome) Plans(run int) (Plans, error) {
	if o.Plan != nil {
		return PlansOf([]transport.Plan{*o.Plan}), nil
	}
	if !o.Job.HasBarycenters() {
		return Plans{}, o.Job.checkPair(run)
	}
	run, err := o.Job.ChooseRun(run)
	if err != nil {
		return Plans{}, err
	}
	return PlansOf(o.Runs[run].Plans).among(o.Job.Runs[run].Members, len(o.Inputs)), nil
}
