package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func champion(cost string) {
	declare("champion"+cost, "func("+listParams+", centre []float64) int")
	l := loadList(cost, Load(Param("centre").Len(), GP64()))
	centre := Load(Param("centre").Base(), GP64())
	zero := zeroed()
	best := broadcast(infinity)
	bestPlaces, places := zeroed(), YMM()
	step := broadcast(four)
	VMOVDQU(firstPlaces, places)
	takeLess := func(values, places VecVirtual) {
		less := YMM()
		VCMPPD(U8(lessThan), best, values, less)
		VMINPD(values, best, best)
		VBLENDVPD(less, places, bestPlaces, bestPlaces)
	}
	l.eachSite(func(site Register) {
		values, _ := l.valuesFrom(site, centre, 8, zero)
		takeLess(values, places)
		VPADDQ(step, places, places)
	})
	for _, swap := range []U8{0b01001110, 0b10110001} {
		values := YMM()
		VPERMPD(swap, best, values)
		VPERMPD(swap, bestPlaces, places)
		takeLess(values, places)
	}
	place := GP64()
	VMOVQ(bestPlaces.AsX(), place)
	Store(place, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

func keep(cost string) {
	declare("keep"+cost, "func("+listParams+", ends []float64, limit float64, out []float64, outStride int) int")
	dim := Load(Param("ends").Len(), GP64())
	SHRQ(U8(2), dim)
	l := loadList(cost, dim)
	ends := Load(Param("ends").Base(), GP64())
	out := Load(Param("out").Base(), GP64())
	outStride := Load(Param("outStride"), GP64())
	zero, limit := zeroed(), YMM()
	VBROADCASTSD(Load(Param("limit"), XMM()), limit)
	l.eachSite(func(site Register) {
		leadOf := l.leadAtEnds
		if l.root {
			leadOf = l.leadBySlopes
		}
		lead := leadOf(site, ends, zero)
		mask, table, permutation := GP64(), GP64(), YMM()
		VCMPPD(U8(lessOrEqual), limit, lead, lead)
		VMOVMSKPD(lead, mask.As32())
		SHLQ(U8(5), mask)
		LEAQ(compaction, table)
		VMOVDQU(Mem{Base: table, Index: mask, Scale: 1}, permutation)

		from, to, left := clone(site), clone(out), clone(dim)
		Label("copy")
		moved := YMM()
		VPERMD(Mem{Base: from}, permutation, moved)
		VMOVDQU(moved, Mem{Base: to})
		ADDQ(l.strideBytes, from)
		LEAQ(Mem{Base: to, Index: outStride, Scale: 8}, to)
		DECQ(left)
		CMPQ(left, I8(-2))
		JG(LabelRef("copy"))
		POPCNTQ(mask, mask)
		LEAQ(Mem{Base: out, Index: mask, Scale: 8}, out)
	})
	SUBQ(Load(Param("out").Base(), GP64()), out)
	SHRQ(U8(3), out)
	Store(out, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

func least(cost string) {
	declare("least"+cost, "func("+listParams+", dim int, packed, least []float64)")
	l := loadList(cost, Load(Param("dim"), GP64()))
	l.eachGroup(func(packed Register, least Mem) {
		best := [2]VecVirtual{broadcast(infinity), broadcast(infinity)}
		l.eachSite(func(site Register) {
			values := l.valuesAt(site, packed, 4)
			for half := range best {
				VMINPD(values[1][half], values[0][half], values[0][half])
				VMINPD(values[3][half], values[2][half], values[2][half])
				VMINPD(values[2][half], values[0][half], values[0][half])
				VMINPD(values[0][half], best[half], best[half])
			}
		})
		for half := range best {
			VMOVUPD(best[half], least.Offset(32*half))
		}
	})
}

// rank keeps its keys in memory, as few sites change them once some dozens have been seen.
func rank(cost string) {
	declare("rank"+cost, "func("+listParams+", dim int, packed, least []float64, keys []uint64)")
	l := loadList(cost, Load(Param("dim"), GP64()))
	keys := Load(Param("keys").Base(), GP64())
	const places = 4
	key := func(place, half int) Mem { return Mem{Base: keys, Disp: 64*place + 32*half} }
	l.eachGroup(func(packed Register, least Mem) {
		l.eachSite(func(site Register) {
			values := l.valuesAt(site, packed, 4)
			// The row after the potentials has the sites' indices.
			next := clone(site)
			ADDQ(l.strideBytes, next)
			for at := range values {
				index := broadcast(l.potential(next).Offset(8 * at))
				for half, value := range values[at] {
					VSUBPD(least.Offset(32*half), value, value)
					VPBLENDD(U8(0b01010101), index, value, value)
				}
			}
			for half := range 2 {
				// The key of a padding site is not a number, and so is never the lesser.
				lowest, mask := YMM(), GP32()
				skip := fmt.Sprint("skip", half)
				VMOVUPD(key(places-1, half), lowest)
				for at := range values {
					VMINPD(lowest, values[at][half], lowest)
				}
				VCMPPD(U8(lessThan), key(places-1, half), lowest, lowest)
				VMOVMSKPD(lowest, mask)
				TESTL(mask, mask)
				JZ(LabelRef(skip))
				var best [places]VecVirtual
				for place := range best {
					best[place] = YMM()
					VMOVUPD(key(place, half), best[place])
				}
				for at := range values {
					insert(best[:], values[at][half])
				}
				for place := range best {
					VMOVUPD(best[place], key(place, half))
				}
				Label(skip)
			}
		})
		ADDQ(U32(64*places), keys)
	})
}

// insert goes from the last place to the first: each becomes the median of itself, the key and its better.
func insert(best []VecVirtual, key VecVirtual) {
	for place, held := range slices.Backward(best) {
		VMINPD(held, key, held)
		if place > 0 {
			VMAXPD(best[place-1], held, held)
		}
	}
}
