package grid

// parcel is an atom, or a part of one, at the place where it belongs in the barycenter. Masses are whole numbers, so
// that halves add up exactly.
type parcel struct {
	place [3]float32
	atom  int32
	mass  int64
}

// wholeMass returns the total of every list of parcels. That many equal masses make it without a remainder.
func wholeMass(equal int) int64 { return (1 << 62) / int64(equal) * int64(equal) }

// weigh gives the parcels their shares of the total, and each at least 1.
func weigh(parcels []parcel, total int64, shares []float64) {
	missing := total
	for j := range parcels {
		parcels[j].mass = max(1, int64(shares[j]*float64(total)))
		missing -= parcels[j].mass
	}
	for missing != 0 {
		each := missing / int64(len(parcels))
		if each == 0 {
			each = missing / max(missing, -missing)
		}
		for j := 0; j < len(parcels) && missing != 0; j++ {
			change := max(each, 1-parcels[j].mass)
			parcels[j].mass += change
			missing -= change
		}
	}
}

// parcelsOf returns an input's atoms at the places T(x) = x − ∇φ(x)/2 where its potential sends them. They lie in w's
// memory, with room for match to share them among the cores.
func (l *layout) parcelsOf(w *workspace, s stage, i int, total int64) []parcel {
	in, f := &l.inputs[i], s.fields[i]
	// The transform's borders are not needed again, so their memory takes the shifts.
	phi, shifts := w.smoothTransform(s.potentials[i], s.support, f.lattice), [3][]float32{}
	for a := range shifts {
		if f.lattice[a].n > 1 {
			shifts[a] = roomy(w, w.ends[a], len(phi))
			f.differentiate(w, shifts[a], phi, a)
		}
	}
	w.parcels = resized(w.parcels, l.largest+mostForks)[:in.Len()]
	onNodes := l.images && f.lattice == in.lattice
	w.crew.Ranges(in.Len(), rangeSize, func(from, to int) {
		c := corners{count: 1, weight: [8]float64{1}}
		for j := from; j < to; j++ {
			x := l.place(in, j)
			if onNodes {
				c.cell[0] = l.cellOf(in, j)
			} else {
				c.around(&f.lattice, x)
			}
			p := parcel{atom: int32(j)}
			for a := range l.dim {
				for at := 0; at < c.count && shifts[a] != nil; at++ {
					x[a] += c.weight[at] * float64(shifts[a][c.cell[at]])
				}
				p.place[a] = narrow(x[a])
			}
			w.parcels[j] = p
		}
	})
	weigh(w.parcels, total, in.Masses)
	return w.parcels
}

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
// difference is one-sided next to one.
func (f field) differentiate(w *workspace, shift []float32, phi []float64, a int) {
	stride, n := f.lattice.strides()[a], f.lattice[a].n
	scale := [3]float64{0, -0.5 / f.lattice[a].step, -0.25 / f.lattice[a].step}
	w.crew.Ranges(len(phi), rangeSize, func(from, to int) {
		j, left := from/stride%n, stride-from%stride
		for cell := from; cell < to; cell++ {
			if shift[cell] = 0; f.masses[cell] > 0 {
				back, ahead := min(j, 1), min(n-1-j, 1)
				emptyBack, emptyAhead := back == 0 || f.masses[cell-stride] == 0, ahead == 0 || f.masses[cell+stride] == 0
				if emptyBack && !emptyAhead {
					back = 0
				} else if emptyAhead && !emptyBack {
					ahead = 0
				}
				shift[cell] = float32(scale[back+ahead] * (phi[cell+ahead*stride] - phi[cell-back*stride]))
			}
			if left--; left == 0 {
				if left, j = stride, j+1; j == n {
					j = 0
				}
			}
		}
	})
}
