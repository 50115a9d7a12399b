package network

import (
	"context"
	"math"
)

// edge is an arc between two nodes of the simplex.
type edge struct {
	from, to int32
	cost     float64
}

// node is a node of the basis tree, and the arc to its parent.
type node struct {
	flow   float64
	parent int32
	// size counts the nodes of its subtree, and last is the last of them in preorder.
	size, last int32
	// up says that the arc points to the parent.
	up bool
}

// simplex holds a strongly feasible basis: every arc without flow points towards the root, which rules out
// cycling (Cunningham, Mathematical Programming 11, 1976). The sources are nodes 0 to sources−1, then come the
// targets, then the root, which is artificial. The arc from a node into the root costs the node's toll, and the arc
// back costs the penalty less that toll. So a way through the root is dearer than any real arc.
type simplex struct {
	sources, root int32
	penalty       float64
	// tolls guess the nodes' potentials. The potentials of a tree that hangs from the root then start at about the
	// right offset, and few arcs between trees can enter.
	tolls []float64
	// realCost returns the cost between two nodes that are not the root.
	realCost func(a, b int32) float64

	nodes []node
	// next and previous link the nodes in preorder, in a ring.
	next, previous []int32
	// An edge's reduced cost is cost − potential[from] + potential[to].
	potential []float64
	// slack is how negative a reduced cost may be through rounding alone.
	slack float64

	// edges are outside the basis. The arc that leaves it takes the place of the one that enters.
	edges []edge
	// cursor is where the search for an entering edge goes on.
	cursor int
	// stem is the memory of rehang.
	stem []stretch
	labels
	scratch treeMemory
}

// stretch is a run of nodes in preorder.
type stretch struct{ first, last int32 }

// optimise pivots until no edge can enter, by potentials that are fresh from the tree.
func (s *simplex) optimise(ctx context.Context) error {
	defer s.unlabel()
	for {
		s.refreshPotentials()
		for pivots := range len(s.nodes) {
			const pivotsPerCheck = 256
			if pivots%pivotsPerCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			entering, reduced := s.findEntering()
			if reduced == 0 && pivots == 0 {
				return nil
			}
			if reduced == 0 {
				break
			}
			s.pivot(entering, reduced)
			if s.relabelPays() {
				s.relabel()
			}
		}
	}
}

// refreshPotentials undoes the drift of many updates.
func (s *simplex) refreshPotentials() {
	s.potential[s.root] = 0
	var largest float64
	for v := s.next[s.root]; v != s.root; v = s.next[v] {
		n := &s.nodes[v]
		var potential float64
		switch {
		case n.parent != s.root && n.up:
			potential = s.potential[n.parent] + s.costUp(v)
		case n.parent != s.root:
			potential = s.potential[n.parent] - s.costUp(v)
		case n.up:
			potential = s.tolls[s.originalOf(v)]
		default:
			potential = s.tolls[s.originalOf(v)] - s.penalty
		}
		s.potential[v] = potential
		if size := math.Abs(potential); size > largest {
			largest = size
		}
	}
	const relativeSlack = 0x1p-45
	s.slack = relativeSlack * largest
}

// costUp returns the cost of the arc between v and its parent, which is not the root.
func (s *simplex) costUp(v int32) float64 {
	a, b := s.originalOf(v), s.originalOf(s.nodes[v].parent)
	return s.realCost(min(a, b), max(a, b))
}

// findEntering returns the place of the best edge of the next block that has one, or a reduced cost of 0.
func (s *simplex) findEntering() (entering int, reduced float64) {
	// Pricing chose these edges, so more of them can enter than in a dense problem, and blocks are shorter than the
	// usual √edges.
	const leastBlock, blockShare = 16, 0.3
	block := max(leastBlock, int(blockShare*math.Sqrt(float64(len(s.edges)))))
	potential := s.potential
	best, at := -s.slack, -1
	for seen := 0; seen < len(s.edges); {
		if s.cursor >= len(s.edges) {
			s.cursor = 0
		}
		edges := s.edges[s.cursor:min(s.cursor+block, len(s.edges))]
		for i, e := range edges {
			if c := e.cost - potential[e.from] + potential[e.to]; c < best {
				best, at = c, s.cursor+i
			}
		}
		s.cursor += len(edges)
		seen += len(edges)
		if at >= 0 {
			return at, best
		}
	}
	return 0, 0
}

// pivot brings the edge at a place into the basis.
func (s *simplex) pivot(place int, reduced float64) {
	nodes, entering := s.nodes, s.edges[place]
	// Walk both ends up to their join. Of the arcs that block, the last one round the cycle leaves.
	fromFlow, toFlow := math.Inf(1), math.Inf(1)
	var fromBlock, toBlock int32
	a, b := entering.from, entering.to
	for a != b {
		if na, nb := &nodes[a], &nodes[b]; na.size < nb.size {
			if na.up && na.flow < fromFlow {
				fromFlow, fromBlock = na.flow, a
			}
			a = na.parent
		} else {
			if !nb.up && nb.flow <= toFlow {
				toFlow, toBlock = nb.flow, b
			}
			b = nb.parent
		}
	}
	join := a
	// Inner is the end of the entering edge that lies under the leaving arc. Its subtree will hang from outer.
	flow, leaving := toFlow, toBlock
	inner, outer := entering.to, entering.from
	shift := -reduced
	if fromFlow < toFlow {
		flow, leaving = fromFlow, fromBlock
		inner, outer = outer, inner
		shift = reduced
	}
	if flow > 0 {
		s.push(entering.from, join, -flow)
		s.push(entering.to, join, flow)
	}
	s.retire(leaving, place)
	s.rehang(leaving, inner, outer, join, node{flow: flow, up: inner == entering.from})
	s.shiftPotentials(inner, shift)
}

// retire puts the arc from v to its parent at a place among the edges. One out of the root never enters again.
func (s *simplex) retire(v int32, place int) {
	n := s.nodes[v]
	switch {
	case n.parent != s.root:
		s.edges[place] = edge{n.parent, v, s.costUp(v)}
		if n.up {
			s.edges[place].from, s.edges[place].to = v, n.parent
		}
	case n.up:
		s.edges[place] = edge{v, s.root, s.tolls[s.originalOf(v)]}
	default:
		s.edges[place] = s.edges[len(s.edges)-1]
		s.edges = s.edges[:len(s.edges)-1]
	}
}

// push sends flow from v up to join.
func (s *simplex) push(v, join int32, flow float64) {
	for v != join {
		n := &s.nodes[v]
		if n.up {
			n.flow += flow
		} else {
			n.flow -= flow
		}
		v = n.parent
	}
}

// rehang cuts off the subtree of top, makes inner its root, and hangs it from outer by the given arc.
func (s *simplex) rehang(top, inner, outer, join int32, arc node) {
	nodes := s.nodes
	cut := nodes[top]

	// The new preorder is inner's subtree, then what each node on the stem up to top has before and after it.
	s.stem = append(s.stem[:0], stretch{inner, nodes[inner].last})
	for child := inner; child != top; child = nodes[child].parent {
		parent := nodes[child].parent
		s.stem = append(s.stem, stretch{parent, s.previous[child]})
		if nodes[parent].last != nodes[child].last {
			s.stem = append(s.stem, stretch{s.next[nodes[child].last], nodes[parent].last})
		}
	}
	before := s.previous[top]
	s.link(before, s.next[cut.last])
	s.replaceLast(cut.parent, cut.last, before)
	end, rest := outer, s.next[outer]
	for _, run := range s.stem {
		s.link(end, run.first)
		end = run.last
	}
	s.link(end, rest)
	s.replaceLast(outer, outer, end)

	for v := cut.parent; v != join; v = nodes[v].parent {
		nodes[v].size -= cut.size
	}
	for v := outer; v != join; v = nodes[v].parent {
		nodes[v].size += cut.size
	}
	// The arcs on the stem turn round.
	arc.parent, arc.size, arc.last = outer, cut.size, end
	for v := inner; ; {
		old := nodes[v]
		nodes[v] = arc
		if v == top {
			return
		}
		arc = node{flow: old.flow, parent: v, size: cut.size - old.size, last: end, up: !old.up}
		v = old.parent
	}
}

func (s *simplex) link(a, b int32) {
	s.next[a], s.previous[b] = b, a
	if s.breaks == nil {
		return
	}
	bit := uint64(1) << (uint32(a) % 64)
	if b == a+1 {
		s.breaks[uint32(a)/64] &^= bit
	} else {
		s.breaks[uint32(a)/64] |= bit
	}
}

// replaceLast gives a new last node to v and those of its ancestors whose subtrees end at old.
func (s *simplex) replaceLast(v, old, last int32) {
	for ; v >= 0 && s.nodes[v].last == old; v = s.nodes[v].parent {
		s.nodes[v].last = last
	}
}

// shiftPotentials adds shift to the subtree of v or, if that is less work, takes it from all other nodes.
func (s *simplex) shiftPotentials(v int32, shift float64) {
	first, last, count := v, s.nodes[v].last, s.nodes[v].size
	if others := s.root + 1 - count; others < count {
		first, last = s.next[last], s.previous[first]
		count = others
		shift = -shift
	}
	if s.breaks != nil {
		s.shiftRuns(first, count, shift)
		return
	}
	s.steps = max(0, s.steps+int(count)-longShift)
	// Walking in from both ends lets the two chains of loads overlap.
	next, previous, potential := s.next, s.previous, s.potential
	for ; count > 1; count -= 2 {
		potential[first] += shift
		potential[last] += shift
		first, last = next[first], previous[last]
	}
	if count == 1 {
		potential[first] += shift
	}
}
