package grid

import "math"

// axis is a row of n nodes, one in the middle of each cell. An axis along which no input extends is flat: it has
// one node and the step 0. A plane is space with a flat third axis.
type axis struct {
	n           int
	first, step float64
}

func (a axis) flat() bool         { return a.step == 0 }
func (a axis) node(j int) float64 { return a.first + float64(j)*a.step }
func (a axis) last() float64      { return a.node(a.n - 1) }

// covering returns the fewest nodes, spaced and aligned like a's, that reach from low to high.
func (a axis) covering(low, high float64) axis {
	if a.flat() {
		return a
	}
	const rounding = 1e-6
	from := math.Floor((low-a.first)/a.step + rounding)
	to := math.Ceil((high-a.first)/a.step - rounding)
	return axis{n: max(1, int(to-from)+1), first: a.first + from*a.step, step: a.step}
}

// doubled returns an axis whose cells are pairs of a's, from its first on.
func (a axis) doubled() axis { return axis{(a.n + 1) / 2, a.first + a.step/2, 2 * a.step} }

// locate returns the node before x, and the share of the way to the next one. Past the ends, x counts as the end.
func (a axis) locate(x float64) (j int, share float64) {
	if a.n == 1 {
		return 0, 0
	}
	at := (x - a.first) / a.step
	if at <= 0 {
		return 0, 0
	}
	j = int(at)
	if j >= a.n-1 {
		return a.n - 2, 1
	}
	return j, at - float64(j)
}

// lattice is a box of cells. Arrays over it run fastest along the first axis.
type lattice [3]axis

func (l lattice) cells() int { return l[0].n * l[1].n * l[2].n }
func (l lattice) rows() int  { return l[1].n * l[2].n }

func (l lattice) strides() [3]int { return [3]int{1, l[0].n, l[0].n * l[1].n} }

func (l lattice) node(cell int) point {
	return point{l[0].node(cell % l[0].n), l[1].node(cell / l[0].n % l[1].n), l[2].node(cell / l[0].n / l[1].n)}
}

// nearest returns the cell whose node is nearest to a point.
func (l *lattice) nearest(x point) (cell int) {
	for a := len(l) - 1; a >= 0; a-- {
		j, share := l[a].locate(x[a])
		cell = cell*l[a].n + j + int(share+0.5)
	}
	return cell
}

// squaredCell returns the square of a cell's diagonal.
func (l lattice) squaredCell() float64 {
	return l[0].step*l[0].step + l[1].step*l[1].step + l[2].step*l[2].step
}

// finest tells which axes a coarser lattice doubles: those of more than the given nodes whose steps are about the
// shortest. So cells become squarer as they grow.
func (l lattice) finest(nodes int) (chosen [3]bool) {
	const aboutEqual = 1.5
	shortest := math.Inf(1)
	for _, a := range l {
		if a.n > nodes {
			shortest = min(shortest, a.step)
		}
	}
	for at, a := range l {
		chosen[at] = a.n > nodes && a.step < aboutEqual*shortest
	}
	return chosen
}

// coarser returns the lattice that doubles the chosen axes' steps, and reaches past l's nodes.
func (l lattice) coarser(chosen [3]bool) lattice {
	for a, fine := range l {
		if chosen[a] {
			l[a] = fine.doubled().covering(fine.first, fine.last())
		}
	}
	return l
}

type number interface{ float32 | float64 }

// resized returns n elements with any content, in the memory of s if that is large enough.
func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
