package task

import (
	"context"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
)

// KindClustering sorts the inputs into clusters, each around its own barycenter.
const KindClustering Kind = "clustering"

// Round is the state of a clustering after the inputs were assigned.
type Round struct {
	Objective  float64 `json:"objective"`
	Moved      int     `json:"moved" doc:"The inputs that changed their cluster."`
	Transports int     `json:"transports" doc:"The pairs of an input and a barycenter that no bound ruled out."`
}

type clusteringKind struct{}

func (clusteringKind) traits() Traits {
	return Traits{
		Kind:           KindClustering,
		Fields:         []string{"clusters", "weights", "labels", "seed", "target_gap", "tolerance"},
		HasBarycenters: true,
	}
}

func (clusteringKind) forecast(t *Task, options solver.Options) (*solver.Forecast, error) {
	switch clusters := t.Options.Clusters; {
	case clusters == 0:
		return nil, fault.New(fault.Invalid, "clusters",
			"a clustering needs the number of clusters; give one from 1 to %d", len(t.Measures))
	case clusters > t.Limits.MatrixSide && clusters <= len(t.Measures):
		return nil, fault.New(fault.TooLarge, "clusters",
			"a clustering may have %d clusters; ask for fewer", t.Limits.MatrixSide)
	}
	return solver.EstimateClustering(t.clustering(), options)
}

func (clusteringKind) solve(ctx context.Context, s *solving, options solver.Options, outcome *Outcome) error {
	result, err := solver.Cluster(ctx, s.clustering(), options)
	if err != nil {
		return err
	}
	for _, group := range result.Groups {
		outcome.add(group.Run, Run{Cost: s.Options.cost(), Members: group.Members, Start: &group.Seed})
	}
	outcome.interrupted = result.Interrupted
	job := &outcome.Job
	job.Assignments = result.Assignments
	job.Objective = &result.Objective
	for _, round := range result.Rounds {
		job.Rounds = append(job.Rounds, Round{Objective: round.Objective, Moved: round.Moved, Transports: round.Solved})
	}
	job.Settled = result.Settled
	job.Purity = job.purity()
	return nil
}

func (t *Task) clustering() solver.Clustering {
	return solver.Clustering{Problem: t.problem(t.Options.cost()), Clusters: t.Options.Clusters}
}

// LabelCounts counts a run's members by their labels. It leaves out those that have none.
func (j *Job) LabelCounts(run int) map[string]int {
	counts := map[string]int{}
	for _, i := range j.Runs[run].Members {
		if label := j.Inputs[i].Label; label != "" {
			counts[label]++
		}
	}
	return counts
}

// purity returns the share of the labelled inputs that have their cluster's commonest label. It is nil unless the
// inputs have different labels.
func (j *Job) purity() *float64 {
	labels := map[string]bool{}
	labelled, agreeing := 0, 0
	for run := range j.Runs {
		commonest := 0
		for label, count := range j.LabelCounts(run) {
			labels[label] = true
			labelled += count
			commonest = max(commonest, count)
		}
		agreeing += commonest
	}
	if len(labels) < 2 {
		return nil
	}
	return new(float64(agreeing) / float64(labelled))
}
