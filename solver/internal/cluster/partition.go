// Package cluster sorts measures into clusters by Wasserstein k-means: it alternates between giving each input to its
// nearest centre and moving each centre towards its members' barycenter. Centres are kept small, and most transports
// are ruled out by lower bounds. Every choice goes by the inputs and the seed, never by threads or clocks.
package cluster

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Problem is what to cluster.
type Problem struct {
	Cost   *ground.Cost
	Inputs []measure.Measure
	// Weights are not negative, and sum to 1.
	Weights []float64
	// Clusters is from 1 to the number of inputs.
	Clusters int
	Seed     uint64
	Pool     *workpool.Pool
	// Watch hears of each round that ends.
	Watch func(Round)
}

// Round is the state after the inputs were assigned.
type Round struct {
	Objective float64
	// Moved counts the inputs that changed their cluster, and Solved the transports that it took to find out.
	Moved, Solved int
}

// Partition is a clustering that is being improved. No cluster is ever empty, and the objective never rises.
type Partition struct {
	Problem
	// Seeds has the input from which each cluster started.
	Seeds   []int
	inputs  []input
	centres []centre
}

// shape is a measure that is ready for transports and bounds.
type shape struct {
	network.Side
	mean []float64
	// sorted is set on a line.
	sorted *network.Quantiles
}

// centre stands for a cluster: it is a small barycenter of the members.
type centre struct {
	shape
	// moves counts its changes, from 1. It is 0 while the cluster has no centre.
	moves int
	// size counts the members.
	size int
	// mayImprove says that moving it may still gain.
	mayImprove bool
}

type input struct {
	shape
	cluster int
	// transport comes from its cluster's centre. It is optimal unless approximate is set.
	transport   network.Solution
	approximate bool
	// to has what is known of its cost from each centre.
	to []pair
}

func (p *Problem) newShape(m measure.Measure) shape {
	s := shape{Side: network.NewSide(nil, m), mean: m.Mean()}
	if p.Cost.Sorts(m.Dim) {
		s.sorted = new(network.NewQuantiles(m, 0))
	}
	return s
}

func (p *Problem) transport(ctx context.Context, pool *workpool.Pool, from, to shape) (network.Solution, error) {
	if from.sorted != nil {
		return network.Monotone(p.Cost, *from.sorted, *to.sorted), ctx.Err()
	}
	return network.Solve(ctx, pool, p.Cost, from.Side, to.Side, network.Start{})
}

// Objective returns the weighted mean cost from an input to its cluster's centre.
func (p *Partition) Objective() float64 {
	var total network.Sum
	for i, weight := range p.Weights {
		total.Add(weight * p.inputs[i].transport.Cost)
	}
	return total.Value()
}

// Members returns a cluster's inputs in order, with weights that sum to 1. If none has any weight, all count the same.
func (p *Partition) Members(cluster int) (members []int, weights []float64) {
	for i := range p.inputs {
		if p.inputs[i].cluster == cluster {
			members = append(members, i)
			weights = append(weights, p.Weights[i])
		}
	}
	if floats.Max(weights) == 0 {
		weights = slices.Repeat([]float64{1}, len(members))
	}
	total := floats.SumCompensated(weights)
	for at := range weights {
		weights[at] /= total
	}
	return members, weights
}

// Barycenter returns a cluster's centre, with transports that follow its members. It is nil if Start was cut short.
func (p *Partition) Barycenter(cluster int) *model.Barycenter {
	if p.centres[cluster].moves == 0 {
		return nil
	}
	b := &model.Barycenter{Measure: p.centres[cluster].Measure()}
	members, weights := p.Members(cluster)
	for at, i := range members {
		b.Transports = append(b.Transports, p.inputs[i].transport)
		b.Objective += weights[at] * p.inputs[i].transport.Cost
		b.Approximate = b.Approximate || p.inputs[i].approximate
	}
	return b
}

// Offer makes a barycenter its cluster's centre, if it is better. Its transports follow the cluster's members.
func (p *Partition) Offer(cluster int, b *model.Barycenter) {
	if model.Better(p.Barycenter(cluster), b) != b {
		return
	}
	c := &p.centres[cluster]
	next := p.newShape(b.Measure)
	p.drift(cluster, next)
	c.shape = next
	c.moves++
	members, _ := p.Members(cluster)
	for at, i := range members {
		in := &p.inputs[i]
		in.transport, in.approximate = b.Transports[at], b.Approximate
		in.transport.Arcs = b.Arcs(at)
		if !b.Approximate {
			in.to[cluster].learn(in.transport, c.moves)
		}
	}
}

// Bytes returns about the memory of a partition, without centres that were offered.
func Bytes(inputs []measure.Measure, clusters int) float64 {
	const perPair, perCoordinate, perArc, perInput = 48, 40, 100, 1000
	bytes := float64(len(inputs)) * (perInput + perPair*float64(clusters) + perArc*float64(fineAtoms(inputs)))
	for _, m := range inputs {
		bytes += float64(m.Len()) * float64(perCoordinate*m.Dim+perArc+8*clusters)
	}
	return bytes
}

// Work returns about what Start and Descend take. Bounds rule out most of a round's transports, the more so the more
// clusters there are.
func Work(cost *ground.Cost, inputs []measure.Measure, clusters int) (work float64) {
	const rounds = 6
	centre := fineAtoms(inputs)
	for _, m := range inputs {
		work += network.Work(cost, m.Dim, centre, m.Len(), false)
	}
	return rounds * math.Sqrt(float64(clusters)) * work
}
