package sparse

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"
)

// group says that count of the barycenter's atoms are among these candidates. An atom may have no mass.
type group struct {
	members []int32
	count   int
}

// branch is a set of supports that has not been ruled out.
type branch struct {
	groups     []group
	bound      float64
	potentials []float64
}

// frontier is a heap of branches, with the lowest bound on top.
type frontier []branch

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(a, b int) bool { return f[a].bound < f[b].bound }
func (f frontier) Swap(a, b int)      { f[a], f[b] = f[b], f[a] }
func (f *frontier) Push(any)          { panic("add grows the heap") }
func (f *frontier) Pop() any          { panic("take shrinks the heap") }

func (f *frontier) add(b branch) {
	*f = append(*f, b)
	heap.Fix(f, len(*f)-1)
}

func (f *frontier) take() branch {
	top, last := (*f)[0], len(*f)-1
	(*f)[0] = (*f)[last]
	*f = (*f)[:last]
	if last > 0 {
		heap.Fix(f, 0)
	}
	return top
}

const (
	// Past about this many numbers in open branches, the search goes depth first, which adds next to none.
	frontierNumbers = 2e7
	// These are the subgradient steps without a gain after which the step length is halved.
	rootPatience   = 20
	branchPatience = 4
)

// cutoff is the bound from which a branch cannot hold anything better than the incumbent by the tolerance.
func (s *search) cutoff() float64 { return s.Best.Objective * (1 - s.tolerance/2) }

// branchAndBound explores the branch with the lowest bound first, and keeps Bound up to date.
func (s *search) branchAndBound(ctx context.Context, potentials []float64) {
	everyone := make([]int32, s.candidates.Len())
	for w := range everyone {
		everyone[w] = int32(w)
	}
	all := group{members: everyone, count: min(s.maxAtoms, len(everyone))}
	open := frontier{{groups: []group{all}, bound: s.Bound, potentials: potentials}}
	s.closed = math.Inf(1)
	for root := true; len(open) > 0 && !s.Met(s.tolerance); root = false {
		stack := []branch{open.take()}
		for len(stack) > 0 {
			children := s.explore(ctx, stack[len(stack)-1], root)
			if s.stopped(ctx) {
				return
			}
			stack = stack[:len(stack)-1]
			if float64(len(open)*(s.Atoms()+8*s.maxAtoms)) > frontierNumbers {
				stack = append(stack, children...)
				continue
			}
			for _, child := range children {
				open.add(child)
			}
		}
		lowest := s.closed
		if len(open) > 0 {
			lowest = min(lowest, open[0].bound)
		}
		s.raise(lowest)
	}
}

// explore bounds a branch, and returns its parts unless that settles it.
func (s *search) explore(ctx context.Context, b branch, root bool) []branch {
	if b.bound >= s.cutoff() {
		s.closed = min(s.closed, b.bound)
		return nil
	}
	patience, gained := branchPatience, func(float64) {}
	if root {
		patience, gained = rootPatience, s.raise
	}
	r := s.ascend(ctx, b.groups, b.potentials, patience, gained)
	bound := max(b.bound, r.bound)
	if bound >= s.cutoff() || ctx.Err() != nil {
		s.closed = min(s.closed, bound)
		return nil
	}
	groups := s.narrow(b.groups, r)
	widest := s.widestGroup(groups)
	isLeaf := widest < 0
	if isLeaf || s.small() || root {
		tried := s.try(ctx, r.chosen(b.groups))
		if isLeaf {
			s.closed = min(s.closed, max(bound, tried))
			return nil
		}
	}
	var children []branch
	count := groups[widest].count
	left, right := s.halve(groups[widest].members)
	for inLeft := max(0, count-len(right)); inLeft <= min(count, len(left)); inLeft++ {
		parts := append(slices.Clone(groups), group{right, count - inLeft})
		parts[widest] = group{left, inLeft}
		parts = slices.DeleteFunc(parts, func(g group) bool { return g.count == 0 })
		children = append(children, branch{parts, bound, r.potentials})
	}
	return children
}

// narrow drops the candidates that would lift the bound to the cutoff if they took a chosen one's place.
func (s *search) narrow(groups []group, r relaxation) []group {
	narrowed := make([]group, len(groups))
	for g, ranked := range r.ranked {
		count := groups[g].count
		narrowed[g].count = count
		for place, member := range ranked {
			with := r.bound + member.rho - ranked[count-1].rho
			if place >= count && with >= s.cutoff() {
				s.closed = min(s.closed, with)
				break
			}
			narrowed[g].members = append(narrowed[g].members, member.candidate)
		}
	}
	return narrowed
}

// widestGroup returns the index of the widest group that leaves a choice, or −1.
func (s *search) widestGroup(groups []group) int {
	widest, most := -1, -1.0
	for g := range groups {
		_, width := s.widestAxis(groups[g].members)
		leavesChoice := len(groups[g].members) > groups[g].count
		if leavesChoice && width > most {
			widest, most = g, width
		}
	}
	return widest
}

func (s *search) widestAxis(members []int32) (widest int, width float64) {
	for axis := range s.Dim {
		low, high := math.Inf(1), math.Inf(-1)
		for _, w := range members {
			x := s.candidates.Point(int(w))[axis]
			low, high = min(low, x), max(high, x)
		}
		if high-low > width {
			widest, width = axis, high-low
		}
	}
	return widest, width
}

// halve cuts the members across the middle of their widest axis.
func (s *search) halve(members []int32) (left, right []int32) {
	axis, width := s.widestAxis(members)
	along := func(w int32) float64 { return s.candidates.Point(int(w))[axis] }
	sorted := slices.SortedFunc(slices.Values(members), func(a, b int32) int { return cmp.Compare(along(a), along(b)) })
	cut := along(sorted[0]) + width/2
	middle := max(1, slices.IndexFunc(sorted, func(w int32) bool { return along(w) >= cut }))
	return sorted[:middle], sorted[middle:]
}
