package model

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Barycenter is a measure with feasible plans: to the inputs of positive weight, and then to those of weight zero.
type Barycenter struct {
	measure.Measure
	// Transports has each plan's cost. It has its arcs too, unless the plans came as columns.
	Transports []network.Solution
	columns    []transport.Plan
	// Approximate says that the plans are not proven optimal.
	Approximate bool
	Objective   float64
}

// FromPlans returns the barycenter with the given plans and their costs. It keeps the plans, and copies nothing.
func FromPlans(
	m measure.Measure,
	weights []float64,
	plans []transport.Plan,
	costs []float64,
	approximate bool,
) *Barycenter {
	transports := make([]network.Solution, len(plans))
	for i, cost := range costs {
		transports[i].Cost = cost
	}
	b := NewBarycenter(m, weights, transports, approximate)
	b.columns = plans
	return b
}

// Plan returns plan i as columns.
func (b *Barycenter) Plan(i int) (plan transport.Plan) {
	if b.columns != nil {
		return b.columns[i]
	}
	plan.From, plan.To, plan.Mass = network.Columns(b.Transports[i].Arcs)
	return plan
}

// Arcs returns plan i as arcs.
func (b *Barycenter) Arcs(i int) []network.Arc {
	if b.columns == nil {
		return b.Transports[i].Arcs
	}
	return ArcsOf(b.columns[i])
}

// ArcsOf returns a plan's entries as arcs.
func ArcsOf(plan transport.Plan) []network.Arc {
	arcs := make([]network.Arc, len(plan.Mass))
	for e, mass := range plan.Mass {
		arcs[e] = network.Arc{From: int32(plan.From[e]), To: int32(plan.To[e]), Mass: mass}
	}
	return arcs
}

// Better returns the barycenter with the lower objective, or a if they tie. Either may be nil. Optimal plans beat
// approximate ones that are cheaper only by rounding.
func Better(a, b *Barycenter) *Barycenter {
	const rounding = 1e-13
	rank := func(b *Barycenter) float64 {
		if b.Approximate {
			return b.Objective*(1+rounding) + math.SmallestNonzeroFloat64
		}
		return b.Objective
	}
	if a == nil || (b != nil && rank(b) < rank(a)) {
		return b
	}
	return a
}

// Evaluate solves the transports from a measure to every input. The starts, which may be nil, are those of
// network.Solve. The only error is the context's.
func (in *Instance) Evaluate(ctx context.Context, m measure.Measure, starts []network.Start) (*Barycenter, error) {
	source := network.NewSide(in.Pool, m)
	targets := slices.Concat(in.Inputs, in.ZeroWeight)
	transports := make([]network.Solution, len(targets))
	errs := make([]error, len(targets))
	in.Pool.Nested(len(targets), func(i int, pool *workpool.Pool) {
		var start network.Start
		if i < len(starts) {
			start = starts[i]
		}
		transports[i], errs[i] = network.Solve(ctx, pool, in.Cost, source, targets[i], start)
	})
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	return NewBarycenter(m, in.Weights, transports, false), nil
}

// NewBarycenter returns the barycenter that has the given transports.
func NewBarycenter(m measure.Measure, weights []float64, transports []network.Solution, approximate bool) *Barycenter {
	b := &Barycenter{Measure: m, Transports: transports, Approximate: approximate}
	for i, weight := range weights {
		b.Objective += weight * transports[i].Cost
	}
	return b
}

// Priced returns the transport that has the given arcs.
func Priced(cost *ground.Cost, source, target measure.Measure, arcs []network.Arc) network.Solution {
	var total network.Sum
	for _, a := range arcs {
		total.Add(a.Mass * cost.Between(source.Point(int(a.From)), target.Point(int(a.To))))
	}
	return network.Solution{Arcs: arcs, Cost: total.Value()}
}

// SingleAtom returns the barycenter with all its mass at one point. It takes no search, so it is the answer
// of last resort.
func (in *Instance) SingleAtom(point []float64) *Barycenter {
	atom := measure.Measure{Dim: in.Dim, Coords: append([]float64(nil), point...), Masses: []float64{1}}
	b, err := in.Evaluate(context.Background(), atom, nil)
	if err != nil {
		panic(err) // The background context does not end.
	}
	return b
}

// Draft returns b with its plans to the inputs of positive weight. They may share b's memory.
func (in *Instance) Draft(b *Barycenter) Draft {
	d := Draft{b.Measure, make([][]network.Arc, len(in.Inputs)), make([][]float64, len(in.Inputs))}
	d.Cell = nil // A draft's atoms may leave their lattice.
	for i := range in.Inputs {
		d.Plans[i], d.Potentials[i] = b.Arcs(i), b.Transports[i].Potentials
	}
	return d
}

// Outcome is what a method has found: its best barycenter, or nil, and a bound on the best that it could find.
type Outcome struct {
	Best  *Barycenter
	Bound float64
}

// Met reports whether the bound proves the barycenter optimal within the relative tolerance.
func (o Outcome) Met(tolerance float64) bool {
	return o.Best != nil && o.Best.Objective-o.Bound <= tolerance*o.Best.Objective
}
