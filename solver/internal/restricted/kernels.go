package restricted

// lanes is the number of rows, or atoms, that one vector holds. So many lie side by side in a slice. A slot of a slice
// is one arc of each: the kernels take first the first arc of every lane, then the second, and so on.
const lanes = 8

type vector = [lanes]float32

// The vectors of a slice of rows.
const (
	rowDual  = iota // the move of f
	rowSum          // the row's reflected mass, less its candidate's mass at the epoch's start
	rowStep         // 1 / its number of arcs
	rowStart        // rowSum where no arc has moved
	rowShare        // its weight in its candidate's mean
	rowFields
)

// The vectors of a slot of arcs.
const (
	arcCost  = iota // the reduced cost at the epoch's start
	arcFloor        // the move at which its mass is 0
	arcFields
)

// kernels are the loops of an iteration. Lengths has the number of slots in each slice, at least 1.
type kernels struct {
	// sumGathered sets each sum to the total of source over the indices in its lane.
	sumGathered func(sums, source []float32, index, lengths []int32)
	// stepAtoms takes the reflected Halpern step of the atoms' duals. Received is the sum of the moves of an
	// atom's arcs, which already carry the factor beta. Pull is its unmet mass at the start, times its step.
	stepAtoms func(duals, received, pull, step []float32, beta float32)
	// stepRows takes the step of the rows' duals that the last iteration left open, and then the step of the
	// arcs. For each slice, index has its rows' places in means, then each slot's places in duals. A
	// candidate's mean is the sum of its rows' votes.
	stepRows func(
		rows, votes, arcs, moves []float32, index, lengths []int32, means, duals []float32, lastBeta, beta float32,
	)
}

var (
	// plainKernels run on every CPU, and are the reference for the others.
	plainKernels  = kernels{sumGathered, stepAtoms, stepRows}
	chosenKernels = fastestKernels()
)

func sumGathered(sums, source []float32, index, lengths []int32) {
	for slice, length := range lengths {
		var sum vector
		for range length {
			for lane, at := range (*[lanes]int32)(index) {
				sum[lane] += source[at]
			}
			index = index[lanes:]
		}
		copy(sums[slice*lanes:], sum[:])
	}
}

func stepAtoms(duals, received, pull, step []float32, beta float32) {
	for a := range duals {
		duals[a] = beta*(duals[a]+pull[a]) - step[a]*received[a]
	}
}

func stepRows(
	rows, votes, arcs, moves []float32, index, lengths []int32, means, duals []float32, lastBeta, beta float32,
) {
	for _, length := range lengths {
		dual, sum, step := field(rows, rowDual), field(rows, rowSum), field(rows, rowStep)
		for lane, candidate := range (*[lanes]int32)(index) {
			dual[lane] = lastBeta * (dual[lane] + step[lane]*(means[candidate]-sum[lane]))
		}
		index = index[lanes:]
		*sum = *field(rows, rowStart)
		for range length {
			cost, floor, move := field(arcs, arcCost), field(arcs, arcFloor), field(moves, 0)
			for lane, atom := range (*[lanes]int32)(index) {
				next := max(floor[lane], move[lane]+(duals[atom]+dual[lane]-cost[lane]))
				reflected := 2*next - move[lane]
				sum[lane] += reflected
				move[lane] = beta * reflected
			}
			index, arcs, moves = index[lanes:], arcs[arcFields*lanes:], moves[lanes:]
		}
		for lane, share := range field(rows, rowShare) {
			votes[lane] = share * sum[lane]
		}
		rows, votes = rows[rowFields*lanes:], votes[lanes:]
	}
}

func field(vectors []float32, place int) *vector { return (*vector)(vectors[place*lanes:]) }
