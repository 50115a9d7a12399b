package solver

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/cluster"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/measure"
)

// Clustering asks for a partition of the measures, and a barycenter for each part, that make the weighted mean cost
// from a measure to its part's barycenter small.
type Clustering struct {
	Problem Problem
	// Clusters is from 1 to the number of measures.
	Clusters int
}

// DefaultClusterGap stands for an Options.TargetGap of 0 where there are several clusters, and they are too large to be
// proven to DefaultTargetGap quickly. The narrower proof would take longer than all the rest, and gain little.
const DefaultClusterGap = 0.05

// Group is one cluster.
type Group struct {
	// Members are indices of measures, in order. Run.Distances and Run.Plans follow them.
	Members []int
	// Seed is the measure that the cluster started from. It need not have stayed a member.
	Seed int
	// Run is the members' barycenter. Its objective and bound are for their weights, normalised.
	Run Run
}

// Round is the state of a clustering after the measures were assigned.
type Round struct {
	Objective float64
	// Moved counts the measures that changed their cluster. Solved counts the transports that it took to find them.
	Moved, Solved int
}

// Clustered is the answer to a Clustering. Nothing is proven about the partition: another seed may give a better one.
type Clustered struct {
	// Groups are never empty, and are in the order of their first members.
	Groups []Group
	// Assignments has each measure's index into Groups.
	Assignments []int
	// Settled says that no barycenter is nearer to a measure than its own. It holds unless the call was interrupted.
	Settled bool
	// Objective is the weighted mean cost from a measure to its cluster's barycenter.
	Objective float64
	// Rounds have objectives that never rise. The last is Objective.
	Rounds      []Round
	Interrupted Status
}

// Cluster runs Wasserstein k-means from a k-means++ start that Options.Seed fixes. Each cluster's barycenter is solved
// by Auto. A time limit or a cancelled context is no error: the result is the best clustering so far. Options.Resume is
// ignored.
func Cluster(ctx context.Context, c Clustering, options Options) (*Clustered, error) {
	whole, err := c.check(&options)
	if err != nil {
		return nil, err
	}
	ctx, pool, r, end := options.start(ctx)
	defer end()
	weights, _ := normalWeights(c.Problem.Weights, len(c.Problem.Measures)) // They were checked.
	k := &kmeans{Clustering: c, options: options, report: r, groups: make([]Group, c.Clusters)}
	r.begin("Choosing a start", span{0, 0.2})
	// Each stage leaves time for the barycenters of what it has found.
	moving, release := method.ShareTime(ctx, 1.5)
	defer release()
	k.Partition = cluster.Start(moving, cluster.Problem{
		Cost: whole.Cost, Inputs: c.Problem.Measures, Weights: weights,
		Clusters: c.Clusters, Seed: options.Seed, Pool: pool, Watch: k.record,
	})
	r.begin("Clustering", span{0.2, 0.5})
	err = k.Descend(moving)
	// A solved barycenter may draw a few inputs from other clusters, which must then be solved again. Each turn gets
	// two thirds of the progress that is left.
	left := span{0.5, 1}
	for {
		later := left.part(2, 3)
		changed := k.solveChanged(ctx, span{left.from, later.from})
		if !changed || err != nil {
			break
		}
		r.begin("Clustering", span{later.from, later.from})
		err = k.reassign(ctx)
		left = later
	}
	if err != nil {
		k.interrupted = interruption(ctx)
	}
	result := k.conclude()
	result.Settled = err == nil
	return result, nil
}

// EstimateClustering checks the input as Cluster does, and estimates its memory and work. The runs depend on the
// partition, so it lists none.
func EstimateClustering(c Clustering, options Options) (*Forecast, error) {
	if _, err := c.check(&options); err != nil {
		return nil, err
	}
	// The sizes of the clusters are not known yet, so the first inputs stand in for one of a multiple of the mean size.
	standIn := func(multiple int) (*method.Problem, *Forecast) {
		all := c.Problem.Measures
		size := min(len(all), multiple*len(all)/c.Clusters)
		p, steps := c.planCluster(all[:size], nil, options)
		return p, forecast(p, steps)
	}
	// A cluster of the mean size may afford steps that a large one would not.
	usual, ofUsual := standIn(1)
	_, ofLarge := standIn(3)
	kept := usual.SiblingBytes() + cluster.Bytes(c.Problem.Measures, c.Clusters)
	f := &Forecast{Bytes: max(ofUsual.Bytes, ofLarge.Bytes) + int64(kept), Rough: ofUsual.Rough}
	clusters := float64(c.Clusters)
	addWork(&f.Work, cluster.Work(usual.Cost, c.Problem.Measures, c.Clusters)+clusters*float64(ofUsual.Work))
	addWork(&f.OptionalWork, clusters*float64(ofUsual.OptionalWork))
	return f, nil
}

// check returns the problem of a cluster that has every measure.
func (c Clustering) check(options *Options) (*method.Problem, error) {
	if _, err := options.ground(c.Problem.Cost); err != nil {
		return nil, err
	}
	whole, err := c.Problem.check(*options)
	count := len(c.Problem.Measures)
	switch {
	case err != nil:
		return nil, err
	case c.Clusters < 1 || c.Clusters > count:
		return nil, refuse("clusters", "it is %d; it must be from 1 to the number of measures, %d", c.Clusters, count)
	case !whole.Automatic() || whole.MaxAtoms > 0:
		return nil, refuse("method",
			"a clustering solves its barycenters by auto; leave out method, t, alpha, support and max_atoms")
	}
	return whole, nil
}

// planCluster gives the steps for one cluster's members, to both Cluster and EstimateClustering.
func (c Clustering) planCluster(
	members []measure.Measure, weights []float64, options Options,
) (*method.Problem, []method.Step) {
	// All the measures were checked, and what holds for all holds for some.
	p, _ := Problem{Measures: members, Weights: weights, Cost: c.Problem.Cost}.check(options)
	return p, p.PlanCluster(c.Clusters, c.roughGap(options))
}

// roughGap returns DefaultClusterGap where that applies, and otherwise 0.
func (c Clustering) roughGap(options Options) float64 {
	if c.Clusters == 1 || options.TargetGap > 0 {
		return 0
	}
	return DefaultClusterGap
}
