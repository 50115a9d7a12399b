package grid

// multigrid roughly solves −∇·(c∇u) = s with no flow across the border. It only preconditions the ascent, so one
// sweep from the coarsest lattice to the finest is enough.
type multigrid struct{ layers []layer }

// layer is the equation on one lattice. Its arrays have a margin of zeros at both ends, so that every cell has
// neighbours to read.
type layer struct {
	lattice
	margin  int
	coarser *resampler[float32]
	// mass is c summed over each cell. It has no margin.
	mass []float32
	// conductance, at a cell, is that of its face towards the cell before.
	conductance [3][]float32
	// gain is the damped inverse of the diagonal. It has no margin.
	gain []float32
}

// jacobiSteps is the number of smoothing steps on each lattice.
const jacobiSteps = 2

// multigridMemory is what one solve works in.
type multigridMemory struct {
	sources       [][]float32
	u, next, wide []float32
}

func newMultigrid(l lattice) *multigrid {
	m := &multigrid{}
	for {
		here := layer{lattice: l, mass: make([]float32, l.cells()), gain: make([]float32, l.cells())}
		for a, stride := range l.strides() {
			if l[a].n > 1 {
				here.margin = stride
			}
		}
		for a := range l {
			if l[a].n > 1 {
				here.conductance[a] = make([]float32, l.cells()+2*here.margin)
			}
		}
		if l.cells() == 1 {
			m.layers = append(m.layers, here)
			return m
		}
		for a, chosen := range l.finest(1) {
			if chosen {
				l[a] = l[a].doubled()
			}
		}
		here.coarser = newResampler[float32](here.lattice, l)
		m.layers = append(m.layers, here)
	}
}

// weigh sets c to the density plus the floor.
func (m *multigrid) weigh(density []float32, floor float32) {
	for j, mass := range density {
		m.layers[0].mass[j] = mass + floor
	}
	var wide []float32
	for at := range m.layers[:len(m.layers)-1] {
		l := &m.layers[at]
		wide = l.coarser.spread(m.layers[at+1].mass, l.mass, wide)
		l.conduct()
	}
}

// conduct derives the conductances and gains from the masses.
func (l *layer) conduct() {
	clear(l.gain)
	for a, stride := range l.strides() {
		if l.conductance[a] == nil {
			continue
		}
		scale := float32(0.5 / (l.lattice[a].step * l.lattice[a].step))
		span := stride * l.lattice[a].n
		for start := 0; start < len(l.mass); start += span {
			faces := l.conductance[a][l.margin+start+stride:][:span-stride]
			before, after := l.mass[start:][:len(faces)], l.mass[start+stride:][:len(faces)]
			for j := range faces {
				faces[j] = scale * (before[j] + after[j])
			}
		}
		addScaled(l.gain, 1, l.conductance[a][l.margin:])
		addScaled(l.gain, 1, l.conductance[a][l.margin+stride:])
	}
	const damping = 0.8
	for j, diagonal := range l.gain {
		l.gain[j] = damping / diagonal
	}
}

// solve returns u for a source that sums to 0. It lies in w's memory.
func (m *multigrid) solve(source []float32, w *multigridMemory) []float32 {
	last := len(m.layers) - 1
	for len(w.sources) <= last {
		w.sources = append(w.sources, nil)
	}
	sourceOf := func(at int) []float32 {
		if at == 0 {
			return source
		}
		return w.sources[at]
	}
	for at, l := range m.layers[:last] {
		w.sources[at+1] = resized(w.sources[at+1], m.layers[at+1].cells())
		w.wide = l.coarser.spread(w.sources[at+1], sourceOf(at), w.wide)
	}
	size := m.layers[0].cells() + 2*m.layers[0].margin
	w.u, w.next = resized(w.u, size), resized(w.next, size)
	w.u[0] = 0
	solution := w.u[:1]
	for at := last - 1; at >= 0; at-- {
		l := &m.layers[at]
		w.wide = l.coarser.interpolate(l.inside(w.next), solution, w.wide)
		w.u, w.next = w.next, w.u
		solution = l.inside(w.u)
		for range jacobiSteps {
			solution = l.inside(w.next)
			l.relax(solution, sourceOf(at), w.u)
			w.u, w.next = w.next, w.u
		}
	}
	return solution
}

// inside clears the margins of an array, and returns the cells between them.
func (l *layer) inside(padded []float32) []float32 {
	clear(padded[:l.margin])
	clear(padded[l.margin+l.cells():][:l.margin])
	return padded[l.margin:][:l.cells()]
}

// relax sets next to a damped Jacobi step from u, which has the margins. It goes by blocks that stay in the cache.
func (l *layer) relax(next, source, u []float32) {
	const block = 1024
	for first := 0; first < len(next); first += block {
		sum := next[first:min(first+block, len(next))]
		from := source[first:]
		at := l.margin + first
		for a, stride := range l.strides() {
			if faces := l.conductance[a]; faces != nil {
				addFlow(sum, from, u[at:], u[at-stride:], u[at+stride:], faces[at:], faces[at+stride:])
				from = sum
			}
		}
		scaleAndAdd(sum, l.gain[first:], u[at:])
	}
}
