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
	// separator stands between the cells of text. It is 0 for little-endian float64.
	separator byte
}

const bufferBytes = 64 << 10

// textRows starts after a header, which has its own line end.
func textRows(w io.Writer, header string, separator byte) rows {
	r := rows{bufio.NewWriterSize(w, bufferBytes), separator}
	_, _ = r.out.WriteString(header) // The next write reports an error.
	return r
}

// csvRows starts with a line of names, if there are any.
func csvRows(w io.Writer, names []string) rows {
	if names == nil {
		return textRows(w, "", ',')
	}
	return textRows(w, task.JoinList(texts(names))+"\n", ',')
}

// npyRows starts an array of float64 in row-major order, in version 2.0 of numpy's format.
func npyRows(w io.Writer, shape ...int) rows {
	const magic = "\x93NUMPY\x02\x00"
	sides := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
	if len(shape) == 1 {
		sides += ","
	}
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }", sides)
	// The format asks that the numbers start at a multiple of 64 bytes, so that they can be mapped into memory.
	const alignment, lengthBytes = 64, 4
	unpadded := len(magic) + lengthBytes + len(header) + len("\n")
	header += strings.Repeat(" ", (alignment-unpadded%alignment)%alignment) + "\n"
	return textRows(w, string(binary.LittleEndian.AppendUint32([]byte(magic), uint32(len(header))))+header, 0)
}

// write adds a row, whose first cells are whole numbers. As text, a number is the shortest that reads back as
// it, and NaN is an empty cell.
func (r rows) write(wholes int, cells []float64) error {
	line := r.out.AvailableBuffer()
	for i, x := range cells {
		switch {
		case r.separator == 0:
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
	if r.separator != 0 {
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

// text writes what stands between the items of lists.
func (j *jsonWriter) text(text string) {
	_, _ = j.out.WriteString(text) // The next write reports an error.
	j.inList = false
}

// writeItems continues the list in hand.
func writeItems[T any](j *jsonWriter, items []T) error {
	list, err := json.Marshal(items)
	if err != nil {
		return err
	}
	if list[0] = ','; !j.inList {
		list = list[1:]
	}
	j.inList = true
	_, err = j.out.Write(list[:len(list)-1])
	return err
}
