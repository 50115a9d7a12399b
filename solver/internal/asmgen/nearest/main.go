// Command nearest writes the AVX2 versions of package nearest's kernels. Their contracts are on that
// package's type kernels.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	// These are predicates of VCMPPD.
	lessThan    = 1
	lessOrEqual = 2

	listParams = "rows []float64, stride, count int"
)

var infinity, magnitudeMask, firstPlaces, four, compaction, one, shortest Mem

// loops counts those over axes in the function in hand, to name their labels.
var loops int

func main() {
	ConstraintExpr("!purego")
	infinity = ConstData("infinity", U64(math.Float64bits(math.Inf(1))))
	magnitudeMask = ConstData("magnitudeMask", U64(math.MaxInt64))
	one = ConstData("one", U64(math.Float64bits(1)))
	shortest = ConstData("shortest", U64(math.Float64bits(1e-150)))
	four = ConstData("four", U64(4))
	firstPlaces = GLOBL("firstPlaces", RODATA|NOPTR)
	for lane := range 4 {
		DATA(8*lane, U64(lane))
	}
	// For each mask of four sites, the permutation of 32-bit words that moves the chosen ones to the front.
	compaction = GLOBL("compaction", RODATA|NOPTR)
	for mask := range 16 {
		var chosen []int
		for lane := range 4 {
			if mask>>lane&1 == 1 {
				chosen = append(chosen, lane)
			}
		}
		for place, lane := range append(chosen, 0, 0, 0, 0)[:4] {
			DATA(32*mask+8*place, U64(uint64(2*lane+1)<<32|uint64(2*lane)))
		}
	}
	for _, name := range []string{"W2", "W1", "Root"} {
		champion(name)
		keep(name)
		least(name)
		rank(name)
		tabulate(name)
	}
	nextBlock()
	Generate()
}

func declare(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
	loops = 0
}

func broadcast(number Mem) VecVirtual {
	v := YMM()
	VBROADCASTSD(number, v)
	return v
}

func zeroed() VecVirtual {
	v := YMM()
	VXORPD(v, v, v)
	return v
}

func clone(r Register) Register {
	c := GP64()
	MOVQ(r, c)
	return c
}
