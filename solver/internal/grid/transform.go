package grid

import "slices"

// The c-transform φ(x) = min_w |w − x|² − f(w) is separable: it takes an envelope along each axis in turn. A pass reads
// lines that lie side by side in memory, and writes them crosswise, so that the next axis runs fastest. After the last
// pass the axes are in their order again.

// bundle is the number of lines that are turned together, to write whole cache lines.
const bundle = 16

// pass is the step of a transform along one axis.
type pass struct {
	axis, lines    int
	source, target axis
}

func passes(source, target lattice) (list []pass) {
	for a := range source {
		if !source[a].flat() {
			list = append(list, pass{a, source.cells() / source[a].n, source[a], target[a]})
			source[a] = target[a]
		}
	}
	return list
}

// bundles shares a pass's lines among the cores, and visits them a bundle at a time.
func (w *workspace) bundles(p pass, visit func(m *lineMemory, first, count int)) {
	shares := w.pool.Size()
	total := (p.lines + bundle - 1) / bundle
	for len(w.lines) < shares {
		w.lines = append(w.lines, lineMemory{})
	}
	w.pool.Each(shares, func(share int) {
		m := &w.lines[share]
		m.between(p.source, p.target)
		m.values = resized(m.values, bundle*p.target.n)
		m.masses = resized(m.masses, bundle*p.target.n)
		for at := share * total / shares; at < (share+1)*total/shares; at++ {
			visit(m, at*bundle, min(bundle, p.lines-at*bundle))
		}
	})
}

// transform returns φ at the target's nodes. Nodes where f is absent take no part. The result lies in w's memory,
// and may be the f of the next call.
func (w *workspace) transform(f []float64, source, target lattice) []float64 {
	return w.sweep(f, source, target, func(m *lineMemory, _ pass, _ int, out []float64) { m.sample(out) })
}

// back transforms φ from the field's cells that have mass. It spoils φ.
func (w *workspace) back(phi []float64, f field, target lattice) []float64 {
	for j, mass := range f.masses {
		if mass == 0 {
			phi[j] = absent
		}
	}
	return w.transform(phi, f.lattice, target)
}

// smoothTransform is transform with a mean over each cell after each pass. That is still concave in f, and has a
// derivative, which push finds.
func (w *workspace) smoothTransform(f []float64, source, target lattice) []float64 {
	for _, p := range passes(source, target) {
		w.ends[p.axis] = roomy(w, w.ends[p.axis], p.lines*p.source.n)
	}
	return w.sweep(f, source, target, func(m *lineMemory, p pass, line int, out []float64) {
		m.average(out, w.ends[p.axis][line*p.source.n:][:p.source.n])
	})
}

// lineReader sets out to the values of the envelope that m holds, for one line of a pass.
type lineReader func(m *lineMemory, p pass, line int, out []float64)

// sweep takes all passes of a transform.
func (w *workspace) sweep(in []float64, source, target lattice, read lineReader) []float64 {
	sign := -1.0
	for _, p := range passes(source, target) {
		n, cells := p.source.n, p.target.n
		w.values[0], w.values[1] = roomy(w, w.values[1], p.lines*cells), w.values[0]
		out := w.values[0]
		w.bundles(p, func(m *lineMemory, first, count int) {
			for line := range count {
				values := m.values[line*cells:][:cells]
				if m.build(in[(first+line)*n:][:n], sign) {
					read(m, p, first+line, values)
					continue
				}
				for j := range values {
					values[j] = absent
				}
			}
			transpose(out[first:], p.lines, m.values, cells, count, cells)
		})
		in = out
		sign = 1
	}
	return in
}

// push follows smoothTransform, and carries the target's masses to the nodes that give them their value. It retraces
// the passes. Each moves mass along lines and keeps its order, so the pieces tile, and no mass is lost.
func (w *workspace) push(pushed []float32, masses []float64, source, target lattice) {
	w.masses[0] = roomy(w, w.masses[0], len(masses))
	in := w.masses[0]
	for j, mass := range masses {
		in[j] = float32(mass)
	}
	list := passes(source, target)
	for at, p := range slices.Backward(list) {
		out := pushed
		n, cells := p.source.n, p.target.n
		if at > 0 {
			w.masses[0], w.masses[1] = roomy(w, w.masses[1], p.lines*n), w.masses[0]
			out = w.masses[0]
		}
		w.bundles(p, func(m *lineMemory, first, count int) {
			transpose(m.masses, cells, in[first:], p.lines, cells, count)
			for line := range count {
				at := (first + line) * n
				m.gather(out[at:][:n], m.masses[line*cells:][:cells], w.ends[p.axis][at:])
			}
		})
		in = out
	}
}
