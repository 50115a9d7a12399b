package solver

import (
	"context"
	"errors"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/internal/team"
	"github.com/barycenter/barycenter/solver/measure"
)

// session is one problem being solved: what its runs have found, and what they hand on to each other.
type session struct {
	*task
	*reporter
	in *model.Instance

	best *model.Barycenter
	// lower is the job's proven bound.
	lower   float64
	history []Bounds

	// state is the iterate of the LP with the least objective. Searched says that its potentials gave their bound.
	state          *restricted.Start
	stateObjective float64
	searched       bool
	last           solved
	pairs          []free.Pair
	// work counts that of the LPs so far.
	work float64
}

func newSession(t *task, crew *team.Team, r *reporter) *session {
	in := model.New(crew, t.cost, indexAll(crew, t.measures), t.weights)
	in.Bystanders = indexAll(crew, t.bystanders)
	r.bounds = Bounds{}
	return &session{task: t, reporter: r, in: in}
}

func indexAll(crew *team.Team, measures []measure.Measure) []network.Side {
	sides := make([]network.Side, len(measures))
	crew.Each(len(sides), func(i int) { sides[i] = network.NewSide(nil, measures[i]) })
	return sides
}

// solve carries out the steps that the resumed runs leave. It tells finished of each that ends by itself.
func (s *session) solve(ctx context.Context, steps []step, resumed []Run, finished func(*Run)) *Result {
	result := &Result{}
	for _, run := range resumed[:min(len(resumed), len(steps))] {
		result.Runs = append(result.Runs, run)
		s.observe(s.restore(run), 1)
		s.prove(run.LowerBound)
		if run.Status == TimeLimit {
			result.Interrupted = TimeLimit
		}
	}
	s.prove(free.AxisBound(ctx, s.in))
	whole := s.span
	for at := len(result.Runs); at < len(steps); at++ {
		if steps[at].Optional && s.closeEnough(ctx) {
			break
		}
		if ctx.Err() != nil {
			result.Interrupted = interruption(ctx)
			break
		}
		s.begin("Solving "+steps[at].title(), whole.part(at, len(steps)))
		run, ok := s.carryOut(ctx, steps[at], steps[at+1:])
		if ok {
			result.Runs = append(result.Runs, run)
		}
		if !ok || run.Status == TimeLimit || run.Status == Cancelled {
			result.Interrupted = interruption(ctx)
			if ctx.Err() != nil {
				break
			}
		}
		// Resuming matches runs to steps by their places, so none is reported after a step that left no run.
		if len(result.Runs) == at+1 {
			finished(&run)
		}
	}
	if len(result.Runs) == 0 {
		result.Runs = append(result.Runs, s.lastResort(steps[0], result.Interrupted))
	}
	s.begin("Proving a bound", whole.part(1, 1))
	s.tighten(ctx, s.best.Objective)
	// Every run may have ended by itself, and the gap still be wider than it would have been.
	if ctx.Err() != nil && result.Interrupted == "" && !s.known().Met(s.Tolerance) {
		result.Interrupted = interruption(ctx)
	}
	return s.conclude(result)
}

// known returns the best barycenter so far, with the job's proven bound.
func (s *session) known() model.Outcome { return model.Outcome{Best: s.best, Bound: s.lower} }

func (s *session) closeEnough(ctx context.Context) bool {
	if s.best != nil && !s.known().Met(s.TargetGap) {
		s.tighten(ctx, s.best.Objective)
	}
	return s.known().Met(s.TargetGap)
}

// carryOut reports false if the step was stopped before it had a barycenter.
func (s *session) carryOut(ctx context.Context, st step, later []step) (Run, bool) {
	started := time.Now()
	searches := 1.0
	for _, next := range later {
		if searches++; next.Method == Refine {
			searches -= 0.9 // Moving a few atoms is quick.
		}
	}
	ctx, release := s.searchTime(ctx, searches)
	defer release()
	found := st.run(ctx, s)
	if found.Best == nil {
		return Run{}, false
	}
	s.observe(found.Best, 0)
	status := Converged
	switch {
	case found.Met(s.Tolerance) && !found.partial:
		status = Optimal
	case ctx.Err() != nil || found.partial:
		status = interruption(ctx)
	}
	run := s.newRun(st, found, status)
	run.Elapsed = time.Since(started)
	return run, true
}

// searchTime gives a search for a sparse barycenter, which may never end, its share of the time that is left.
func (s *session) searchTime(ctx context.Context, searches float64) (context.Context, context.CancelFunc) {
	if s.MaxAtoms == 0 {
		return ctx, func() {}
	}
	return shareTime(ctx, searches)
}

func shareTime(ctx context.Context, shares float64) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, time.Duration(float64(time.Until(deadline))/shares))
}

// interruption names what stopped some work early. If the context is still alive, that was its share of the time.
func interruption(ctx context.Context) Status {
	if errors.Is(ctx.Err(), context.Canceled) {
		return Cancelled
	}
	return TimeLimit
}

// lastResort is the run of a solve that was stopped before it had any barycenter: a single atom, at the centre of
// the inputs' means or, of the user's candidates, at the nearest to that.
func (s *session) lastResort(first step, status Status) Run {
	point := make([]float64, s.dim())
	for i, m := range s.measures {
		floats.AddScaled(point, s.weights[i], m.Mean())
	}
	centre, least := point, math.Inf(1)
	for _, candidate := range s.Support {
		if cost := s.cost.Between(centre, candidate); cost < least {
			point, least = candidate, cost
		}
	}
	s.observe(s.in.SingleAtom(point), 1)
	return s.newRun(first, finding{Outcome: model.Outcome{Best: s.best}, candidates: s.last.candidates}, status)
}

// observe takes a barycenter, or nil, and the gap that the run in hand has left to close.
func (s *session) observe(b *model.Barycenter, gap float64) {
	var better *measure.Measure
	if best := model.Better(s.best, b); best != s.best {
		s.best, better = best, &best.Measure
		s.record()
	}
	s.advance(math.Log(min(1, max(gap, s.Tolerance)))/math.Log(min(s.Tolerance, 0.5)), better)
}

// prove takes a lower bound for the job.
func (s *session) prove(bound float64) {
	if bound > s.lower {
		s.lower = bound
		s.record()
	}
}

func (s *session) record() {
	if s.best != nil {
		s.bounds = Bounds{Elapsed: time.Since(s.started), Objective: s.best.Objective, LowerBound: s.lower}
		s.history = append(s.history, s.bounds)
	}
}

func (s *session) conclude(result *Result) *Result {
	for at, run := range result.Runs {
		if run.Objective < result.Runs[result.Best].Objective {
			result.Best = at
		}
	}
	result.Bounds = Bounds{Elapsed: time.Since(s.started), Objective: result.Runs[result.Best].Objective, LowerBound: s.lower}
	// A long search raises its bound in more steps than a plot can show.
	const mostPoints = 500
	for at := 0; at < len(s.history); at += 1 + len(s.history)/mostPoints {
		result.History = append(result.History, s.history[at])
	}
	result.History = append(result.History, result.Bounds)
	return result
}
