package array

import (
	"encoding/binary"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
)

const npyMagic = "\x93NUMPY"

// The keys of the header, a Python dictionary, may come in any order and with any spacing.
var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z?])(\d{0,6})[^'"]*['"]`)
	npyRecords = regexp.MustCompile(`['"]descr['"]\s*:\s*\[`)
	npyOrder   = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL,\s]{0,1000})\)`)
)

// NPY follows numpy.lib.format, versions 1 to 3.
func NPY(data []byte) (Array, error) {
	const versionAt, lengthAt, longestHeader = 6, 8, 1 << 16
	damaged := decode.Invalid("the NPY header is cut off or damaged; save the array again with numpy.save")
	if len(data) < lengthAt+4 || data[versionAt] < 1 || data[versionAt] > 3 {
		return Array{}, damaged
	}
	length := Element{Kind: Unsigned, Size: 4}
	if data[versionAt] == 1 {
		length.Size = 2
	}
	start := lengthAt + length.Size
	end := start + int(length.Number(data[lengthAt:]))
	if end > min(len(data), longestHeader) {
		return Array{}, damaged
	}
	header := string(data[start:end])
	if npyRecords.MatchString(header) {
		return Array{}, decode.Invalid("the array has named fields; save a plain array of numbers, or save it as CSV")
	}
	descr := npyType.FindStringSubmatch(header)
	order := npyOrder.FindStringSubmatch(header)
	sizes := npyShape.FindStringSubmatch(header)
	if descr == nil || order == nil || sizes == nil {
		return Array{}, damaged
	}
	e, err := npyElement(descr[1], descr[2][0], descr[3])
	if err != nil {
		return Array{}, err
	}
	var shape []int
	// Python 2 wrote an L after a long integer.
	for size := range strings.FieldsSeq(strings.NewReplacer(",", " ", "L", "").Replace(sizes[1])) {
		n, err := strconv.Atoi(size)
		if err != nil {
			return Array{}, damaged
		}
		shape = append(shape, n)
	}
	return New("NPY", e, shape, order[1] == "True", data[end:])
}

func npyElement(order string, kind byte, size string) (Element, error) {
	switch kind {
	case 'O':
		return Element{}, decode.Invalid("the array holds pickled Python objects, " +
			"which are refused because they can run code; " +
			"save plain numbers, with numpy.savez if the clouds differ in length")
	case 'c':
		return Element{}, decode.Invalid("the array holds complex numbers; " +
			"save their real and imaginary parts as two columns")
	}
	e := Element{Kind: kind, BigEndian: order == ">"}
	var err error
	e.Size, err = strconv.Atoi(size)
	if kind == Text {
		e.Size *= 4 // The size counts characters of UTF-32.
	}
	if err != nil || !slices.Contains(kindSizes[kind], e.Size) && (kind != Text || e.Size == 0) {
		return Element{}, decode.Invalid("the array's type %s is not a number; convert it with astype(float)",
			decode.Quote(string(kind)+size))
	}
	return e, nil
}

// IsNPY reports whether data starts as an NPY file.
func IsNPY(data []byte) bool { return decode.HasMagic(data, 0, npyMagic) }

var idxElements = map[byte]Element{
	0x08: {Unsigned, 1, true},
	0x09: {Signed, 1, true},
	0x0b: {Signed, 2, true},
	0x0c: {Signed, 4, true},
	0x0d: {Float, 4, true},
	0x0e: {Float, 8, true},
}

// IsIDX reports whether data starts as an IDX file.
func IsIDX(data []byte) bool {
	if len(data) < 4 {
		return false
	}
	element, rank := idxElements[data[2]], data[3]
	return data[0] == 0 && data[1] == 0 && element.Size > 0 && 1 <= rank && rank <= 4
}

// IDX reads MNIST's format: two zero bytes, the type, the rank, each size, and the numbers, all big-endian.
func IDX(data []byte) (Array, error) {
	if !IsIDX(data) || len(data) < 4+4*int(data[3]) {
		return Array{}, decode.Invalid("the IDX header is cut off; copy the file again")
	}
	end := 4 + 4*int(data[3])
	var shape []int
	for size := range slices.Chunk(data[4:end], 4) {
		shape = append(shape, int(binary.BigEndian.Uint32(size)))
	}
	return New("IDX", idxElements[data[2]], shape, false, data[end:])
}
