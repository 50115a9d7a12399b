package solver

import (
	"context"
	"time"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// quietTime is the least time between reports that bring neither a stage nor a barycenter.
const quietTime = 100 * time.Millisecond

// reporter tells Options.Progress how a call is getting on.
type reporter struct {
	listener          func(Progress)
	started, reported time.Time
	// subject names the class or frame in hand, stage the work on it, and substage a part of that.
	subject, stage, substage string
	// span is the stage's part of the whole, and subspan the substage's.
	span, subspan span
	fraction      float64
	// incumbent is that of the problem in hand, or nil.
	incumbent *model.Incumbent
}

// span is a part of the range from 0 to 1.
type span struct{ from, to float64 }

// part returns the part at the given index, of equal parts.
func (s span) part(index, parts int) span {
	width := (s.to - s.from) / float64(parts)
	return span{s.from + float64(index)*width, min(s.to, s.from+float64(index+1)*width)}
}

// start sets up a call: its time limit, its cores and its reports. Call end when it is over.
func (o Options) start(ctx context.Context) (limited context.Context, pool *workpool.Pool, r *reporter, end func()) {
	release := func() {}
	if o.TimeLimit > 0 {
		ctx, release = context.WithTimeout(ctx, o.TimeLimit)
	}
	pool = workpool.New(o.Threads)
	r = &reporter{listener: o.Progress, started: time.Now(), span: span{0, 1}}
	return ctx, pool, r, func() {
		pool.Close()
		release()
	}
}

func (r *reporter) begin(stage string, part span) {
	r.stage, r.span = stage, part
	r.Substage("", 0, 1)
}

// leaveProblem ends the reports of one problem's name and bounds.
func (r *reporter) leaveProblem() {
	r.subject = ""
	r.incumbent = nil
}

func (r *reporter) Substage(name string, index, parts int) {
	r.substage = name
	r.subspan = r.span.part(index, parts)
	r.fraction = max(r.fraction, r.subspan.from)
	r.send(Progress{})
}

func (r *reporter) Advance(share float64, better *measure.Measure) {
	if share > 0 {
		r.fraction = max(r.fraction, r.subspan.from+min(1, share)*(r.subspan.to-r.subspan.from))
	}
	if better != nil || time.Since(r.reported) >= quietTime {
		r.send(Progress{Barycenter: better})
	}
}

func (r *reporter) Preview(rough measure.Measure) { r.send(Progress{Preview: &rough}) }

func (r *reporter) finish(run *Run) { r.send(Progress{Finished: run}) }

func (r *reporter) send(p Progress) {
	r.reported = time.Now()
	if r.listener == nil {
		return
	}
	if r.incumbent != nil {
		if known := r.incumbent.Known(); known.Best != nil {
			p.Objective, p.LowerBound = known.Best.Objective, known.Bound
		} else {
			p.EarlyBound = known.Bound
		}
	}
	p.Fraction = min(1, r.fraction)
	p.Stage = r.stage
	if r.substage != "" {
		p.Stage += ", " + r.substage
	}
	if r.subject != "" {
		p.Stage += " (" + r.subject + ")"
	}
	p.Elapsed = time.Since(r.started)
	r.listener(p)
}
