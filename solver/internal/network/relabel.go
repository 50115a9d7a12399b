package network

import (
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// longShift is the number of nodes in a typical shift above which runs pay for their upkeep.
const longShift = 1000

// labels speed up shifts of large subtrees' potentials, which take most of the time when one side is far larger than
// the other. With the nodes numbered in preorder, a subtree is a few runs of consecutive numbers, and needs no walk.
// Pivots break the runs up, so the nodes are numbered anew now and then. None of this changes the pivots.
type labels struct {
	// original has each node's first number. It is nil while the nodes have those.
	original []int32
	// Bit v of breaks is set if node v+1 does not follow node v in preorder.
	breaks []uint64
	// steps counts the runs that shifts have visited since the last numbering. Before the first, it counts the nodes
	// that they visited beyond longShift each.
	steps int
}

// treeMemory is the memory into which the tree is renumbered.
type treeMemory struct {
	nodes        []node
	next, number []int32
	potential    []float64
}

// relabelPays weighs the steps against a numbering, which visits every node and edge.
func (s *simplex) relabelPays() bool {
	size := len(s.nodes) + len(s.edges)
	if s.original == nil {
		return s.steps > 4*size
	}
	return s.steps > size
}

// relabel numbers the nodes in preorder. The root keeps its number.
func (s *simplex) relabel() {
	n := len(s.nodes)
	if s.scratch.nodes == nil {
		s.scratch = treeMemory{make([]node, n), make([]int32, n), make([]int32, n), make([]float64, n)}
	}
	number := s.scratch.number
	original := make([]int32, n)
	v := s.root
	for at := range s.root + 1 {
		v = s.next[v]
		number[v] = at
		original[at] = s.originalOf(v)
	}
	s.renumber(number)
	s.labels = labels{original: original, breaks: make([]uint64, s.root/64+1)}
	s.breaks[s.root/64] = 1 << (s.root % 64)
}

// unlabel gives the nodes their first numbers back.
func (s *simplex) unlabel() {
	if s.original != nil {
		s.renumber(s.original)
	}
	s.labels = labels{}
}

func (s *simplex) originalOf(v int32) int32 {
	if s.original == nil {
		return v
	}
	return s.original[v]
}

// renumber gives each node v the number number[v].
func (s *simplex) renumber(number []int32) {
	nodes, next, potential := s.nodes, s.next, s.potential
	s.nodes, s.next, s.potential = s.scratch.nodes, s.scratch.next, s.scratch.potential
	s.scratch.nodes, s.scratch.next, s.scratch.potential = nodes, next, potential
	for v, n := range nodes {
		n.last = number[n.last]
		if n.parent >= 0 {
			n.parent = number[n.parent]
		}
		at, following := number[v], number[next[v]]
		s.nodes[at] = n
		s.potential[at] = potential[v]
		s.next[at], s.previous[following] = following, at
	}
	for at, e := range s.edges {
		s.edges[at].from, s.edges[at].to = number[e.from], number[e.to]
	}
}

// shiftRuns adds shift to count nodes in preorder, from first on.
func (s *simplex) shiftRuns(first, count int32, shift float64) {
	for count > 0 {
		// The run ends at the next set bit of breaks.
		word := first / 64
		rest := s.breaks[word] >> (first % 64) << (first % 64)
		for rest == 0 {
			word++
			rest = s.breaks[word]
		}
		end := min(first+count, 64*word+int32(bits.TrailingZeros64(rest))+1)
		floats.AddConst(shift, s.potential[first:end])
		count -= end - first
		first = s.next[end-1]
		s.steps++
	}
}
