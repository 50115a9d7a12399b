package line

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// sweep matches the inputs' quantiles. It passes visit each tuple's centre and the share at which the tuple ends, and
// returns their cost, rounded down.
func sweep(cost *ground.Cost, inputs []network.Quantiles, weights []float64, visit func(centre, share float64)) float64 {
	k := len(inputs)
	low, high := math.Inf(1), math.Inf(-1)
	positions, places, ends := make([]float64, k), make([]int, k), newTournament(k)
	for i, input := range inputs {
		first, last := input.Ends()
		low, high, positions[i] = min(low, first), max(high, last), first
		ends.set(i, input.Shares[0])
	}
	var t tuple
	if !cost.Quadratic {
		t = newMedian(positions, weights, low)
	} else {
		t = newMean(positions, weights)
	}
	var total network.Sum
	for reached := 0.0; reached < 1; {
		i, share := ends.least()
		for ; share <= reached+network.SameShare; i, share = ends.least() {
			places[i]++
			ends.set(i, inputs[i].Shares[places[i]])
			t.advance(i, inputs[i].Positions[places[i]])
		}
		if share+network.SameShare >= 1 {
			share = 1
		}
		centre, price := t.centre()
		total.Add((share - reached) * price)
		visit(centre, share)
		reached = share
	}
	// A tuple's cost is off by a few roundings of its spread at each level of a tree. The weights are off too.
	levels := math.Log2(float64(2 * k))
	return max(0, total.Value()*(1-float64(k+8)*0x1p-51)-(1+levels/4)*network.Misplaced(cost, low, high))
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
	for t[at] = (entrant{value, index}); at > 1; at /= 2 {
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
	for m[at].anchor = position; at > 1; at /= 2 {
		m.join(at / 2)
	}
}

// join pools two children, as Chan, Golub and LeVeque pool variances.
func (m mean) join(at int) {
	heavy, light := &m[2*at], &m[2*at+1]
	if light.weight > heavy.weight {
		heavy, light = light, heavy
	}
	weight, apart := heavy.weight+light.weight, (light.anchor-heavy.anchor)+(light.offset-heavy.offset)
	shift := apart * (light.weight / weight)
	m[at] = moments{weight, heavy.anchor, heavy.offset + shift, heavy.squares + light.squares + heavy.weight*shift*apart}
}

func (m mean) centre() (position, cost float64) { return m[1].anchor + m[1].offset, m[1].squares }

// median is a tuple under W1. Its median only moves right too, so it passes each atom once.
type median struct {
	position, origin float64
	weights          []float64
	// ahead has the points that the median has not passed, and +Inf for the others.
	ahead tournament
	// sums has λ and λ·(x − origin), negated for the points that are passed.
	sums [][2]float64
}

func newMedian(positions, weights []float64, origin float64) *median {
	k := len(weights)
	m := &median{math.Inf(-1), origin, weights, newTournament(k), make([][2]float64, 2*k)}
	for i, position := range positions {
		m.advance(i, position)
	}
	return m
}

func (m *median) advance(input int, position float64) {
	weight, key := m.weights[input], position
	if position <= m.position {
		weight, key = -weight, math.Inf(1)
	}
	m.ahead.set(input, key)
	at := len(m.weights) + input
	for m.sums[at] = [2]float64{weight, weight * (position - m.origin)}; at > 1; at /= 2 {
		m.sums[at/2] = [2]float64{m.sums[at][0] + m.sums[at^1][0], m.sums[at][1] + m.sums[at^1][1]}
	}
}

func (m *median) centre() (position, cost float64) {
	for m.sums[1][0] > 0 {
		var next int
		next, m.position = m.ahead.least()
		m.advance(next, m.position)
	}
	return m.position, m.sums[1][1] - m.sums[1][0]*(m.position-m.origin)
}
