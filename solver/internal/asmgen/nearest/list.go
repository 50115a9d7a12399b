package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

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
	if !l.root {
		return values
	}
	for at := range sites {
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
