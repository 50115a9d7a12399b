package network

import (
	"math"
	"slices"
)

// surplus is the share by which supplies are raised. The excess drains into the root for free, so that
// rounding leaves no flow on the arcs out of it, whose cost would swamp the potentials' digits.
const surplus = 0x1p-46

// forest lists each node after its parent, in preorder. The roots have the parent −1.
type forest struct{ order, parent []int32 }

// newForest roots each tree at its heaviest node. The links must have no cycle.
func newForest(links []edge, masses []float64) forest {
	n := len(masses)
	// After this counting sort, node v's neighbours are those from begin[v] to begin[v+1].
	begin := make([]int32, n+2)
	for _, l := range links {
		begin[l.from+2]++
		begin[l.to+2]++
	}
	for v := range n {
		begin[v+2] += begin[v+1]
	}
	neighbours := make([]int32, 2*len(links))
	for _, l := range links {
		neighbours[begin[l.from+1]] = l.to
		neighbours[begin[l.to+1]] = l.from
		begin[l.from+1]++
		begin[l.to+1]++
	}
	const unseen = -2
	f := forest{order: make([]int32, 0, n), parent: slices.Repeat([]int32{unseen}, n)}
	var stack []int32
	walk := func(root int32) {
		f.parent[root] = -1
		stack = append(stack, root)
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			f.order = append(f.order, v)
			for _, child := range neighbours[begin[v]:begin[v+1]] {
				if child != f.parent[v] {
					f.parent[child] = v
					stack = append(stack, child)
				}
			}
		}
	}
	for v := range int32(n) {
		if f.parent[v] != unseen {
			continue
		}
		// A first walk finds the tree's heaviest node, and a second starts from there.
		done, heaviest := len(f.order), v
		walk(v)
		for _, u := range f.order[done:] {
			if masses[u] > masses[heaviest] {
				heaviest = u
			}
		}
		f.order = f.order[:done]
		walk(heaviest)
	}
	return f
}

// heaviestFirst lists the arcs that have mass, sorted by its exponent and first two bits.
func heaviestFirst(arcs []Arc) []int32 {
	const classes = 256
	class := func(mass float64) int {
		belowOne := int(math.Float64bits(1)>>50) - int(math.Float64bits(mass)>>50)
		return min(max(0, belowOne), classes-1)
	}
	var next [classes + 1]int32
	for _, a := range arcs {
		if a.Mass > 0 {
			next[class(a.Mass)+1]++
		}
	}
	for c := range classes {
		next[c+1] += next[c]
	}
	order := make([]int32, next[classes])
	for at, a := range arcs {
		if a.Mass > 0 {
			order[next[class(a.Mass)]] = int32(at)
			next[class(a.Mass)]++
		}
	}
	return order
}

// heaviestLinks returns a spanning forest of the arcs that have mass, which prefers the heavy ones (Kruskal).
func (s *simplex) heaviestLinks(arcs []Arc) []edge {
	leader := make([]int32, s.root)
	for v := range leader {
		leader[v] = int32(v)
	}
	find := func(v int32) int32 {
		for leader[v] != v {
			leader[v] = leader[leader[v]]
			v = leader[v]
		}
		return v
	}
	links := make([]edge, 0, s.root)
	for _, at := range heaviestFirst(arcs) {
		link := edge{from: arcs[at].From, to: s.sources + arcs[at].To}
		a := find(link.from)
		b := find(link.to)
		if a != b {
			leader[a] = b
			links = append(links, link)
		}
	}
	return links
}

// crash builds the first basis from a plan that is nearly feasible. Where the balance of a subtree would send
// flow against its arc, the subtree hangs from the root instead.
func (s *simplex) crash(plan []Arc, supplies, demands []float64) {
	excess := slices.Concat(supplies, demands)
	f := newForest(s.heaviestLinks(plan), excess)
	for v := range excess {
		if int32(v) < s.sources {
			excess[v] *= 1 + surplus
		} else {
			excess[v] = -excess[v]
		}
	}
	s.nodes[s.root] = node{parent: -1, size: 1}
	for _, v := range slices.Backward(f.order) {
		n := &s.nodes[v]
		n.flow = math.Abs(excess[v])
		n.up = excess[v] >= 0
		n.parent = f.parent[v]
		isSource := v < s.sources
		if n.parent < 0 || n.up != isSource {
			n.parent = s.root
		} else {
			excess[n.parent] += excess[v]
		}
		n.size++
		s.nodes[n.parent].size += n.size
	}

	// Each subtree takes the next free places of its parent's stretch of the preorder.
	preorder, free := make([]int32, len(s.nodes)), make([]int32, len(s.nodes))
	preorder[0] = s.root
	free[s.root] = 1
	for _, v := range f.order {
		place := free[s.nodes[v].parent]
		free[s.nodes[v].parent] += s.nodes[v].size
		preorder[place] = v
		free[v] = place + 1
	}
	for place, v := range preorder {
		s.link(v, preorder[(place+1)%len(preorder)])
		s.nodes[v].last = preorder[place+int(s.nodes[v].size)-1]
	}
}

// plan returns the basis's flows for the true masses, without the surplus and the drift of the pivots. It leaves out
// flows that are only rounding, so a node of negligible mass may have no arc. Linked says which nodes have one.
func (s *simplex) plan(supplies, demands []float64) (arcs []Arc, linked []bool) {
	links := make([]edge, 0, s.root)
	for v, n := range s.nodes[:s.root] {
		if n.parent != s.root {
			links = append(links, edge{from: int32(v), to: n.parent})
		}
	}
	masses := slices.Concat(supplies, demands)
	f := newForest(links, masses)
	// through sums the masses that went into a node's flow, whose rounding is relative to that.
	const rounding = 0x1p-51
	unsent, through := slices.Clone(masses), slices.Clone(masses)
	arcs = make([]Arc, 0, len(links))
	linked = make([]bool, len(masses))
	for _, v := range slices.Backward(f.order) {
		parent, flow := f.parent[v], unsent[v]
		if parent < 0 || flow <= rounding*through[v] {
			continue
		}
		unsent[parent] -= flow
		through[parent] += through[v]
		linked[v], linked[parent] = true, true
		arcs = append(arcs, Arc{From: min(v, parent), To: max(v, parent) - s.sources, Mass: flow})
	}
	return arcs, linked
}
