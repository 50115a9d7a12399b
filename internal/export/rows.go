package export

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/task"
)

// rows streams a table of numbers. Its buffer keeps the first error.
type rows struct {
	out *bufio.Writer
	// separator stands between the cells of text, or is binaryCells.
	separator byte
}

// binaryCells is the separator of rows that are not text, but little-endian float64.
const binaryCells = 0

const bufferBytes = 64 << 10

// newRows starts after a header, which has its own line end.
func newRows(w io.Writer, header string, separator byte) rows {
	r := rows{bufio.NewWriterSize(w, bufferBytes), separator}
	_, _ = r.out.WriteString(header) // The next write reports an error.
	return r
}

// csvRows starts with a line of names, if there are any.
func csvRows(w io.Writer, names []string) rows {
	if names == nil {
		return newRows(w, "", ',')
	}
	return newRows(w, task.JoinList(texts(names))+"\n", ',')
}

// npyRows starts an array of float64 in row-major order, in version 2.0 of numpy's format.
func npyRows(w io.Writer, shape ...int) rows {
	const magic = "\x93NUMPY\x02\x00"
	// The shape is a tuple of Python's: (2, 3), or (2,).
	sides := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
	if len(shape) == 1 {
		sides += ","
	}
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }", sides)
	// The format asks that the numbers start at a multiple of 64 bytes, so that they can be mapped into memory.
	const alignment, lengthBytes = 64, 4
	unpadded := len(magic) + lengthBytes + len(header) + len("\n")
	header += strings.Repeat(" ", (alignment-unpadded%alignment)%alignment) + "\n"
	start := binary.LittleEndian.AppendUint32([]byte(magic), uint32(len(header)))
	return newRows(w, string(start)+header, binaryCells)
}

// write adds a row, of which so many first cells are whole numbers. As text, a number is the shortest that reads back
// as it, and NaN is an empty cell.
func (r rows) write(wholes int, cells []float64) error {
	line := r.out.AvailableBuffer()
	for i, x := range cells {
		switch {
		case r.separator == binaryCells:
			line = binary.LittleEndian.AppendUint64(line, math.Float64bits(x))
			continue
		case i < wholes:
			line = strconv.AppendInt(line, int64(x), 10)
		case !math.IsNaN(x):
			line = strconv.AppendFloat(line, x, 'g', -1, 64)
		case len(cells) == 1:
			line = append(line, `""`...) // Readers skip a blank line.
		}
		line = append(line, r.separator)
	}
	if r.separator != binaryCells {
		line[len(line)-1] = '\n'
	}
	_, err := r.out.Write(line)
	return err
}

// jsonWriter streams a document whose lists are long. Its buffer keeps the first error.
type jsonWriter struct {
	out *bufio.Writer
	// inList tells that the list in hand has items already.
	inList bool
}

func newJSONWriter(w io.Writer) *jsonWriter {
	return &jsonWriter{out: bufio.NewWriterSize(w, bufferBytes)}
}

// text writes what stands between the items of lists.
func (j *jsonWriter) text(text string) {
	_, _ = j.out.WriteString(text) // The next write reports an error.
	j.inList = false
}

// optionalString adds a member to the object in hand, unless its value is empty.
func (j *jsonWriter) optionalString(name, value string) {
	if value == "" {
		return
	}
	quoted, _ := json.Marshal(value) // Any string can be encoded.
	j.text(`,"` + name + `":` + string(quoted))
}

// writeItems continues the list in hand.
func writeItems[T any](j *jsonWriter, items []T) error {
	list, err := json.Marshal(items)
	if err != nil {
		return err
	}
	// The brackets are dropped. After earlier items, the opening one becomes the comma.
	list = list[:len(list)-1]
	if j.inList {
		list[0] = ','
	} else {
		list = list[1:]
	}
	j.inList = true
	_, err = j.out.Write(list)
	return err
}
