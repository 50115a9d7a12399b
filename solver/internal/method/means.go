package method

import (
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
	w.means = m
	if !w.Cost.Quadratic {
		return m
	}
	w.Pool.Each(len(m.each), func(i int) { m.each[i] = w.Measures[i].Mean() })
	centrer := ground.Centrer{Cost: w.Cost}
	centrer.Centre(m.centre, m.each, w.Weights)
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
// LP that stops at its tolerance leaves it a little off, and so does pruning. The plans stay optimal, and the objective
// falls by the square of the move. Atoms with approximate plans lie at their centres already, or on pixels.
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
	if !p.Cost.Quadratic {
		return false
	}
	var spread, variance float64
	first := p.Measures[0].Mean()
	for i, m := range p.Measures {
		mean := m.Mean()
		spread += p.Weights[i] * p.Cost.Between(first, mean)
		for j, mass := range m.Masses {
			variance += p.Weights[i] * mass * p.Cost.Between(mean, m.Point(j))
		}
	}
	return spread > widths*widths*variance
}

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
