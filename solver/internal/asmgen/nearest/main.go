// Command nearest writes the AVX2 versions of package nearest's kernels. Their contracts are on that
// package's type kernels.
package main

import (
	"fmt"
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	lessThan    = 1
	lessOrEqual = 2
	listParams  = "rows []float64, stride, count int"
)

var infinity, magnitudeMask, firstPlaces, four, compaction, one, shortest Mem

// loops counts those over axes in the function in hand, to name their labels.
var loops int

func main() {
	ConstraintExpr("!purego")
	infinity = ConstData("infinity", U64(math.Float64bits(math.Inf(1))))
	magnitudeMask = ConstData("magnitudeMask", U64(math.MaxInt64))
	one, shortest = ConstData("one", U64(math.Float64bits(1))), ConstData("shortest", U64(math.Float64bits(1e-150)))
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
	}
	tabulate()
	nextBlock()
	Generate()
}

// list is a siteList in registers, and the ground cost.
type list struct {
	rows, strideBytes, count, dim Register
	// potentials is the distance in bytes from a site's first coordinate to its potential.
	potentials Register
	// mask clears the sign for the absolute cost, and is nil for the square.
	mask VecVirtual
	// root says that the cost is the root of the sum of squares.
	root bool
}

func loadList(cost string, dim Register) list {
	l := list{dim: dim, potentials: GP64(), root: cost == "Root"}
	l.rows = Load(Param("rows").Base(), GP64())
	l.strideBytes = Load(Param("stride"), GP64())
	l.count = Load(Param("count"), GP64())
	SHLQ(U8(3), l.strideBytes)
	MOVQ(l.strideBytes, l.potentials)
	IMULQ(dim, l.potentials)
	if cost == "W1" {
		l.mask = broadcast(magnitudeMask)
	}
	return l
}

// addCost adds the cost of the differences to sum.
func (l list) addCost(difference, sum VecVirtual) {
	if l.mask == nil {
		VFMADD231PD(difference, difference, sum)
		return
	}
	VANDPD(l.mask, difference, difference)
	VADDPD(difference, sum, sum)
}

// eachAxis loops over the rows of coordinates from site on, and over other data of step bytes an axis.
func (l list) eachAxis(site, data Register, step int, body func(row, data Mem)) {
	row, at, left := clone(site), clone(data), clone(l.dim)
	label := fmt.Sprint("axis", loops)
	loops++
	Label(label)
	body(Mem{Base: row}, Mem{Base: at})
	ADDQ(l.strideBytes, row)
	ADDQ(U8(step), at)
	DECQ(left)
	JNZ(LabelRef(label))
}

// eachSite loops over the list, four sites at a time.
func (l list) eachSite(body func(site Register)) {
	const width = 4
	site, left := clone(l.rows), clone(l.count)
	Label("site")
	body(site)
	ADDQ(U8(8*width), site)
	SUBQ(U8(width), left)
	JG(LabelRef("site"))
}

func (l list) potential(site Register) Mem { return Mem{Base: site, Index: l.potentials, Scale: 1} }

// valuesAt returns the values of some consecutive sites at a group of eight packed points. With several sites, the
// points are loaded once for all of them, and no sum waits for the one before.
func (l list) valuesAt(site, packed Register, sites int) [][2]VecVirtual {
	values := make([][2]VecVirtual, sites)
	for at := range values {
		if l.root {
			values[at] = [2]VecVirtual{zeroed(), zeroed()}
			continue
		}
		values[at] = [2]VecVirtual{broadcast(l.potential(site).Offset(8 * at)), YMM()}
		VSUBPD(values[at][0], zeroed(), values[at][0])
		VMOVAPD(values[at][0], values[at][1])
	}
	l.eachAxis(site, packed, 64, func(row, points Mem) {
		halves := [2]VecVirtual{YMM(), YMM()}
		for half := range halves {
			VMOVUPD(points.Offset(32*half), halves[half])
		}
		for at := range values {
			x := broadcast(row.Offset(8 * at))
			for half, value := range values[at] {
				difference := YMM()
				VSUBPD(halves[half], x, difference)
				l.addCost(difference, value)
			}
		}
	})
	for at := 0; l.root && at < sites; at++ {
		potential := broadcast(l.potential(site).Offset(8 * at))
		for _, value := range values[at] {
			VSQRTPD(value, value)
			VSUBPD(potential, value, value)
		}
	}
	return values
}

// valuesFrom returns the values of four sites at a point, whose coordinates are step bytes apart. For the root it also
// returns their costs.
func (l list) valuesFrom(site, point Register, step int, zero VecVirtual) (values, costs VecVirtual) {
	if l.root {
		values = zeroed()
	} else {
		values = YMM()
		VSUBPD(l.potential(site), zero, values)
	}
	l.eachAxis(site, point, step, func(row, point Mem) {
		difference := broadcast(point)
		VSUBPD(row, difference, difference)
		l.addCost(difference, values)
	})
	if l.root {
		costs = YMM()
		VSQRTPD(values, costs)
		VSUBPD(l.potential(site), costs, values)
	}
	return values, costs
}

// leadAtEnds returns the leads of four sites under a cost that is a sum over the axes.
func (l list) leadAtEnds(site, ends Register, zero VecVirtual) VecVirtual {
	lead := YMM()
	VSUBPD(l.potential(site), zero, lead)
	l.eachAxis(site, ends, 32, func(row, ends Mem) {
		var atEnd [2]VecVirtual
		for end := range atEnd {
			difference := broadcast(ends.Offset(8 * end))
			VSUBPD(row, difference, difference)
			atEnd[end] = broadcast(ends.Offset(16 + 8*end))
			VSUBPD(atEnd[end], zero, atEnd[end])
			l.addCost(difference, atEnd[end])
		}
		VMINPD(atEnd[0], atEnd[1], atEnd[0])
		VADDPD(atEnd[0], lead, lead)
	})
	return lead
}

// leadBySlopes returns the leads of four sites under the root.
func (l list) leadBySlopes(site, ends Register, zero VecVirtual) VecVirtual {
	lead, costs := l.valuesFrom(site, ends, 32, zero)
	inverse, magnitude := broadcast(one), broadcast(magnitudeMask)
	VMAXPD(broadcast(shortest), costs, costs)
	VDIVPD(costs, inverse, inverse)
	l.eachAxis(site, ends, 32, func(row, ends Mem) {
		slope := broadcast(ends)
		VSUBPD(row, slope, slope)
		VFMSUB213PD(broadcast(ends.Offset(16)), inverse, slope)
		VANDPD(magnitude, slope, slope)
		VFNMADD231PD(broadcast(ends.Offset(8)), slope, lead)
	})
	return lead
}

// eachGroup loops over the groups of packed points.
func (l list) eachGroup(body func(packed Register, least Mem)) {
	packed := Load(Param("packed").Base(), GP64())
	least := Load(Param("least").Base(), GP64())
	left := Load(Param("least").Len(), GP64())
	Label("group")
	body(packed, Mem{Base: least})
	size := clone(l.dim)
	SHLQ(U8(6), size)
	ADDQ(size, packed)
	ADDQ(U8(64), least)
	SUBQ(U8(8), left)
	JG(LabelRef("group"))
	VZEROUPPER()
	RET()
}

func champion(cost string) {
	declare("champion"+cost, "func("+listParams+", centre []float64) int")
	l := loadList(cost, Load(Param("centre").Len(), GP64()))
	centre := Load(Param("centre").Base(), GP64())
	zero, best, bestPlaces, places, step := zeroed(), broadcast(infinity), zeroed(), YMM(), broadcast(four)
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
			values, next := l.valuesAt(site, packed, 4), clone(site)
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
				lowest, mask, skip := YMM(), GP32(), fmt.Sprint("skip", half)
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

func tabulate() {
	declare("tabulateRoot", "func("+listParams+", dim int, packed, out []float64, outStride int)")
	l := loadList("Root", Load(Param("dim"), GP64()))
	packed, out := Load(Param("packed").Base(), GP64()), Load(Param("out").Base(), GP64())
	outStride := Load(Param("outStride"), GP64())
	l.eachSite(func(site Register) {
		for _, values := range l.valuesAt(site, packed, 4) {
			for half, value := range values {
				VMOVUPD(value, Mem{Base: out, Disp: 32 * half})
			}
			LEAQ(Mem{Base: out, Index: outStride, Scale: 8}, out)
		}
	})
	VZEROUPPER()
	RET()
}

func nextBlock() {
	const blockBytes = 128
	declare("nextBlockOfRow", "func(row, potentials, least, tops []float64, from int, limit float64) int")
	row, potentials := Load(Param("row").Base(), GP64()), Load(Param("potentials").Base(), GP64())
	least, tops := Load(Param("least").Base(), GP64()), Load(Param("tops").Base(), GP64())
	block, blocks, limit := Load(Param("from"), GP64()), Load(Param("least").Len(), GP64()), YMM()
	VBROADCASTSD(Load(Param("limit"), XMM()), limit)
	mask, offset, floor := GP32(), GP64(), YMM()
	var lowest VecVirtual

	// Four blocks' floors are tried at once, as long as four are left.
	Label("four")
	LEAQ(Mem{Base: block, Disp: 4}, offset)
	CMPQ(offset, blocks)
	JG(LabelRef("last"))
	VMOVUPD(Mem{Base: least, Index: block, Scale: 8}, floor)
	VSUBPD(Mem{Base: tops, Index: block, Scale: 8}, floor, floor)
	VCMPPD(U8(lessThan), limit, floor, floor)
	VMOVMSKPD(floor, mask)
	TESTL(mask, mask)
	JNZ(LabelRef("some"))
	MOVQ(offset, block)
	JMP(LabelRef("four"))
	Label("some")
	BSFL(mask, offset.As32())
	ADDQ(offset, block)
	Label("last")
	CMPQ(block, blocks)
	JGE(LabelRef("found"))

	IMUL3Q(U32(blockBytes), block, offset)
	for part := 0; part < blockBytes; part += 32 {
		values := YMM()
		VMOVUPD(Mem{Base: row, Index: offset, Scale: 1, Disp: part}, values)
		VSUBPD(Mem{Base: potentials, Index: offset, Scale: 1, Disp: part}, values, values)
		if part == 0 {
			lowest = values
		} else {
			VMINPD(values, lowest, lowest)
		}
	}
	VCMPPD(U8(lessThan), limit, lowest, lowest)
	VMOVMSKPD(lowest, mask)
	TESTL(mask, mask)
	JNZ(LabelRef("found"))
	INCQ(block)
	JMP(LabelRef("four"))
	Label("found")
	Store(block, ReturnIndex(0))
	VZEROUPPER()
	RET()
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
