package restricted

import (
	"math/bits"

	"github.com/barycenter/barycenter/solver/internal/model"
)

// atomTotal sums up an atom's arcs over all blocks.
type atomTotal struct {
	mass float64
	arcs int32
	// blocks counts the blocks that reach it. Their partial sums are at places[firstPlace:][:blocks].
	blocks, firstPlace int32
}

// pack lays the columns out in blocks, for an epoch.
func (lp *LP) pack() {
	// An atom in b blocks costs b² sums. Where arcs reach far, as among W1's ties, that outweighs what small blocks
	// save, and the blocks double in size.
	for {
		lp.cutBlocks()
		sums := lp.sumAtoms()
		if sums <= lp.arcs || len(lp.blocks) <= 2 {
			break
		}
		lp.doublings++
	}
	lp.Pool.Each(len(lp.blocks), func(b int) { lp.blocks[b].sliceAtoms(lp.totals) })

	end := int32(0)
	for atom := range lp.totals {
		end += lp.totals[atom].blocks
		lp.totals[atom].firstPlace = end
	}
	lp.places = model.Resize(lp.places, int(end))
	// The exchange starts with a cache line of zeros, for padding to read.
	const line = 16
	offset := line
	for _, b := range lp.blocks {
		b.offset = offset
		offset += (b.atomSlices.lanes() + 2*line - 1) / line * line
		for at, a := range b.atoms {
			total := &lp.totals[a.atom]
			total.firstPlace--
			lp.places[total.firstPlace] = int32(b.offset) + b.atomSlices.place[at]
		}
	}
	lp.sums = exchange{zeroed(lp.sums[0], offset), zeroed(lp.sums[1], offset)}
	lp.Pool.Each(len(lp.blocks), func(b int) {
		lp.packAtoms(lp.blocks[b])
		lp.packRows(lp.blocks[b])
	})
}

// cutBlocks divides the columns into a power of two of blocks, of about equal work.
func (lp *LP) cutBlocks() {
	k := len(lp.Inputs)
	count := min(lp.arcs/blockArcs, len(lp.columns)/minBlockColumns) >> lp.doublings
	if lp.arcs >= minSplitArcs {
		count = max(count, 2)
	}
	count = 1 << (bits.Len(uint(max(count, 1))) - 1)
	total := lp.arcs + k*len(lp.columns)
	var done, first int
	lp.blocks = lp.allBlocks[:0]
	for c := range lp.columns {
		done += len(lp.columns[c].arcs) + k
		if done*count < total*(len(lp.blocks)+1) {
			continue
		}
		if len(lp.blocks) == len(lp.allBlocks) {
			lp.allBlocks = append(lp.allBlocks, &block{})
		}
		lp.blocks = lp.allBlocks[:len(lp.blocks)+1]
		lp.blocks[len(lp.blocks)-1].columns = lp.columns[first : c+1]
		first = c + 1
	}
}

// sumAtoms sets the totals. It returns how many partial sums the blocks add up in an iteration.
func (lp *LP) sumAtoms() (sums int) {
	lp.Pool.Each(len(lp.blocks), func(b int) { lp.blocks[b].listAtoms(lp.Atoms()) })
	clear(lp.totals)
	for _, b := range lp.blocks {
		for _, a := range b.atoms {
			total := &lp.totals[a.atom]
			total.mass += a.mass
			total.arcs += a.arcs
			total.blocks++
			sums += int(2*total.blocks - 1)
		}
	}
	return sums
}

// listAtoms finds the atoms that the block reaches, among the given number.
func (b *block) listAtoms(atoms int) {
	if b.local == nil {
		b.local = make([]int32, atoms)
	}
	for _, a := range b.atoms {
		b.local[a.atom] = 0
	}
	b.atoms = b.atoms[:0]
	for c := range b.columns {
		for _, a := range b.columns[c].arcs {
			if b.local[a.atom] == 0 {
				b.atoms = append(b.atoms, blockAtom{atom: a.atom})
				b.local[a.atom] = int32(len(b.atoms))
			}
			sum := &b.atoms[b.local[a.atom]-1]
			sum.arcs++
			sum.mass += a.mass
		}
	}
}

// sliceAtoms moves the shared atoms to the front, and gives each atom a lane. Local then holds that lane.
func (b *block) sliceAtoms(totals []atomTotal) {
	b.shared = 0
	for at, a := range b.atoms {
		if totals[a.atom].blocks > 1 {
			b.atoms[at], b.atoms[b.shared] = b.atoms[b.shared], a
			b.shared++
		}
	}
	b.scratch = b.scratch[:0]
	for _, a := range b.atoms {
		b.scratch = append(b.scratch, a.arcs)
	}
	b.atomSlices.arrange(b.scratch, b.shared)
	for at, a := range b.atoms {
		b.local[a.atom] = b.atomSlices.place[at]
	}
}

// packAtoms fills the block's arrays for its atoms, and tells each shared atom where its partial sums are.
func (lp *LP) packAtoms(b *block) {
	n := b.atomSlices.lanes()
	b.duals, b.pull, b.step = zeroed(b.duals, n), zeroed(b.pull, n), zeroed(b.step, n)
	for _, a := range b.atoms {
		total := &lp.totals[a.atom]
		lane := b.local[a.atom]
		b.step[lane] = 1 / float32(total.arcs)
		b.pull[lane] = single((lp.masses[a.atom] - total.mass) / float64(total.arcs))
	}

	slices := &b.sharedSlices
	slices.lengths = filled(slices.lengths, wholeSlices(b.shared), 1)
	for _, a := range b.atoms[:b.shared] {
		length := &slices.lengths[b.local[a.atom]/lanes]
		*length = max(*length, lp.totals[a.atom].blocks)
	}
	slices.sumSlots()
	b.totals = zeroed(b.totals, slices.lanes())
	b.sharedIndex = filled(b.sharedIndex, slices.slots()*lanes, 0)
	for _, a := range b.atoms[:b.shared] {
		total := &lp.totals[a.atom]
		first := int(slices.first(b.local[a.atom]))
		for slot, place := range lp.places[total.firstPlace:][:total.blocks] {
			b.sharedIndex[first+slot*lanes] = place
		}
	}
}

// paddingCost keeps the lanes of a slot that hold no arc from ever moving.
var paddingCost = vector{1e30, 1e30, 1e30, 1e30, 1e30, 1e30, 1e30, 1e30}

// allocateRows sizes the arrays. Padding reads the zero at the end of moves or votes.
func (b *block) allocateRows(k int) {
	b.scratch = b.scratch[:0]
	for c := range b.columns {
		begin := int32(0)
		for _, r := range b.columns[c].rows {
			b.scratch = append(b.scratch, r.end-begin)
			begin = r.end
		}
	}
	b.rowSlices.arrange(b.scratch, 0)
	rows := b.rowSlices.lanes()
	arcs := b.rowSlices.slots() * lanes
	columnSlices := wholeSlices(len(b.columns))
	b.rows = zeroed(b.rows, rows*rowFields)
	b.votes = zeroed(b.votes, rows+1)
	b.arcs = model.Resize(b.arcs, arcs*arcFields)
	b.moves = zeroed(b.moves, arcs+1)
	for slot := range b.rowSlices.slots() {
		*field(b.arcs, slot*arcFields+arcCost) = paddingCost
		*field(b.arcs, slot*arcFields+arcFloor) = vector{}
	}
	b.rowIndex = filled(b.rowIndex, rows+arcs, 0)
	b.moveIndex = filled(b.moveIndex, b.atomSlices.slots()*lanes, int32(arcs))
	b.means = zeroed(b.means, columnSlices*lanes)
	b.voteIndex = filled(b.voteIndex, columnSlices*lanes*k, int32(rows))
	b.voteLengths = filled(b.voteLengths, columnSlices, int32(k))
}

// leastWeight keeps an input's share in a column's mean within the range of float32.
const leastWeight = 1e-12

// packRows fills the block's arrays for its rows and arcs, and the indices by which the kernels gather them.
func (lp *LP) packRows(b *block) {
	k := len(lp.Inputs)
	b.allocateRows(k)
	// nextOfAtom is where each atom's next arc goes in moveIndex.
	nextOfAtom := model.Resize(b.scratch, b.atomSlices.lanes())
	b.scratch = nextOfAtom
	for lane := range nextOfAtom {
		nextOfAtom[lane] = b.atomSlices.first(int32(lane))
	}
	unit := 1 / (2 * lp.omega)
	for c := range b.columns {
		col := &b.columns[c]
		places := b.rowSlices.place[c*k:][:k]
		var shares float32
		begin := int32(0)
		for i, r := range col.rows {
			place := places[i]
			slice, lane := int(uint32(place)/lanes), int(uint32(place)%lanes)
			slot := int(b.rowSlices.firstSlot[slice])
			b.rowIndex[(slot+slice)*lanes+lane] = int32(c)
			b.voteIndex[(c/lanes*k+i)*lanes+c%lanes] = place
			var mass float64
			for _, a := range col.arcs[begin:r.end] {
				fields := b.arcs[slot*arcFields*lanes+lane:][:(arcFields-1)*lanes+1]
				atom := b.local[a.atom]
				fields[arcCost*lanes] = single((a.cost - lp.potentials[a.atom] - r.dual) * unit)
				fields[arcFloor*lanes] = single(-a.mass)
				b.rowIndex[(slot+slice+1)*lanes+lane] = atom
				b.moveIndex[nextOfAtom[atom]] = int32(slot*lanes + lane)
				nextOfAtom[atom] += lanes
				mass += a.mass
				slot++
			}
			step := 1 / float32(r.end-begin)
			begin = r.end
			fields := b.row(place)
			fields[rowStep*lanes] = step
			fields[rowStart*lanes] = single(mass - col.mass)
			fields[rowShare*lanes] = float32(max(lp.Weights[i], leastWeight)) * step
			shares += fields[rowShare*lanes]
		}
		for _, place := range places {
			b.row(place)[rowShare*lanes] /= shares
		}
	}
}

// row returns a row's fields, which lie lanes apart.
func (b *block) row(place int32) *[(rowFields-1)*lanes + 1]float32 {
	return (*[(rowFields-1)*lanes + 1]float32)(b.rows[uint32(place)/lanes*rowFields*lanes+uint32(place)%lanes:])
}

// single rounds to float32, and keeps clear of both its infinities and its slow subnormal numbers.
func single(x float64) float32 {
	const huge, tiny = 1e12, 1e-24
	switch {
	case x > huge:
		return huge
	case x < -huge:
		return -huge
	case x*x < tiny*tiny:
		return 0
	}
	return float32(x)
}
