// Command grid writes the AVX2 parts of package grid's kernels. Each does a leading part of its kernel's work, and
// returns how much that was. They fuse no operations, so they give the bits of the plain loops.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// parcelBytes is the size of package grid's type parcel.
const parcelBytes = 24

func main() {
	ConstraintExpr("!purego")
	addScaled("32", 4, VBROADCASTSS, VMULPS, VADDPS)
	addScaled("64", 8, VBROADCASTSD, VMULPD, VADDPD)
	relax()
	accelerate()
	transpose32()
	transpose64()
	addValues()
	differences()
	partition()
	box()
	Generate()
}

// kernel declares a function whose body advances done, its first result.
func kernel(name, signature string, body func(done Register)) {
	TEXT(name+"AVX2", NOSPLIT, signature)
	Pragma("noescape")
	done := GP64()
	XORQ(done, done)
	body(done)
	VZEROUPPER()
	Store(done, Return("done"))
	RET()
}

// loop repeats the body, and adds the width to the index, while a whole width fits below the count.
func loop(name string, index, count Register, width int, body func()) {
	next := GP64()
	Label(name)
	LEAQ(Mem{Base: index, Disp: width}, next)
	CMPQ(next, count)
	JG(LabelRef(name + "End"))
	body()
	MOVQ(next, index)
	JMP(LabelRef(name))
	Label(name + "End")
}

// element returns the element of a slice parameter at an index.
func element(name string, index Register, size uint8) Mem {
	return Mem{Base: Load(Param(name).Base(), GP64()), Index: index, Scale: size}
}

func length(name string) Register { return Load(Param(name).Len(), GP64()) }

// address returns where a scalar parameter lies on the stack.
func address(name string) Mem {
	parameter, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

// apply returns a new register with the instruction's result.
func apply(instruction func(...Op), operands ...Op) VecVirtual {
	result := YMM()
	instruction(append(operands, result)...)
	return result
}

func load(from Mem) VecVirtual { return apply(VMOVUPS, from) }

func addScaled(bits string, size uint8, broadcast, multiply, add func(...Op)) {
	signature := "func(to []float" + bits + ", weight float" + bits + ", from []float" + bits + ") (done int)"
	kernel("addScaled"+bits, signature, func(j Register) {
		to, from := element("to", j, size), element("from", j, size)
		weight := apply(broadcast, address("weight"))
		loop("cells", j, length("to"), 32/int(size), func() {
			scaled := apply(multiply, from, weight)
			VMOVUPS(apply(add, to, scaled), to)
		})
	})
}

// relax writes the two kernels of a Jacobi step.
func relax() {
	kernel("addFlow", "func(sum, from, here, before, after, in, out []float32) (done int)", func(j Register) {
		at := func(name string) Mem { return element(name, j, 4) }
		sum, from := at("sum"), at("from")
		here, before, after := at("here"), at("before"), at("after")
		in, out := at("in"), at("out")
		loop("cells", j, length("sum"), 8, func() {
			u := load(here)
			fromBefore := apply(VMULPS, in, apply(VSUBPS, u, load(before)))
			fromAfter := apply(VMULPS, out, apply(VSUBPS, u, load(after)))
			flow := apply(VADDPS, fromBefore, fromAfter)
			VMOVUPS(apply(VADDPS, from, flow), sum)
		})
	})
	kernel("scaleAndAdd", "func(to, gain, here []float32) (done int)", func(j Register) {
		to, gain, here := element("to", j, 4), element("gain", j, 4), element("here", j, 4)
		loop("cells", j, length("to"), 8, func() {
			scaled := apply(VMULPS, gain, load(to))
			VMOVUPS(apply(VADDPS, here, scaled), to)
		})
	})
}

func accelerate() {
	const signature = "func(place []float64, velocity []float32, momentum, step float32, force []float32) (done int)"
	kernel("accelerate", signature, func(j Register) {
		place, velocity, force := element("place", j, 8), element("velocity", j, 4), element("force", j, 4)
		momentum, step := apply(VBROADCASTSS, address("momentum")), apply(VBROADCASTSS, address("step"))
		loop("cells", j, length("force"), 8, func() {
			next := apply(VADDPS, apply(VMULPS, velocity, momentum), apply(VMULPS, force, step))
			upper := XMM()
			VMOVUPS(next, velocity)
			VEXTRACTF128(U8(1), next, upper)
			for half, part := range []Op{next.AsX(), upper} {
				VMOVUPD(apply(VADDPD, place.Offset(32*half), apply(VCVTPS2PD, part)), place.Offset(32*half))
			}
		})
	})
}

// transpose turns a strip of as many rows as a vector has lanes, a square at a time. Each loaded vector has its halves
// from rows that are half a strip apart, so that turn need not cross halves.
func transpose(bits string, size int, turn func([]VecVirtual) []VecVirtual) {
	lanes := 32 / size
	signature := "func(to []float" + bits + ", toStride int, from []float" + bits +
		", fromStride, strips, columns int) (done int)"
	kernel("transpose"+bits, signature, func(column Register) {
		bytes := func(name string) Register {
			stride := Load(Param(name), GP64())
			IMUL3Q(U32(size), stride, stride)
			return stride
		}
		toStride, fromStride := bytes("toStride"), bytes("fromStride")
		halfStrip := GP64()
		IMUL3Q(U32(lanes/2), fromStride, halfStrip)
		loop("columns", column, Load(Param("columns"), GP64()), lanes, func() {
			from, to := GP64(), GP64()
			strips := Load(Param("strips"), GP64())
			LEAQ(element("from", column, uint8(size)), from)
			MOVQ(column, to)
			IMULQ(toStride, to)
			ADDQ(Load(Param("to").Base(), GP64()), to)
			Label("strip")
			var halves [2][]VecVirtual
			for range lanes / 2 {
				for half := range halves {
					v := YMM()
					VMOVUPS(Mem{Base: from, Disp: 16 * half}, v.AsX())
					VINSERTF128(U8(1), Mem{Base: from, Index: halfStrip, Scale: 1, Disp: 16 * half}, v, v)
					halves[half] = append(halves[half], v)
				}
				ADDQ(fromStride, from)
			}
			ADDQ(halfStrip, from)
			row := GP64()
			MOVQ(to, row)
			for _, half := range halves {
				for _, v := range turn(half) {
					VMOVUPS(v, Mem{Base: row})
					ADDQ(toStride, row)
				}
			}
			ADDQ(U8(32), to)
			DECQ(strips)
			JG(LabelRef("strip"))
		})
	})
}

func transpose64() {
	transpose("64", 8, func(v []VecVirtual) []VecVirtual {
		return []VecVirtual{apply(VUNPCKLPD, v[1], v[0]), apply(VUNPCKHPD, v[1], v[0])}
	})
}

func transpose32() {
	transpose("32", 4, func(v []VecVirtual) (turned []VecVirtual) {
		for _, unpack := range []func(...Op){VUNPCKLPS, VUNPCKHPS} {
			first, second := apply(unpack, v[1], v[0]), apply(unpack, v[3], v[2])
			turned = append(turned, apply(VUNPCKLPD, second, first), apply(VUNPCKHPD, second, first))
		}
		return turned
	})
}

// pairs loads two neighbouring float64 at each of four addresses, and returns the first of each and the second.
func pairs(at func(lane int) Mem) (first, second VecVirtual) {
	v := [2]VecVirtual{YMM(), YMM()}
	for lane := range 4 {
		pair := at(lane)
		if lane < 2 {
			VMOVUPD(pair, v[lane].AsX())
		} else {
			VINSERTF128(U8(1), pair, v[lane-2], v[lane-2])
		}
	}
	return apply(VUNPCKLPD, v[1], v[0]), apply(VUNPCKHPD, v[1], v[0])
}

func addValues() {
	counting := GLOBL("counting", RODATA|NOPTR)
	for lane := range 5 {
		DATA(8*lane, F64(float64(lane)))
	}
	const signature = "func(out []float64, owners []int32, pieces *float64, start, ratio, squaredStep float64) " +
		"(done, owner int)"
	kernel("addValues", signature, func(j Register) {
		out, owners := element("out", j, 8), element("owners", j, 4)
		pieces := Load(Param("pieces"), GP64())
		owner := GP64()
		start := apply(VBROADCASTSD, address("start"))
		ratio := apply(VBROADCASTSD, address("ratio"))
		squaredStep := apply(VBROADCASTSD, address("squaredStep"))
		cells := load(counting)
		four := apply(VBROADCASTSD, counting.Offset(32))
		XORQ(owner, owner)
		loop("cells", j, length("out"), 4, func() {
			node, height := pairs(func(lane int) Mem {
				next := GP64()
				MOVL(owners.Offset(4*lane), next.As32())
				CMPQ(next, owner)
				CMOVQGT(next, owner)
				LEAQ(Mem{Base: owner, Index: owner, Scale: 2}, next)
				return Mem{Base: pieces, Index: next, Scale: 8}
			})
			place := apply(VADDPD, start, apply(VMULPD, ratio, cells))
			twiceNode := apply(VADDPD, node, node)
			rise := apply(VMULPD, place, apply(VSUBPD, twiceNode, place))
			value := apply(VADDPD, rise, apply(VADDPD, out, height))
			VMOVUPD(apply(VMULPD, squaredStep, value), out)
			VADDPD(four, cells, cells)
		})
		Store(owner, Return("owner"))
	})
}

func differences() {
	kernel("differences", "func(out, ends []float32, below []float64) (done int)", func(j Register) {
		out, ends := element("out", j, 4), element("ends", j, 4)
		below := Load(Param("below").Base(), GP64())
		before := YMM()
		VXORPD(before, before, before)
		loop("nodes", j, length("out"), 4, func() {
			low, high := pairs(func(lane int) Mem {
				cell := GP64()
				VCVTTSS2SIQ(ends.Offset(4*lane), cell)
				return Mem{Base: below, Index: cell, Scale: 8}
			})
			const truncate, rotate = 3, 0b10_01_00_11
			end := apply(VCVTPS2PD, ends)
			whole := YMM()
			VROUNDPD(U8(truncate), end, whole)
			fraction := apply(VSUBPD, whole, end)
			rise := apply(VSUBPD, low, high)
			upTo := apply(VADDPD, low, apply(VMULPD, fraction, rise))
			rotated := apply(VPERMPD, U8(rotate), upTo)
			masses := XMM()
			VBLENDPD(U8(1), before, rotated, before)
			VCVTPD2PSY(apply(VSUBPD, before, upTo), masses)
			VMOVUPS(masses, out)
			VMOVAPD(rotated, before)
		})
	})
}

// partition does all of its kernel's work. A parcel is a vector of its place and atom, and then its mass.
func partition() {
	const signature = "func(parcels *float32, n, axis int, pivot float32) (done, count int, mass int64)"
	kernel("partition", signature, func(done Register) {
		here := Load(Param("parcels"), GP64())
		axis := Load(Param("axis"), GP64())
		pivot := XMM()
		front, count, mass := GP64(), GP64(), GP64()
		n := Load(Param("n"), GP64())
		VMOVSS(address("pivot"), pivot)
		MOVQ(here, front)
		XORQ(count, count)
		XORQ(mass, mass)
		loop("parcels", done, n, 1, func() {
			place, below := XMM(), GP64()
			VMOVSS(Mem{Base: here, Index: axis, Scale: 4}, place)
			VUCOMISS(pivot, place)
			SBBQ(below, below)
			heads, masses := [2]VecVirtual{XMM(), XMM()}, [2]GPVirtual{GP64(), GP64()}
			for at, parcel := range []Register{here, front} {
				VMOVUPS(Mem{Base: parcel}, heads[at])
				MOVQ(Mem{Base: parcel, Disp: 16}, masses[at])
			}
			for at, parcel := range []Register{front, here} {
				VMOVUPS(heads[at], Mem{Base: parcel})
				MOVQ(masses[at], Mem{Base: parcel, Disp: 16})
			}
			ANDQ(below, masses[0])
			ADDQ(masses[0], mass)
			SUBQ(below, count)
			ANDQ(U8(parcelBytes), below)
			ADDQ(below, front)
			ADDQ(U8(parcelBytes), here)
		})
		Store(count, Return("count"))
		Store(mass, Return("mass"))
	})
}

// box does all of its kernel's work. The corners' fourth lanes mean nothing.
func box() {
	kernel("box", "func(parcels *float32, n int, corners *[2][4]float32) (done int)", func(done Register) {
		parcel := Mem{Base: Load(Param("parcels"), GP64())}
		corners := Mem{Base: Load(Param("corners"), GP64())}
		low, high := XMM(), XMM()
		VMOVUPS(parcel, low)
		VMOVAPS(low, high)
		loop("parcels", done, Load(Param("n"), GP64()), 1, func() {
			VMINPS(parcel, low, low)
			VMAXPS(parcel, high, high)
			ADDQ(U8(parcelBytes), parcel.Base)
		})
		VMOVUPS(low, corners)
		VMOVUPS(high, corners.Offset(16))
	})
}
