package restricted

// These settings change how fast the method is, and never what it proves. They were chosen by timing images, photos
// and random clouds.

// Margins, as multiples of how far the duals may be expected to move in an epoch.
const (
	// A candidate without mass is a column if its reduced cost is below columnMargin/√k.
	columnMargin = 0.3
	// An arc without mass stays while its reduced cost is within keepMargin. A row of more than crowdedRow arcs has no
	// margin, or W1's ties would fill it.
	keepMargin, crowdedRow = 1.5, 8
	// An atom has an arc to each of its best few candidates within tightMargin.
	tightMargin  = 10.0
	tightPerAtom = 3
	// entriesPerAtom limits the candidates that may enter on their reduced cost alone.
	entriesPerAtom = 2
)

// An epoch is at least usualEpoch long, or a share of the iterations so far. The first ones are shorter, as their
// arcs are soon out of date.
const (
	firstEpoch = 120
	usualEpoch = 200
	epochShare = 0.125
	// Up to longestToPrice, an epoch also takes as long as the pricing that follows it.
	longestToPrice = 2000
)

// After an epoch, the margin is a quantile of how far the duals moved, but at least marginFall times what it was.
const (
	marginQuantile = 0.9
	marginFall     = 0.1
)

// After an epoch, ω goes halfway to a target, on a logarithmic scale.
const (
	// The target is omegaShare of the value that would balance the primal and dual moves.
	omegaShare = 0.8
	// It is multiplied by a power of how far the primal side lags the dual, within a factor of mostLean.
	leanPower = 0.25
	mostLean  = 4.0
	// It counts as being within this factor of ω.
	mostImbalance = 16.0
)

// The first ω and margin: from the inputs' spread, from a coarser problem's, or from a solved problem's ω and cost.
const (
	coldOmega    = 0.02
	coldMargin   = 0.005
	coarseOmega  = 0.7
	coarseMargin = 2.0
	warmOmega    = 0.5
	warmMargin   = 0.01
	// From feasible plans the masses have less far to go than the duals.
	feasibleOmega, feasibleMargin = 10.0, 0.05
)

// Inputs of more than coarseAbove atoms on average start from a problem with a groupSize-th as many, which gets
// coarseEpochs to reach coarseGap.
const (
	coarseAbove  = 80.0
	groupSize    = 4
	coarseEpochs = 12
	coarseGap    = 2e-3
)

// Those of more than gridAbove try the grid first. Its margin is a multiple of its gap.
const (
	gridAbove  = 2000.0
	gridMargin = 2.0
)

// Blocks are cut by the size of the problem alone, so that the answer does not depend on the threads.
const (
	blockArcs    = 16384
	minSplitArcs = 3000
	// minBlockColumns keeps the share of atoms that lie in several blocks low, where inputs are many.
	minBlockColumns = 48
)
