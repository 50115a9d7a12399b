package pages

import (
	"cmp"
	"fmt"
	"net/url"
	"time"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/templates"
)

func (v jobView) live() templates.LiveJob {
	live := templates.LiveJob{
		Head: head(v.job), Inputs: v.inputs(),
		Events:   resource(v.job, "events"),
		Headline: queueWords(v.job), Detail: "The job starts as soon as a worker is free. You may close this page and come back.",
		Percent: -1, Waiting: cmp.Or(v.kind.waiting, "The best barycenter so far will appear here."),
	}
	progress := v.job.Progress
	if progress == nil {
		return live
	}
	live.Headline, live.Percent = capitalise(progress.Stage), int(100*progress.Fraction)
	live.Detail = "You may close this page and come back."
	bounds := solver.Bounds{Objective: *cmp.Or(progress.Objective, new(0.0)), LowerBound: progress.LowerBound}
	if progress.Objective != nil {
		live.Facts = v.boundFacts(bounds, jobCost(v.job))
	} else if bounds.LowerBound > 0 {
		live.Facts = []templates.Fact{v.lowerBoundFact(bounds.LowerBound, jobCost(v.job))}
	}
	if len(live.Facts) > 0 && v.job.Kind.Traits().HasBest {
		// The plot's address changes with its bounds, and every few seconds as its time runs on.
		const pace = 3
		version := fmt.Sprintf("%.5g_%.5g_%d", bounds.Objective, bounds.LowerBound, int(progress.Seconds/pace))
		plot := v.chart("convergence.svg?version="+url.QueryEscape(version), convergenceAlt)
		plot.Eager, live.Bounds = true, &plot
	}
	live.Facts = append(live.Facts, templates.Fact{Name: "Time", Value: seconds(max(progress.Seconds, time.Since(v.job.StartedAt).Seconds()))})
	if len(v.job.Runs) > 0 {
		live.Facts = append(live.Facts, templates.Fact{Name: "Runs finished", Value: whole(len(v.job.Runs))})
	}
	if progress.PictureVersion > 0 {
		best := v.measurePicture(fmt.Sprintf("live.png?version=%d", progress.PictureVersion), "The best barycenter so far", leadSize)
		best.Eager, live.Best = true, &best
	}
	return live
}

func queueWords(job *task.Job) string {
	if job.QueuePosition <= 1 {
		return "Next in the queue"
	}
	return fmt.Sprintf("Number %d in the queue", job.QueuePosition)
}
