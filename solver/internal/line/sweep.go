package line

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// sweep matches the inputs' quantiles. It passes visit each tuple's centre and the share at which the tuple ends, and
// returns their cost, rounded down.
func sweep(
	cost *ground.Cost, inputs []network.Quantiles, weights []float64, visit func(centre, share float64),
) float64 {
	k := len(inputs)
	low, high := math.Inf(1), math.Inf(-1)
	// Each input has a current atom: its position, its index, and the share at which it ends.
	positions := make([]float64, k)
	places := make([]int, k)
	ends := newTournament(k)
	for i, input := range inputs {
		first, last := input.Ends()
		low, high = min(low, first), max(high, last)
		positions[i] = first
		ends.set(i, input.Shares[0])
	}
	var t tuple
	if !cost.Quadratic {
		t = newMedian(positions, weights)
	} else {
		t = newMean(positions, weights)
	}
	var total network.Integral
	for reached := 0.0; reached < 1; {
		i, share := ends.least()
		for share <= reached+network.SameShare {
			places[i]++
			ends.set(i, inputs[i].Shares[places[i]])
			t.advance(i, inputs[i].Positions[places[i]])
			i, share = ends.least()
		}
		if share+network.SameShare >= 1 {
			share = 1
		}
		centre, price := t.centre()
		total.Add(share-reached, price)
		visit(centre, share)
		reached = share
	}
	// A tuple's cost is off by a share of itself: under W2 by less than 100·√k roundings, as an anchor has at least
	// 1/2k of its group's weight. The weights are off by up to k roundings.
	return total.Bound(cost, low, high) * (1 - float64(2*k+168)*0x1p-51)
}

// tuple is one point of each input, which only move right. It keeps its sums in a binary tree over the inputs, whose
// leaves are k to 2k−1. So a move takes log k steps, and rounding does not build up from one to the next.
type tuple interface {
	advance(input int, position float64)
	// centre returns the point of least weighted cost to the tuple, and that cost.
	centre() (position, cost float64)
}

// tournament finds the least of k numbers that change.
type tournament []entrant

type entrant struct {
	value float64
	index int
}

func newTournament(k int) tournament { return make(tournament, 2*k) }

func (t tournament) least() (index int, value float64) { return t[1].index, t[1].value }

func (t tournament) set(index int, value float64) {
	at := len(t)/2 + index
	t[at] = entrant{value, index}
	for ; at > 1; at /= 2 {
		winner := t[at]
		if rival := t[at^1]; rival.value < winner.value {
			winner = rival
		}
		t[at/2] = winner
	}
}

// mean is a tuple under W2.
type mean []moments

// moments describe some weighted points. Their mean is an offset from one of them, so equal points give it exactly,
// and far ones lose no digits.
type moments struct{ weight, anchor, offset, squares float64 }

func newMean(positions, weights []float64) mean {
	k := len(weights)
	m := make(mean, 2*k)
	for i, weight := range weights {
		m[k+i] = moments{weight: weight, anchor: positions[i]}
	}
	for at := k - 1; at > 0; at-- {
		m.join(at)
	}
	return m
}

func (m mean) advance(input int, position float64) {
	at := len(m)/2 + input
	m[at].anchor = position
	for ; at > 1; at /= 2 {
		m.join(at / 2)
	}
}

// join pools two children, as Chan, Golub and LeVeque pool variances.
func (m mean) join(at int) {
	heavy, light := &m[2*at], &m[2*at+1]
	if light.weight > heavy.weight {
		heavy, light = light, heavy
	}
	weight := heavy.weight + light.weight
	apart := (light.anchor - heavy.anchor) + (light.offset - heavy.offset)
	shift := apart * (light.weight / weight)
	squares := heavy.squares + light.squares + heavy.weight*shift*apart
	m[at] = moments{weight, heavy.anchor, heavy.offset + shift, squares}
}

func (m mean) centre() (position, cost float64) { return m[1].anchor + m[1].offset, m[1].squares }

// median is a tuple under W1. Its median only moves right too, so it passes each atom once.
type median struct {
	position float64
	weights  []float64
	// ahead has the points that the median has not passed. passed has the others, mirrored.
	ahead, passed flank
}

func newMedian(positions, weights []float64) *median {
	k := len(weights)
	m := &median{math.Inf(-1), weights, make(flank, 2*k), make(flank, 2*k)}
	for i, position := range positions {
		m.advance(i, position)
	}
	return m
}

func (m *median) advance(input int, position float64) {
	var ahead, passed group
	if position > m.position {
		ahead = group{weight: m.weights[input], least: position, input: input}
	} else {
		passed = group{weight: m.weights[input], least: -position, input: input}
	}
	m.ahead.set(input, ahead)
	m.passed.set(input, passed)
}

func (m *median) centre() (position, cost float64) {
	for m.ahead[1].weight > m.passed[1].weight {
		m.position = m.ahead[1].least
		m.advance(m.ahead[1].input, m.position)
	}
	return m.position, m.ahead[1].costFrom(m.position) + m.passed[1].costFrom(-m.position)
}

// flank is the tree of a tuple's points on one side of its median.
type flank []group

// group describes some weighted points, or none if its weight is 0. No term of its cost is negative, so far points lose
// no digits.
type group struct {
	// least is the leftmost point, input its input, and cost the weighted distance from there to all of them.
	weight, least, cost float64
	input               int
}

// costFrom returns the weighted distance to the points from a position to their left.
func (g *group) costFrom(position float64) float64 { return g.cost + g.weight*(g.least-position) }

func (f flank) set(input int, leaf group) {
	at := len(f)/2 + input
	if f[at] == leaf {
		return
	}
	f[at] = leaf
	for ; at > 1; at /= 2 {
		near, far := &f[at], &f[at^1]
		if near.weight == 0 || (far.weight > 0 && far.least < near.least) {
			near, far = far, near
		}
		f[at/2] = group{near.weight + far.weight, near.least, near.cost + far.costFrom(near.least), near.input}
	}
}
