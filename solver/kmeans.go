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
	"github.com/barycenter/barycenter/solver/measure"
)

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

// solveChanged solves the clusters whose members have changed, each from its centre, and reports whether there were
// any.
func (k *kmeans) solveChanged(ctx context.Context, whole span) bool {
	var changed []int
	for at, group := range k.groups {
		if members, _ := k.Members(at); !slices.Equal(members, group.Members) {
			changed = append(changed, at)
		}
	}
	for done, at := range changed {
		k.report.subject = fmt.Sprintf("cluster %d of %d", done+1, len(changed))
		k.report.span = whole.part(done, len(changed))
		own, release := method.ShareTime(ctx, 1.5*float64(len(changed)-done))
		k.solve(own, at)
		release()
	}
	k.report.leaveProblem()
	return len(changed) > 0
}

// solve improves and proves one cluster's barycenter, from its centre.
func (k *kmeans) solve(ctx context.Context, at int) {
	members, weights := k.Members(at)
	var measures []measure.Measure
	for _, i := range members {
		measures = append(measures, k.Inputs[i])
	}
	p, steps := k.planCluster(measures, weights, k.options)
	d := newDriver(p, k.Pool, k.report)
	centre := k.Barycenter(at)
	if centre != nil {
		d.Offer(d.restore(withCentre(Run{}, centre)))
	}
	result := d.solve(ctx, steps, nil, func(*Run) {})
	run := result.Runs[result.Best]
	// A centre that was solved before, and is still within the target, stays. Moving it could draw inputs again,
	// without end.
	solvedBefore := k.groups[at].Members != nil
	exact := run.Status == Optimal && run.Method == Exact
	if !solvedBefore || exact || !d.Accepts(centre.Objective) {
		k.Offer(at, model.FromPlans(run.Barycenter, weights, run.Plans, run.Distances, run.ApproximatePlans))
	}
	run.LowerBound = result.LowerBound
	run.Elapsed = k.groups[at].Run.Elapsed + elapsed(result.Runs)
	run.Plans = nil // The partition has the centre's own.
	k.groups[at] = Group{Members: members, Seed: k.Seeds[at], Run: run}
	k.interrupted = cmp.Or(result.Interrupted, k.interrupted)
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
	run.Barycenter = centre.Measure
	run.Objective = centre.Objective
	run.ApproximatePlans = centre.Approximate
	run.Plans, run.Distances = nil, nil
	for i, t := range centre.Transports {
		run.Plans = append(run.Plans, centre.Plan(i))
		run.Distances = append(run.Distances, t.Cost)
	}
	return run
}

func (k *kmeans) conclude() *Clustered {
	result := &Clustered{
		Groups: k.groups, Assignments: make([]int, len(k.Inputs)),
		Objective: k.Objective(), Rounds: k.rounds, Interrupted: k.interrupted,
	}
	if last := len(k.rounds) - 1; last < 0 || k.rounds[last].Objective != result.Objective {
		result.Rounds = append(result.Rounds, Round{Objective: result.Objective})
	}
	for at := range result.Groups {
		run := withCentre(k.groups[at].Run, k.Barycenter(at))
		// The solve may have had a wider tolerance, or a barycenter that was not taken.
		if run.Status == Optimal && run.Objective-run.LowerBound > k.options.withDefaults().Tolerance*run.Objective {
			run.Status = Converged
			run.Guarantee = nil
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
