package grid

import "math"

// envelope is the lower envelope of the parabolas x ↦ (w − x)² + a(w), one for each node w of a line, as seen from the
// cells of another line (Felzenszwalb and Huttenlocher, "Distance Transforms of Sampled Functions").
type envelope struct {
	// A place is x in the source's steps from its first node. The target's cell j has its middle at start + j·ratio.
	start, ratio, squaredStep float64
	cells                     int
	pieces                    []piece
	// owner has, at the first cell of each piece, that piece's index.
	owner []int32
	// mass is the memory of gather.
	mass []float64
}

// piece is a parabola on the envelope. Its height is its value at place 0, and it is the lowest from the place from.
type piece struct{ node, height, from float64 }

// between readies the envelope for lines along the source's nodes, seen from the target's cells.
func (e *envelope) between(source, target axis) {
	e.start = (target.first - source.first) / source.step
	e.ratio = target.step / source.step
	e.squaredStep = source.step * source.step
	e.cells = target.n
	e.pieces = resized(e.pieces, source.n+1)
	e.owner = resized(e.owner, target.n+1)
	e.mass = resized(e.mass, target.n+2)
}

// absent marks a node without a parabola.
var absent = math.Inf(1)

// build finds the envelope of a = sign · values, and reports whether any node is present.
func (e *envelope) build(values []float64, sign float64) bool {
	// The pieces are a stack, from which each new parabola pops those that it hides.
	pieces, top := e.pieces[:cap(e.pieces)], 0
	scale := sign / e.squaredStep
	node := -1.0
	var last piece
	for _, value := range values {
		node++
		if value > math.MaxFloat64 { // absent
			continue
		}
		height := node*node + scale*value
		from := -math.MaxFloat64
		if top > 0 {
			from = (height - last.height) / (2 * (node - last.node))
			for from <= last.from {
				top--
				last = pieces[top-1]
				from = (height - last.height) / (2 * (node - last.node))
			}
		}
		last = piece{node, height, from}
		pieces[top] = last
		top++
	}
	e.pieces = pieces[:top]
	return top > 0
}

// inCells returns the scale and the shift that turn a place into cells from the start of the target's first cell.
func (e *envelope) inCells() (scale, shift float64) { return 1 / e.ratio, 0.5 - e.start/e.ratio }

// border returns where a piece begins, in cells from the start of the target's first cell.
func border(from, scale, shift, cells float64) float64 {
	at := from*scale + shift
	if at < 0 {
		return 0
	}
	if at > cells {
		return cells
	}
	return at
}

// sample sets out to the envelope's value in the middle of each cell.
func (e *envelope) sample(out []float64) {
	clear(out)
	clear(e.owner)
	scale, shift := e.inCells()
	cells := float64(e.cells)
	for at, p := range e.pieces {
		e.owner[int(border(p.from, scale, shift, cells)+0.5)] = int32(at)
	}
	e.addValues(out)
}

// average sets out to the envelope's mean over each cell, less a constant, and ends to the border at which each
// node's piece ends.
func (e *envelope) average(out []float64, ends []float32) {
	clear(out)
	clear(e.owner)
	scale, shift := e.inCells()
	cells := float64(e.cells)
	owner := e.owner
	// The first nodes, up to filled, have their ends. The last piece was that of the node before.
	filled, before := 0, 0.0
	for at, p := range e.pieces {
		begin := border(p.from, scale, shift, cells)
		nearest := int(begin + 0.5)
		owner[nearest] = int32(at)
		// A kink lowers the mean of its cell by a triangle, which reaches to the cell's nearer side.
		reach := begin - float64(nearest)
		out[min(int(begin), len(out)-1)] -= e.ratio * (p.node - before) * reach * reach
		before = p.node
		for node := int(p.node); filled < node; filled++ {
			ends[filled] = float32(begin)
		}
	}
	for ; filled < len(ends); filled++ {
		ends[filled] = float32(cells)
	}
	e.addValues(out)
}

// gather gives each node the mass that lies between its borders, where each cell's is spread evenly.
func (e *envelope) gather(out, masses, ends []float32) {
	below := e.mass[:len(masses)+2]
	total := 0.0
	for j, mass := range masses {
		below[j] = total
		total += float64(mass)
	}
	if total == 0 {
		clear(out)
		return
	}
	below[len(masses)], below[len(masses)+1] = total, total
	differences(out, ends, below)
}
