package method

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// Under a quadratic cost, moving an input changes none of its optimal plans. The objective is then the spread of the
// inputs' means, which no barycenter can lower, plus that for the centred inputs: the part that is about shape.

// means describes where the inputs lie.
type means struct {
	// each has the mean of every measure, and centre their weighted mean.
	each   [][]float64
	centre []float64
	// spread is Σ λ |mean − centre|², or 0 if the cost is not quadratic.
	spread float64
}

func (w *Workspace) inputMeans() *means {
	if w.means != nil {
		return w.means
	}
	m := &means{each: make([][]float64, len(w.Measures)), centre: make([]float64, w.dim())}
	if w.means = m; !w.Cost.Quadratic {
		return m
	}
	w.Pool.Each(len(m.each), func(i int) { m.each[i] = w.Measures[i].Mean() })
	(&ground.Centrer{Cost: w.Cost}).Centre(m.centre, m.each, w.Weights)
	// The centre is rounded at the size of the coordinates, and its error shows as a mean offset.
	offset := make([]float64, w.dim())
	for i, mean := range m.each {
		m.spread += w.Weights[i] * w.Cost.Between(m.centre, mean)
		for axis, x := range mean {
			offset[axis] += w.Weights[i] * (x - m.centre[axis])
		}
	}
	m.spread = max(0, m.spread-floats.Dot(offset, offset))
	return m
}

// AtMean moves the barycenter of a step whose atoms may lie anywhere, so that its mean is that of the inputs' means. An
// LP that stops at its tolerance leaves it a little off, and so does merging dust. The plans stay optimal, and the
// objective falls by the square of the move. Atoms with approximate plans lie at their centres already, or on pixels.
func (w *Workspace) AtMean(s Step, b *model.Barycenter) *model.Barycenter {
	if !FreeAtoms(s.Method) || !w.Cost.Quadratic || b == nil || b.Approximate {
		return b
	}
	move := w.meanMove(b)
	if floats.Norm(move, 1) == 0 {
		return b
	}
	moved := w.adopt(b, translate(b.Measure, 1, move))
	moved.Objective = min(moved.Objective, b.Objective) // The gain may be less than the rounding of the costs.
	for i, t := range b.Transports {
		moved.Transports[i].Potentials = t.Potentials
	}
	return moved
}

// meanMove returns the weighted mean of the moves in a barycenter's plans. It is 0 on the axes where that is only
// rounding, so that round numbers stay round.
func (w *Workspace) meanMove(b *model.Barycenter) []float64 {
	const rounding = 0x1p-46
	move, size := make([]float64, b.Dim), make([]float64, b.Dim)
	for i, input := range w.Measures {
		for _, a := range b.Arcs(i) {
			mass, from := w.Weights[i]*a.Mass, b.Point(int(a.From))
			for axis, x := range input.Point(int(a.To)) {
				move[axis] += mass * (x - from[axis])
				size[axis] += mass * (math.Abs(x) + math.Abs(from[axis]))
			}
		}
	}
	for axis := range move {
		if math.Abs(move[axis]) <= rounding*size[axis] {
			move[axis] = 0
		}
	}
	return move
}

// farApart reports whether the inputs lie many of their widths apart. Averages of a few atoms then miss the barycenter
// altogether, and their LP is slow.
func (p *Problem) farApart() bool {
	const widths = 10
	var spread, variance float64
	first := p.Measures[0].Mean()
	for i := 0; i < len(p.Measures) && p.Cost.Quadratic; i++ {
		m := p.Measures[i]
		mean := m.Mean()
		spread += p.Weights[i] * p.Cost.Between(first, mean)
		for j, mass := range m.Masses {
			variance += p.Weights[i] * mass * p.Cost.Between(mean, m.Point(j))
		}
	}
	return spread > widths*widths*variance
}

// shareOf returns a share of an objective. Auto takes it of the part that is about shape, as distance between the inputs
// would make any answer look proven. Rounding limits how small that can be. The grid has centred the inputs itself.
func (w *Workspace) shareOf(objective, share float64) float64 {
	if !w.Automatic() || w.takesGrid() {
		return share * objective
	}
	return max(share*(objective-w.inputMeans().spread), min(share, 1e-11)*objective)
}

// goal is the gap at which the choice of method is content.
func (p *Problem) goal() float64 {
	if p.Automatic() {
		return max(p.TargetGap, p.Tolerance)
	}
	return p.Tolerance
}

// Needless reports whether a step is optional, and what it is for is proven. It first tries the dearer bounds.
func (w *Workspace) Needless(ctx context.Context, s Step) bool {
	if !s.Optional || w.Known().Best == nil {
		return false
	}
	share := w.goal() * max(1, s.Slack)
	if !w.within(share) {
		w.Tighten(ctx, w.Known().Best.Objective)
	}
	return w.within(share)
}

// Proven reports whether the best barycenter is proven to be within the goal.
func (w *Workspace) Proven() bool { return w.within(w.goal()) }

func (w *Workspace) within(share float64) bool {
	known := w.Known()
	return known.Best != nil && known.Best.Objective-known.Bound <= w.shareOf(known.Best.Objective, share)
}

// centred is the workspace of another's inputs, each moved to the origin.
type centred struct {
	*Workspace
	outer *Workspace
	// moved bounds how far rounding has moved an atom, and off how far it has left a mean from the origin.
	moved, off float64
}

// aroundOrigin carries out a search on centred inputs, if the spread is most of the objective. An LP's steps and margins
// go by its costs, and would be far too coarse for the rest. The search gets the gap that it should prove.
func (w *Workspace) aroundOrigin(ctx context.Context, search func(context.Context, *Workspace, float64) Finding) Finding {
	const mostSpread = 0.9
	best, means := w.Known().Best, w.inputMeans()
	slack := w.shareOf(best.Objective, w.goal())
	if means.spread <= mostSpread*best.Objective || means.spread >= best.Objective {
		return search(ctx, w, slack/best.Objective)
	}
	p := *w.Problem
	c := &centred{outer: w}
	c.Workspace = &Workspace{Problem: &p, Incumbent: &model.Incumbent{}, Watcher: c, Pool: w.Pool}
	p.Measures, p.ZeroWeight = slices.Clone(p.Measures), slices.Clone(p.ZeroWeight)
	for i, m := range p.Measures {
		p.Measures[i] = translate(m, -1, means.each[i])
		radius := math.Sqrt(float64(m.Dim)) * floats.Norm(p.Measures[i].Coords, math.Inf(1))
		c.moved = max(c.moved, 0x1p-52*radius)
		c.off = max(c.off, floats.Norm(p.Measures[i].Mean(), 2)+float64(m.Len()+64)*0x1p-51*radius)
	}
	for i, m := range p.ZeroWeight {
		p.ZeroWeight[i] = translate(m, -1, m.Mean())
	}
	c.Offer(c.adopt(best, translate(best.Measure, -1, means.centre)))
	found := search(ctx, c.Workspace, min(1, slack/(best.Objective-means.spread)))
	c.Advance(1, &c.Known().Best.Measure)
	found.Outcome = w.Known()
	return found
}

// Advance hands the outer workspace what is known.
func (c *centred) Advance(share float64, better *measure.Measure) {
	outer, means := c.outer, c.outer.inputMeans()
	// The true means lie within off of those that were taken out, which changes the spread by at most 2·off·√spread.
	spread := means.spread - 2*c.off*math.Sqrt(means.spread)
	outer.Prove((idealBound(c.Known().Bound, c.moved) + spread) * (1 - float64(len(c.Measures)+c.dim()+32)*0x1p-50))
	if better != nil {
		if b := outer.adopt(c.Known().Best, translate(*better, 1, means.centre)); outer.Offer(b) {
			outer.Advance(share, &b.Measure)
			return
		}
	}
	outer.Advance(share, nil)
}

func (c *centred) Preview(measure.Measure) {}

func (c *centred) Substage(name string, index, parts int) { c.outer.Substage(name, index, parts) }

// adopt returns the barycenter that has b's plans from a translate of b, whose inputs may be translates too.
func (w *Workspace) adopt(b *model.Barycenter, m measure.Measure) *model.Barycenter {
	transports := make([]network.Solution, len(b.Transports))
	targets := slices.Concat(w.Measures, w.ZeroWeight)
	w.Pool.Each(len(transports), func(i int) { transports[i] = model.Priced(w.Cost, m, targets[i], b.Arcs(i)) })
	return model.NewBarycenter(m, w.Weights, transports, b.Approximate)
}

// translate returns a copy of m that is moved by sign times an offset.
func translate(m measure.Measure, sign float64, offset []float64) measure.Measure {
	m.Coords = slices.Clone(m.Coords)
	for j := range m.Len() {
		floats.AddScaled(m.Point(j), sign, offset)
	}
	return m
}
