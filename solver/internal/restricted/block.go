package restricted

// block is a run of neighbouring columns, in the form that the kernels take. It holds moves since the epoch's
// start, not values, so float32 keeps the accuracy of the float64 state. Duals are in units of 2ω.
//
// A block has its own copy of the dual of each atom that it reaches. Copies stay equal, as every block adds
// up the same partial sums in the same order.
type block struct {
	columns []column

	// atoms lists those that the block reaches. The first shared of them are in other blocks too.
	atoms  []blockAtom
	shared int
	// local has, for each of the LP's atoms, 1 + its index in atoms, or 0. After sliceAtoms it has the atom's lane.
	local []int32
	// offset is where the block's partial sums start in the exchange.
	offset int

	// These lay out the arcs of each row, the arcs of each atom, and the partial sums of each shared atom.
	rowSlices, atomSlices, sharedSlices slicing

	// rows and arcs hold the vectors that kernels.go lists. A row's vote is its term in its column's mean.
	rows, arcs, votes []float32
	// moves has how far each arc's mass has moved, and lastMoves the same before the epoch's last step.
	moves, lastMoves []float32
	rowIndex         []int32

	// means has each column's weighted mean of its rows' sums, which voteIndex gathers from votes.
	means                  []float32
	voteIndex, voteLengths []int32

	// duals, pull and step have a lane for each atom, as stepAtoms takes them.
	duals, pull, step []float32
	// totals has what each shared atom receives from all blocks, which sharedIndex gathers from the exchange.
	totals      []float32
	sharedIndex []int32
	// moveIndex gathers each atom's arcs from moves.
	moveIndex []int32

	scratch []int32
	summary summary
}

// blockAtom sums up an atom's arcs within a block.
type blockAtom struct {
	atom, arcs int32
	mass       float64
}

// exchange holds each block's sums of moves into its atoms. Iterations use its two halves in turn, so that one
// barrier an iteration is enough.
type exchange [2][]float32

// iterate takes the block's part of iteration n of an epoch.
func (b *block) iterate(k *kernels, sums *exchange, n int, lastBeta, beta float32) {
	last, next := sums[n%2], sums[(n+1)%2]
	shared := len(b.totals)
	k.sumGathered(b.totals, last, b.sharedIndex, b.sharedSlices.lengths)
	k.stepAtoms(b.duals[:shared], b.totals, b.pull, b.step, lastBeta)
	k.stepAtoms(b.duals[shared:], last[b.offset+shared:], b.pull[shared:], b.step[shared:], lastBeta)
	k.stepRows(b.rows, b.votes, b.arcs, b.moves, b.rowIndex, b.rowSlices.lengths, b.means, b.duals, lastBeta, beta)
	k.sumGathered(next[b.offset:], b.moves, b.moveIndex, b.atomSlices.lengths)
	k.sumGathered(b.means, b.votes, b.voteIndex, b.voteLengths)
}
