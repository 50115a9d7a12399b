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
		Kind: KindBarycenter, HasBest: true, Fields: append([]string{"weights", "compare"}, solverFields...),
		HasBarycenters: true,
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
		s.share.done, s.share.of = i, len(variants)
		// Each solve may use an equal part of the time that is left. Saving the result takes about as long as loading did.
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
			outcome.Job.Stalled = outcome.Job.Stalled || result.Stalled && v.comparison == ""
			if len(outcome.History) == 0 && len(result.History) > 0 {
				outcome.History = s.boundsBefore(began + result.History[0].Elapsed)
			}
			outcome.extendHistory(began, result.History)
		}
		if outcome.interrupted = cmp.Or(result.Interrupted, outcome.interrupted); outcome.interrupted == solver.Cancelled {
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

func (o *Options) variants(own solver.Options) ([]variant, error) {
	variants := []variant{{cost: o.cost(), options: own}}
	for i, comparison := range o.Compare {
		if comparison == "" || slices.Index(o.Compare, comparison) < i {
			return nil, fault.New(fault.Invalid, "compare", "entry %d is empty or repeats another; leave it out", i)
		}
		words := strings.Split(comparison, ":")
		v := variant{comparison: comparison, cost: o.cost(), options: own}
		v.options.Method, v.options.T, v.options.Alpha, v.options.Refine = solver.Method(words[0]), nil, 0, false
		if v.options.Method != solver.Fixed {
			v.options.Support = nil
		}
		for _, word := range words[1:] {
			if levels, err := appendRange(v.options.T, "compare", word); err == nil {
				v.options.T = levels
			} else if rangeStart.MatchString(word) {
				return nil, err
			} else if v.cost = measure.Cost(word); word == "" || v.cost.Validate() != nil {
				return nil, fault.New(fault.Invalid, "compare", "%s is neither a t nor a cost; write it as in subset-sampling:1 or exact:w1", Quote(word))
			} else if v.cost != o.cost() && (!hasAxes(v.cost) || !hasAxes(o.cost())) {
				return nil, fault.New(fault.Invalid, "compare", "the costs %s and %s are for points of different kinds; compare methods under one of them", o.cost(), v.cost)
			}
		}
		variants = append(variants, v)
	}
	return variants, nil
}

// overall turns one variant's progress into the job's, whose bounds only ever close in.
func (s *solving) overall(p solver.Progress, cost measure.Cost) solver.Progress {
	counts := cost == s.Options.cost()
	if better := p.Objective > 0 && (s.best.Objective == 0 || p.Objective <= s.best.Objective); counts && better {
		s.best.Objective = p.Objective
	} else if !counts || s.best.Objective > 0 {
		p.Barycenter, p.Preview = nil, nil
	}
	if counts {
		s.best.LowerBound = max(s.best.LowerBound, p.LowerBound, p.EarlyBound)
	}
	// Points that lie a share of the time apart stay few however long the job runs.
	if s.best.Elapsed = time.Since(s.start); s.best.Objective+s.best.LowerBound > 0 && (s.history == nil || s.best.Elapsed > s.history[len(s.history)-1].Elapsed*21/20) {
		s.history = append(s.history, s.best)
	}
	p.Bounds = s.best
	return p
}

// boundsBefore returns the lower bounds that were proven until a time while there was no barycenter. Their objective is 0.
func (s *solving) boundsBefore(first time.Duration) []solver.Bounds {
	return slices.DeleteFunc(slices.Clone(s.history), func(b solver.Bounds) bool { return b.Objective > 0 || b.Elapsed >= first })
}

// extendHistory appends the bounds of a solve that began after start, where they improve on the last.
func (o *Outcome) extendHistory(start time.Duration, history []solver.Bounds) {
	for _, bounds := range history {
		bounds.Elapsed += start
		if len(o.History) > 0 && o.History[len(o.History)-1].Objective > 0 {
			last := o.History[len(o.History)-1]
			bounds.Objective, bounds.LowerBound = min(bounds.Objective, last.Objective), max(bounds.LowerBound, last.LowerBound)
			if bounds.Objective == last.Objective && bounds.LowerBound == last.LowerBound {
				continue
			}
		}
		o.History = append(o.History, bounds)
	}
}
