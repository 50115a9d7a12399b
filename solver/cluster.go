package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/cluster"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/internal/model"
)

// Clustering asks for a partition of the measures, and a barycenter for each part, that make the weighted mean cost from
// a measure to its part's barycenter small.
type Clustering struct {
	Problem Problem
	// Clusters is from 1 to the number of measures.
	Clusters int
}

// DefaultClusterGap stands for an Options.TargetGap of 0 where there are several clusters, in those that are too large to
// be proven to DefaultTargetGap at once. A narrower proof takes ten times as long as all the rest, and gains little.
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

// Cluster runs Wasserstein k-means from a k-means++ start that Options.Seed fixes. Each cluster's barycenter is solved by
// Auto. A time limit or a cancelled context is no error: the result is the best clustering so far. Options.Resume is ignored.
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
		Cost: whole.Cost, Inputs: c.Problem.Measures, Weights: weights, Clusters: c.Clusters, Seed: options.Seed, Pool: pool, Watch: k.record,
	})
	r.begin("Clustering", span{0.2, 0.5})
	err = k.Descend(moving)
	// A solved barycenter may draw a few inputs from other clusters, which must then be solved again.
	for rest := (span{0.5, 1}); k.solveChanged(ctx, span{rest.from, rest.part(2, 3).from}) && err == nil; rest = rest.part(2, 3) {
		r.begin("Clustering", span{rest.part(2, 3).from, rest.part(2, 3).from})
		err = k.reassign(ctx)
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
	ofShares := func(shares int) *method.Problem {
		all := c.Problem.Measures
		p, _ := Problem{Measures: all[:min(len(all), shares*len(all)/c.Clusters)], Cost: c.Problem.Cost}.check(options) // All were checked.
		return p
	}
	// A cluster of the mean size may afford steps that a large one would not.
	usual, large := ofShares(1), ofShares(3)
	ofUsual := forecast(usual, usual.PlanCluster(c.Clusters, c.roughGap(options)))
	ofLarge := forecast(large, large.PlanCluster(c.Clusters, c.roughGap(options)))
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
	switch count := len(c.Problem.Measures); {
	case err != nil:
		return nil, err
	case c.Clusters < 1 || c.Clusters > count:
		return nil, refuse("clusters", fmt.Sprintf("it is %d; it must be from 1 to the number of measures, %d", c.Clusters, count))
	case !whole.Automatic() || whole.MaxAtoms > 0:
		return nil, refuse("method", "a clustering solves its barycenters by auto; leave out method, t, alpha, support and max_atoms")
	}
	return whole, nil
}

// roughGap returns DefaultClusterGap where that applies, and otherwise 0.
func (c Clustering) roughGap(options Options) float64 {
	if c.Clusters == 1 || options.TargetGap > 0 {
		return 0
	}
	return DefaultClusterGap
}

// kmeans is a call of Cluster that is under way.
type kmeans struct {
	Clustering
	*cluster.Partition
	options Options
	report  *reporter
	// groups has each cluster as it was when its barycenter was last solved.
	groups      []Group
	rounds      []Round
	interrupted Status
}

func (k *kmeans) record(round cluster.Round) {
	k.rounds = append(k.rounds, Round(round))
	k.report.substage = fmt.Sprintf("round %d", len(k.rounds))
	k.report.Advance(1-math.Pow(0.9, float64(len(k.rounds))), nil)
}

// solveChanged solves the clusters whose members have changed, each from its centre, and reports whether there were any.
func (k *kmeans) solveChanged(ctx context.Context, whole span) bool {
	var changed []int
	for at, group := range k.groups {
		if members, _ := k.Members(at); !slices.Equal(members, group.Members) {
			changed = append(changed, at)
		}
	}
	for done, at := range changed {
		k.report.subject, k.report.span = fmt.Sprintf("cluster %d of %d", done+1, len(changed)), whole.part(done, len(changed))
		own, release := method.ShareTime(ctx, 1.5*float64(len(changed)-done))
		k.solve(own, at)
		release()
	}
	k.report.subject, k.report.incumbent = "", nil
	return len(changed) > 0
}

func (k *kmeans) solve(ctx context.Context, at int) {
	problem := k.Clustering.Problem
	members, weights := k.Members(at)
	problem.Measures, problem.Weights = nil, weights
	for _, i := range members {
		problem.Measures = append(problem.Measures, k.Inputs[i])
	}
	// What holds for all the measures holds for some.
	p, _ := problem.check(k.options)
	steps := p.PlanCluster(len(k.groups), k.roughGap(k.options))
	d := newDriver(p, k.Pool, k.report)
	centre := k.Barycenter(at)
	if centre != nil {
		d.Offer(d.restore(withCentre(Run{}, centre)))
	}
	result := d.solve(ctx, steps, nil, func(*Run) {})
	run := result.Runs[result.Best]
	// A centre that was solved before, and is still within the target, stays. Moving it could draw inputs again, without end.
	if again := k.groups[at].Members != nil; !again || run.Status == Optimal && run.Method == Exact || !d.Accepts(centre.Objective) {
		k.Offer(at, model.FromPlans(run.Barycenter, weights, run.Plans, run.Distances, run.ApproximatePlans))
	}
	run.LowerBound, run.Elapsed, run.Plans = result.LowerBound, k.groups[at].Run.Elapsed+elapsed(result.Runs), nil
	k.groups[at], k.interrupted = Group{Members: members, Seed: k.Seeds[at], Run: run}, cmp.Or(result.Interrupted, k.interrupted)
}

// reassign gives the inputs to the solved barycenters, and lets those settle that gain or lose a member.
func (k *kmeans) reassign(ctx context.Context) error {
	ctx, release := method.ShareTime(ctx, 1.25)
	defer release()
	if _, err := k.Assign(ctx); err != nil {
		return err
	}
	return k.Settle(ctx)
}

// withCentre returns the run with a cluster's centre as its barycenter.
func withCentre(run Run, centre *model.Barycenter) Run {
	run.Barycenter, run.Objective, run.ApproximatePlans = centre.Measure, centre.Objective, centre.Approximate
	run.Plans, run.Distances = nil, nil
	for i, t := range centre.Transports {
		run.Plans, run.Distances = append(run.Plans, centre.Plan(i)), append(run.Distances, t.Cost)
	}
	return run
}

func (k *kmeans) conclude() *Clustered {
	result := &Clustered{Groups: k.groups, Assignments: make([]int, len(k.Inputs)), Objective: k.Objective(), Rounds: k.rounds, Interrupted: k.interrupted}
	if last := len(k.rounds) - 1; last < 0 || k.rounds[last].Objective != result.Objective {
		result.Rounds = append(result.Rounds, Round{Objective: result.Objective})
	}
	for at := range result.Groups {
		run := withCentre(k.groups[at].Run, k.Barycenter(at))
		// The solve may have had a wider tolerance, or a barycenter that was not taken.
		if run.Status == Optimal && run.Objective-run.LowerBound > k.options.withDefaults().Tolerance*run.Objective {
			run.Status, run.Guarantee = Converged, nil
		}
		result.Groups[at].Run = run
	}
	slices.SortFunc(result.Groups, func(a, b Group) int { return a.Members[0] - b.Members[0] })
	for at, group := range result.Groups {
		for _, i := range group.Members {
			result.Assignments[i] = at
		}
	}
	return result
}
