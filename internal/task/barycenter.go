package task

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// KindBarycenter averages all the inputs, by the job's own method and by those that it is compared with.
const KindBarycenter Kind = "barycenter"

type barycenterKind struct{}

func (barycenterKind) traits() Traits {
	return Traits{
		Kind:           KindBarycenter,
		Fields:         append([]string{"weights", "compare"}, solverFields...),
		HasBarycenters: true,
		HasBest:        true,
	}
}

func (barycenterKind) forecast(t *Task, options solver.Options) (*solver.Forecast, error) {
	variants, err := t.Options.variants(options)
	if err != nil {
		return nil, err
	}
	var all solver.Forecast
	for _, v := range variants {
		one, err := solver.Estimate(t.problem(v.cost), v.options)
		if wrong, ok := errors.AsType[*solver.InputError](err); ok && v.comparison != "" {
			return nil, fault.New(fault.Invalid, "compare", "in %s, %v", Quote(v.comparison), wrong)
		}
		if err != nil {
			return nil, err
		}
		all.Runs = append(all.Runs, one.Runs...)
		all.Warnings = append(all.Warnings, one.Warnings...)
		all.Bytes = max(all.Bytes, one.Bytes)
		all.Rough = all.Rough || one.Rough
		all.Work += one.Work
		all.GridWork += one.GridWork
		all.OptionalWork += one.OptionalWork
	}
	return &all, nil
}

func (barycenterKind) solve(ctx context.Context, s *solving, options solver.Options, outcome *Outcome) error {
	variants, err := s.Options.variants(options)
	if err != nil {
		return err
	}
	for i, v := range variants {
		began := time.Since(s.start)
		s.variantsDone, s.variantCount = i, len(variants)
		// Each solve may use an equal part of the time that is left. Saving takes about as long as loading did.
		left := v.options.TimeLimit - began - 2*s.Loading
		v.options.TimeLimit = max(left/time.Duration(len(variants)-i), time.Nanosecond)
		result, err := solver.Solve(ctx, s.problem(v.cost), s.track(v))
		if err != nil {
			return err
		}
		for _, run := range result.Runs {
			outcome.add(run, Run{Cost: v.cost, Compare: v.comparison})
		}
		if v.cost == s.Options.cost() {
			outcome.raiseBound(result.LowerBound)
			isOwn := v.comparison == ""
			if isOwn && result.Stalled {
				outcome.Job.Stalled = true
			}
			if len(outcome.History) == 0 && len(result.History) > 0 {
				outcome.History = s.boundsBefore(began + result.History[0].Elapsed)
			}
			outcome.extendHistory(began, result.History)
		}
		outcome.interrupted = cmp.Or(result.Interrupted, outcome.interrupted)
		if outcome.interrupted == solver.Cancelled {
			break
		}
	}
	return nil
}

// variant is one solve of a barycenter job: its own, or one of Options.Compare.
type variant struct {
	// comparison is empty for the job's own.
	comparison string
	cost       measure.Cost
	options    solver.Options
}

// variants lists the job's own solve, and then one for each comparison.
func (o *Options) variants(own solver.Options) ([]variant, error) {
	variants := []variant{{cost: o.cost(), options: own}}
	for i, comparison := range o.Compare {
		if comparison == "" || slices.Index(o.Compare, comparison) < i {
			return nil, fault.New(fault.Invalid, "compare", "entry %d is empty or repeats another; leave it out", i)
		}
		v, err := parseComparison(comparison, variants[0])
		if err != nil {
			return nil, err
		}
		variants = append(variants, v)
	}
	return variants, nil
}

// parseComparison reads an entry of compare: a method, and then values of t or a cost, each after a colon. Settings
// that do not choose runs stay those of the job's own variant.
func parseComparison(comparison string, own variant) (variant, error) {
	words := strings.Split(comparison, ":")
	v := own
	v.comparison = comparison
	v.options.Method = solver.Method(words[0])
	v.options.T = nil
	v.options.Alpha = 0
	v.options.Refine = false
	if v.options.Method != solver.Fixed {
		v.options.Support = nil
	}
	for _, word := range words[1:] {
		orders, err := appendRange(v.options.T, "compare", word)
		if err == nil {
			v.options.T = orders
			continue
		}
		if rangeStart.MatchString(word) {
			return variant{}, err
		}
		v.cost = measure.Cost(word)
		if word == "" || v.cost.Validate() != nil {
			return variant{}, fault.New(fault.Invalid, "compare",
				"%s is neither a t nor a cost; write it as in subset-sampling:1 or exact:w1", Quote(word))
		}
		sharesPoints := v.cost == own.cost || (hasAxes(v.cost) && hasAxes(own.cost))
		if !sharesPoints {
			return variant{}, fault.New(fault.Invalid, "compare",
				"the costs %s and %s are for points of different kinds; compare methods under one of them",
				own.cost, v.cost)
		}
	}
	return v, nil
}

// overall turns one variant's progress into the job's, whose bounds only ever close in. A variant under another cost
// solves another problem, and so does not move them.
func (s *solving) overall(p solver.Progress, cost measure.Cost) solver.Progress {
	isOwnCost := cost == s.Options.cost()
	isBest := p.Objective > 0 && (s.best.Objective == 0 || p.Objective <= s.best.Objective)
	switch {
	case isOwnCost && isBest:
		s.best.Objective = p.Objective
	case !isOwnCost || s.best.Objective > 0:
		// The live picture stays that of the best barycenter.
		p.Barycenter, p.Preview = nil, nil
	}
	if isOwnCost {
		s.best.LowerBound = max(s.best.LowerBound, p.LowerBound, p.EarlyBound)
	}
	s.best.Elapsed = time.Since(s.start)
	s.recordBest()
	p.Bounds = s.best
	return p
}

// recordBest adds the best bounds to the history, once the time has grown by 5% since its last point. The points then
// stay few however long the job runs.
func (s *solving) recordBest() {
	hasBound := s.best.Objective+s.best.LowerBound > 0
	isDue := s.history == nil || s.best.Elapsed > s.history[len(s.history)-1].Elapsed*21/20
	if hasBound && isDue {
		s.history = append(s.history, s.best)
	}
}

// boundsBefore returns the lower bounds that were proven before the time of the first barycenter. Their objective is 0.
func (s *solving) boundsBefore(first time.Duration) []solver.Bounds {
	isLater := func(b solver.Bounds) bool { return b.Objective > 0 || b.Elapsed >= first }
	return slices.DeleteFunc(slices.Clone(s.history), isLater)
}

// extendHistory appends the bounds of a solve that began so long after the job, where they improve on the last.
func (o *Outcome) extendHistory(began time.Duration, history []solver.Bounds) {
	for _, bounds := range history {
		bounds.Elapsed += began
		if len(o.History) > 0 && o.History[len(o.History)-1].Objective > 0 {
			last := o.History[len(o.History)-1]
			bounds.Objective = min(bounds.Objective, last.Objective)
			bounds.LowerBound = max(bounds.LowerBound, last.LowerBound)
			if bounds.Objective == last.Objective && bounds.LowerBound == last.LowerBound {
				continue
			}
		}
		o.History = append(o.History, bounds)
	}
}
