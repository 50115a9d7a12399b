// Command assign writes the AVX2 versions of package assign's kernels. Their contracts are on that package's type
// kernels.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

var largest, magnitudeMask, sixteen, firstPlaces Mem

func main() {
	ConstraintExpr("!purego")
	largest = ConstData("largest", U32(math.Float32bits(math.MaxFloat32)))
	magnitudeMask = ConstData("magnitudeMask", U32(math.MaxInt32))
	sixteen = ConstData("sixteen", U32(16))
	firstPlaces = GLOBL("firstPlaces", RODATA|NOPTR)
	for lane := range 8 {
		DATA(4*lane, U32(lane))
	}
	fill("W2")
	fill("W1")
	bestTwo()
	Generate()
}

// fill keeps a tile of 4 rows by 16 columns in eight registers while it runs through the axes.
func fill(cost string) {
	declare("fill"+cost, "func(rows, columns, costs []float32)")
	rows, columns, costs := base("rows"), base("columns"), base("costs")
	// Four rows of n numbers have as many numbers as one has bytes.
	rowBytes, costBytes := length("rows"), length("costs")
	rowsFrom := func(first, bytes Register) [4]Mem {
		third := GP64()
		LEAQ(Mem{Base: bytes, Index: bytes, Scale: 2}, third)
		return [4]Mem{
			{Base: first},
			{Base: first, Index: bytes, Scale: 1},
			{Base: first, Index: bytes, Scale: 2},
			{Base: first, Index: third, Scale: 1},
		}
	}
	var mask VecVirtual
	if cost == "W1" {
		mask = broadcast(magnitudeMask)
	}
	row, groupsLeft, axesLeft := GP64(), GP64(), GP64()
	coordinates, out := rowsFrom(row, rowBytes), rowsFrom(costs, costBytes)
	MOVQ(costBytes, groupsLeft)
	Label("group")
	var sums [4][2]VecVirtual
	for i := range sums {
		sums[i] = [2]VecVirtual{zeroed(), zeroed()}
	}
	MOVQ(rows, row)
	MOVQ(rowBytes, axesLeft)
	Label("axis")
	ys := [2]VecVirtual{YMM(), YMM()}
	for half, y := range ys {
		VMOVUPS(Mem{Base: columns, Disp: 32 * half}, y)
	}
	for i := range sums {
		x := broadcast(coordinates[i])
		for half, y := range ys {
			difference := YMM()
			VSUBPS(y, x, difference)
			if mask == nil {
				VFMADD231PS(difference, difference, sums[i][half])
			} else {
				VANDPS(mask, difference, difference)
				VADDPS(difference, sums[i][half], sums[i][half])
			}
		}
	}
	ADDQ(U8(64), columns)
	ADDQ(U8(4), row)
	SUBQ(U8(4), axesLeft)
	JG(LabelRef("axis"))
	for i := range sums {
		for half, sum := range sums[i] {
			VMOVUPS(sum, out[i].Offset(32*half))
		}
	}
	ADDQ(U8(64), costs)
	SUBQ(U8(64), groupsLeft)
	JG(LabelRef("group"))
	VZEROUPPER()
	RET()
}

// bestTwo compares sums as integers, which is quicker, and the same for floats that are not negative. Each lane keeps
// its least two, and where the pair of vectors began that had the least.
func bestTwo() {
	declare("bestTwo", "func(costs, prices []float32) (place int, best, second float32)")
	costs, prices := base("costs"), base("prices")
	n := length("costs")
	best, second := broadcast(largest), broadcast(largest)
	bestPlaces, places := zeroed(), YMM()
	step := broadcast(sixteen)
	at := GP64()
	VMOVDQU(firstPlaces, places)
	XORL(at.As32(), at.As32())
	// take joins another least two, of which it changes the second.
	take := func(low, high, lowPlaces VecVirtual) {
		less, loser := YMM(), YMM()
		VPCMPGTD(low, best, less)
		VPMAXSD(low, best, loser)
		VPMINSD(low, best, best)
		VPMINSD(loser, high, high)
		VPMINSD(high, second, second)
		VBLENDVPS(less, lowPlaces, bestPlaces, bestPlaces)
	}
	Label("pair")
	sums, low, high := [2]VecVirtual{YMM(), YMM()}, YMM(), YMM()
	for half, sum := range sums {
		VMOVUPS(Mem{Base: costs, Index: at, Scale: 4, Disp: 32 * half}, sum)
		VADDPS(Mem{Base: prices, Index: at, Scale: 4, Disp: 32 * half}, sum, sum)
	}
	VPMINSD(sums[0], sums[1], low)
	VPMAXSD(sums[0], sums[1], high)
	take(low, high, places)
	VPADDD(step, places, places)
	ADDQ(U8(16), at)
	CMPQ(at, n)
	JL(LabelRef("pair"))

	// Three swaps bring every lane's least two together.
	for _, swap := range []func(from, to VecVirtual){
		func(from, to VecVirtual) { VPERMQ(U8(0b01001110), from, to) },
		func(from, to VecVirtual) { VPSHUFD(U8(0b01001110), from, to) },
		func(from, to VecVirtual) { VPSHUFD(U8(0b10110001), from, to) },
	} {
		swap(best, low)
		swap(second, high)
		swap(bestPlaces, places)
		take(low, high, places)
	}
	// The least is at that place, or else eight further.
	place, further, sum := GP64(), GP64(), XMM()
	VMOVD(bestPlaces.AsX(), place.As32())
	LEAQ(Mem{Base: place, Disp: 8}, further)
	VMOVSS(Mem{Base: costs, Index: place, Scale: 4}, sum)
	VADDSS(Mem{Base: prices, Index: place, Scale: 4}, sum, sum)
	VUCOMISS(best.AsX(), sum)
	CMOVQNE(further, place)
	VZEROUPPER()
	Store(place, Return("place"))
	Store(best.AsX(), Return("best"))
	Store(second.AsX(), Return("second"))
	RET()
}

func declare(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func base(slice string) Register   { return Load(Param(slice).Base(), GP64()) }
func length(slice string) Register { return Load(Param(slice).Len(), GP64()) }

func broadcast(number Mem) VecVirtual {
	v := YMM()
	VBROADCASTSS(number, v)
	return v
}

func zeroed() VecVirtual {
	v := YMM()
	VXORPS(v, v, v)
	return v
}
