// Command ground writes the AVX2 loops of package ground's costs. They take a positive multiple of 16 axes.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	magnitudeMask := ConstData("magnitudeMask", U64(math.MaxInt64))

	declare("vectorSquares")
	sumOverAxes(func(difference, sum VecVirtual) { VFMADD231PD(difference, difference, sum) })

	declare("vectorAbsolutes")
	mask := YMM()
	VBROADCASTSD(magnitudeMask, mask)
	sumOverAxes(func(difference, sum VecVirtual) {
		VANDPD(mask, difference, difference)
		VADDPD(difference, sum, sum)
	})
	Generate()
}

func declare(name string) {
	TEXT(name, NOSPLIT, "func(a, b []float64) float64")
	Pragma("noescape")
}

// sumOverAxes keeps four sums, which do not wait for each other.
func sumOverAxes(add func(difference, sum VecVirtual)) {
	a, b := Load(Param("a").Base(), GP64()), Load(Param("b").Base(), GP64())
	left := Load(Param("a").Len(), GP64())
	sums := [4]VecVirtual{YMM(), YMM(), YMM(), YMM()}
	for _, sum := range sums {
		VXORPD(sum, sum, sum)
	}
	Label("step")
	for at, sum := range sums {
		difference := YMM()
		VMOVUPD(Mem{Base: a, Disp: 32 * at}, difference)
		VSUBPD(Mem{Base: b, Disp: 32 * at}, difference, difference)
		add(difference, sum)
	}
	ADDQ(U32(128), a)
	ADDQ(U32(128), b)
	SUBQ(U8(16), left)
	JG(LabelRef("step"))

	total, upper := sums[0], XMM()
	VADDPD(sums[1], total, total)
	VADDPD(sums[3], sums[2], sums[2])
	VADDPD(sums[2], total, total)
	VEXTRACTF128(U8(1), total, upper)
	VADDPD(total.AsX(), upper, upper)
	VHADDPD(upper, upper, upper)
	VZEROUPPER()
	Store(upper, ReturnIndex(0))
	RET()
}
