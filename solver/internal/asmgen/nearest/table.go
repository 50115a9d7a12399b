package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func tabulate(cost string) {
	declare("tabulate"+cost, "func("+listParams+", dim int, packed, out []float64, outStride int)")
	l := loadList(cost, Load(Param("dim"), GP64()))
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
	block := Load(Param("from"), GP64())
	blocks := Load(Param("least").Len(), GP64())
	limit := YMM()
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
