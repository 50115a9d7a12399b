package grid

import (
	"math"
	"slices"
	"sort"
)

// parcelsOf returns an input's atoms at the places T(x) = x − ∇φ(x)/2 where its potential sends them. They lie in w's
// memory, with room for match to share them among the cores. Further parts of torn atoms follow the last atom.
func (l *layout) parcelsOf(w *workspace, s stage, i int, total int64) []parcel {
	in, f := &l.inputs[i], s.fields[i]
	phi := w.smoothTransform(s.potentials[i], s.support, f.lattice)
	var shifts [3][]float32
	for a := range shifts {
		if f.lattice[a].n > 1 {
			w.masses[a] = roomy(w, w.masses[a], len(phi))
			shifts[a] = w.masses[a]
			f.differentiate(w, shifts[a], phi, a)
		}
	}
	const roomForTears = 16
	w.parcels = resized(w.parcels, l.largest+l.largest/roomForTears+mostForks)[:in.Len()]
	weigh(w.parcels, total, in.Masses)
	list := passes(s.support, f.lattice)
	onNodes := l.images && f.lattice == in.lattice
	scraps := make([][]parcel, in.Len()/rangeSize+1)
	w.pool.Ranges(in.Len(), rangeSize, func(from, to int) {
		c := corners{count: 1, weight: [8]float64{1}}
		for j := from; j < to; j++ {
			x, p := l.place(in, j), &w.parcels[j]
			if onNodes {
				c.cell[0] = l.cellOf(in, j)
			} else {
				c.around(&f.lattice, x)
			}
			sent := x
			for a := range l.dim {
				for at := 0; at < c.count && shifts[a] != nil; at++ {
					sent[a] += c.weight[at] * float64(shifts[a][c.cell[at]])
				}
			}
			// The map tears where it sends neighbours far apart, and the middle of a tear is far from both its sides.
			// A pixel there is shared between them, and a point takes its own side.
			p.atom = int32(j)
			torn := math.IsNaN(sent[0] + sent[1] + sent[2])
			switch {
			case !torn:
				p.place = placeAt(sent)
			case onNodes:
				scraps[from/rangeSize] = w.tear(scraps[from/rangeSize], p, list, c.cell[0])
			default:
				p.place = placeAt(w.trace(list, x))
			}
		}
	})
	for _, some := range scraps {
		w.parcels = append(w.parcels, some...)
	}
	w.parcels = slices.Grow(w.parcels, mostForks)
	return w.parcels
}

// tear shares a cell's parcel among the nodes to which push carries it. The parcel stays as one share, and the others
// are appended to scraps.
func (w *workspace) tear(scraps []parcel, p *parcel, list []pass, cell int) []parcel {
	whole := float64(p.mass)
	// A share is split off only when the next is known, so that the last one takes what rounding leaves.
	var last float64
	w.retrace(list, cell, point{}, 1, func(node point, share float64) {
		if mass := min(p.mass-1, int64(last*whole)); mass > 0 {
			scraps = append(scraps, parcel{p.place, p.atom, mass})
			p.mass -= mass
		}
		p.place = placeAt(node)
		last = share
	})
	return scraps
}

func placeAt(x point) [3]float32 { return [3]float32{narrow(x[0]), narrow(x[1]), narrow(x[2])} }

// narrow keeps far outliers finite.
func narrow(x float64) float32 {
	const far = 1e30
	switch {
	case x > far:
		return far
	case x < -far:
		return -far
	}
	return float32(x)
}

// differentiate sets shift to −∂φ/2 along an axis. A node without mass says little of where mass goes, so the
// difference is one-sided next to one. The shift is NaN where the map tears a cell apart.
func (f field) differentiate(w *workspace, shift []float32, phi []float64, a int) {
	stride, n := f.lattice.strides()[a], f.lattice[a].n
	// scale goes by the number of steps that a difference spans.
	scale := [3]float64{0, -0.5 / f.lattice[a].step, -0.25 / f.lattice[a].step}
	const tornCells = 3
	tear := 2 * tornCells * f.lattice[a].step * f.lattice[a].step
	w.pool.Ranges(len(phi), rangeSize, func(from, to int) {
		// The cell is node j along the axis, and so are the next cells, of which there are left.
		j, left := from/stride%n, stride-from%stride
		for cell := from; cell < to; cell++ {
			shift[cell] = 0
			if f.masses[cell] > 0 {
				back, ahead := min(j, 1), min(n-1-j, 1)
				bend := 2*phi[cell] - phi[cell-back*stride] - phi[cell+ahead*stride]
				torn := back+ahead == 2 && bend > tear
				emptyBack := back == 0 || f.masses[cell-stride] == 0
				emptyAhead := ahead == 0 || f.masses[cell+stride] == 0
				if emptyBack && !emptyAhead {
					back = 0
				} else if emptyAhead && !emptyBack {
					ahead = 0
				}
				shift[cell] = float32(scale[back+ahead] * (phi[cell+ahead*stride] - phi[cell-back*stride]))
				if torn {
					shift[cell] = float32(math.NaN())
				}
			}
			left--
			if left == 0 {
				left = stride
				j++
				if j == n {
					j = 0
				}
			}
		}
	})
}

// trace follows smoothTransform, and returns the node to which push carries the mass at a point. A point outside the
// target's cells stays as far outside.
func (w *workspace) trace(list []pass, x point) point {
	var within point
	cell, stride := 0, 1
	for _, p := range list {
		at := (x[p.axis]-p.target.first)/p.target.step + 0.5
		within[p.axis] = min(max(at, 0), float64(p.target.n)-0x1p-10)
		x[p.axis] = (at - within[p.axis]) * p.target.step
		cell += int(within[p.axis]) * stride
		stride *= p.target.n
	}
	for _, p := range slices.Backward(list) {
		line, n := cell%p.lines, p.source.n
		ends := w.ends[p.axis][line*n:][:n]
		node := owner(ends, within[p.axis])
		x[p.axis] += p.source.node(node)
		cell = line*n + node
	}
	return x
}

// retrace is trace for the whole of a cell. It visits each node that gets a share.
func (w *workspace) retrace(list []pass, cell int, x point, share float64, visit func(node point, share float64)) {
	if len(list) == 0 {
		visit(x, share)
		return
	}
	p := &list[len(list)-1]
	line, n := cell%p.lines, p.source.n
	ends := w.ends[p.axis][line*n:][:n]
	from := float64(cell / p.lines)
	to := from + 1
	for from < to {
		node := owner(ends, from)
		end := min(float64(ends[node]), to)
		x[p.axis] = p.source.node(node)
		w.retrace(list[:len(list)-1], line*n+node, x, share*(end-from), visit)
		from = end
	}
}

// owner returns the node whose piece of a line holds a place.
func owner(ends []float32, place float64) int {
	return sort.Search(len(ends)-1, func(node int) bool { return float64(ends[node]) > place })
}
