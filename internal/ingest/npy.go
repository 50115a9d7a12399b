package ingest

import (
	"regexp"
	"strconv"
	"strings"
)

const npyMagic = "\x93NUMPY"

// The keys of the header, a Python dictionary, may come in any order and with any spacing.
var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z?])(\d{0,6})[^'"]*['"]`)
	npyRecords = regexp.MustCompile(`['"]descr['"]\s*:\s*\[`)
	npyOrder   = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL,\s]{0,1000})\)`)
)

func (r *reader) readNPY(doc document) ([]*entry, error) {
	a, err := parseNPY(doc.data)
	if err != nil {
		return nil, err
	}
	return r.readArray(doc.name, a, "", nil)
}

// parseNPY follows numpy.lib.format, versions 1 to 3. The reader of npyio, which writes our downloads, lacks
// version 3 and trusts the sizes that a header states.
func parseNPY(data []byte) (array, error) {
	const versionAt, lengthAt, longestHeader = 6, 8, 1 << 16
	damaged := wrong("the NPY header is cut off or damaged; save the array again with numpy.save")
	if len(data) < lengthAt+4 || data[versionAt] < 1 || data[versionAt] > 3 {
		return array{}, damaged
	}
	length := element{kind: unsignedKind, size: 4}
	if data[versionAt] == 1 {
		length.size = 2
	}
	start := lengthAt + length.size
	end := start + int(length.number(data[lengthAt:]))
	if end > min(len(data), longestHeader) {
		return array{}, damaged
	}
	header := string(data[start:end])
	if npyRecords.MatchString(header) {
		return array{}, wrong("the array has named fields; save a plain array of numbers, or save it as CSV")
	}
	descr, order, sizes := npyType.FindStringSubmatch(header), npyOrder.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if descr == nil || order == nil || sizes == nil {
		return array{}, damaged
	}
	e, err := npyElement(descr[1], descr[2][0], descr[3])
	if err != nil {
		return array{}, err
	}
	var shape []int
	// Python 2 wrote an L after a long integer.
	for size := range strings.FieldsSeq(strings.NewReplacer(",", " ", "L", "").Replace(sizes[1])) {
		n, err := strconv.Atoi(size)
		if err != nil {
			return array{}, damaged
		}
		shape = append(shape, n)
	}
	return newArray("NPY", e, shape, order[1] == "True", data[end:])
}

func npyElement(order string, kind byte, size string) (element, error) {
	switch kind {
	case 'O':
		return element{}, wrong("the array holds pickled Python objects, which are refused because they can run code; save plain numbers, with numpy.savez if the clouds differ in length")
	case 'c':
		return element{}, wrong("the array holds complex numbers; save their real and imaginary parts as two columns")
	}
	e := element{kind: kind, bigEndian: order == ">"}
	var err error
	if e.size, err = strconv.Atoi(size); kind == unicodeKind {
		e.size *= 4
	}
	if err != nil || !e.isKnown() {
		return element{}, wrong("the array's type %s is not a number; convert it with astype(float)", quote(string(kind)+size))
	}
	return e, nil
}
