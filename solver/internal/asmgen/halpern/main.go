// Command halpern writes the AVX2 versions of package restricted's kernels. The plain Go versions there are
// their reference.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// vector is the size in bytes of eight lanes.
const vector = 32

func main() {
	ConstraintExpr("!purego")
	sumGathered()
	stepAtoms()
	stepRows()
	Generate()
}

// gather loads source[index[lane]] into each lane. Plain loads and blends beat VGATHERDPS on AMD's cores, and
// on those of Intel's that have the Downfall microcode.
func gather(source, index Register) VecVirtual {
	var parts []VecVirtual
	for pair := range 4 {
		both, first := GP64(), GP64()
		MOVQ(Mem{Base: index, Disp: 8 * pair}, both)
		MOVL(both.As32(), first.As32())
		SHRQ(U8(32), both)
		even, odd := YMM(), YMM()
		VBROADCASTSS(Mem{Base: source, Index: first, Scale: 4}, even)
		VBROADCASTSS(Mem{Base: source, Index: both, Scale: 4}, odd)
		VBLENDPS(U8(0b10101010), odd, even, even)
		parts = append(parts, even)
	}
	VBLENDPS(U8(0b11001100), parts[1], parts[0], parts[0])
	VBLENDPS(U8(0b11001100), parts[3], parts[2], parts[2])
	VBLENDPS(U8(0b11110000), parts[2], parts[0], parts[0])
	ADDQ(U8(vector), index)
	return parts[0]
}

// eachSlice loops over the slices' lengths. The body calls eachSlot once.
func eachSlice(body func(eachSlot func(slot func()))) {
	lengths := base("lengths")
	left := Load(Param("lengths").Len(), GP64())
	TESTQ(left, left)
	JZ(LabelRef("done"))
	Label("slice")
	body(func(slot func()) {
		slots := GP32()
		MOVL(Mem{Base: lengths}, slots)
		Label("slot")
		slot()
		DECL(slots)
		JNZ(LabelRef("slot"))
	})
	ADDQ(U8(4), lengths)
	DECQ(left)
	JNZ(LabelRef("slice"))
	finish()
}

func sumGathered() {
	declare("sumGatheredAVX2", "func(sums, source []float32, index, lengths []int32)")
	sums, source, index := base("sums"), base("source"), base("index")
	eachSlice(func(eachSlot func(func())) {
		sum := YMM()
		VXORPS(sum, sum, sum)
		eachSlot(func() { VADDPS(gather(source, index), sum, sum) })
		storeAndAdvance(sum, sums)
	})
}

func stepAtoms() {
	declare("stepAtomsAVX2", "func(duals, received, pull, step []float32, beta float32)")
	duals, received, pull, step := base("duals"), base("received"), base("pull"), base("step")
	beta := broadcast("beta")
	at := Load(Param("duals").Len(), GP64())
	of := func(array Register) Mem { return Mem{Base: array, Index: at, Scale: 4} }
	Label("slice")
	SUBQ(U8(8), at)
	JL(LabelRef("done"))
	dual, mass := load(of(duals)), load(of(received))
	VADDPS(of(pull), dual, dual)
	VMULPS(beta, dual, dual)
	VFNMADD231PS(of(step), mass, dual)
	VMOVUPS(dual, of(duals))
	JMP(LabelRef("slice"))
	finish()
}

func stepRows() {
	declare("stepRowsAVX2", "func(rows, votes, arcs, moves []float32, index, lengths []int32, "+
		"means, duals []float32, lastBeta, beta float32)")
	rows, votes, arcs, moves := base("rows"), base("votes"), base("arcs"), base("moves")
	index, means, duals := base("index"), base("means"), base("duals")
	lastBeta, beta := broadcast("lastBeta"), broadcast("beta")
	field := func(array Register, place int) Mem { return Mem{Base: array, Disp: place * vector} }
	rowDual, rowSum, rowStep := field(rows, 0), field(rows, 1), field(rows, 2)
	rowStart, rowShare := field(rows, 3), field(rows, 4)
	arcCost, arcFloor := field(arcs, 0), field(arcs, 1)
	eachSlice(func(eachSlot func(func())) {
		dual := gather(means, index)
		VSUBPS(rowSum, dual, dual)
		VFMADD132PS(rowStep, load(rowDual), dual)
		VMULPS(lastBeta, dual, dual)
		VMOVUPS(dual, rowDual)
		sum := load(rowStart)
		eachSlot(func() {
			next := gather(duals, index)
			move := load(Mem{Base: moves})
			VADDPS(dual, next, next)
			VSUBPS(arcCost, next, next)
			VADDPS(move, next, next)
			VMAXPS(arcFloor, next, next)
			VADDPS(next, next, next)
			VSUBPS(move, next, next)
			VADDPS(next, sum, sum)
			VMULPS(beta, next, next)
			storeAndAdvance(next, moves)
			ADDQ(U8(2*vector), arcs)
		})
		VMOVUPS(sum, rowSum)
		VMULPS(rowShare, sum, sum)
		storeAndAdvance(sum, votes)
		ADDQ(U32(5*vector), rows)
	})
}

func declare(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	Label("done")
	VZEROUPPER()
	RET()
}

func base(slice string) Register { return Load(Param(slice).Base(), GP64()) }

func broadcast(number string) VecVirtual {
	v := YMM()
	VBROADCASTSS(Load(Param(number), XMM()), v)
	return v
}

func load(from Mem) VecVirtual {
	v := YMM()
	VMOVUPS(from, v)
	return v
}

func storeAndAdvance(v VecVirtual, to Register) {
	VMOVUPS(v, Mem{Base: to})
	ADDQ(U8(vector), to)
}
