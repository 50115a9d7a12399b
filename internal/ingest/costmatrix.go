package ingest

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/solver/measure"
)

// ReadCostMatrix reads a square of costs from NPY, from JSON's list of rows, or from delimited text, which may name its
// rows and columns. The file may be packed. It refuses too many bins before it spends memory on them.
func ReadCostMatrix(ctx context.Context, file File, limits Limits) (measure.CostMatrix, error) {
	r := &reader{ctx: ctx, limits: limits.withDefaults(), usage: &usage{}}
	matrix, err := r.readCostMatrix(file)
	if err == nil {
		err = matrix.Validate()
	}
	// The option says which file it is.
	return matrix, decode.Locate(err, func(e *Error) { e.File, e.Field = "", "cost_matrix" })
}

func (r *reader) readCostMatrix(file File) (none measure.CostMatrix, err error) {
	documents, err := r.open(file)
	if len(documents) == 1 && documents[0].arrays != nil {
		documents = documents[0].arrays
	}
	switch {
	case err != nil:
		return none, err
	case len(documents) != 1:
		return none, decode.Invalid("it packs %s; give one matrix", decode.Count(len(documents), "file"))
	case array.IsNPY(documents[0].data):
		return costsOfArray(documents[0].data)
	}
	legacy, _ := r.options.legacyEncoding() // The default is known.
	text, _, err := decodeText(documents[0].data, legacy)
	switch text = bytes.TrimRight(text, " \t\r\n"); {
	case err != nil:
		return none, err
	case isBinary(text[:min(len(text), 4096)]):
		return none, decode.Invalid("the format is not known; give the matrix as NPY, CSV or JSON")
	case jsonStart.Match(text[:min(len(text), 4096)]):
		return costsOfJSON(text)
	}
	return r.costsOfText(lineEnds.Replace(string(text)))
}

func tooManyBins() error {
	return decode.TooLarge("it has more than %d rows or columns, which is the limit; use fewer bins", measure.MaxBins)
}

func notSquare(shape string) error {
	return decode.Invalid("its shape is %s; give a square, with a row and a column for each bin", shape)
}

func costsOfArray(data []byte) (matrix measure.CostMatrix, err error) {
	a, err := array.NPY(data)
	switch {
	case err != nil:
		return matrix, err
	case a.Element.Kind == array.Text:
		return matrix, decode.Invalid("the array holds text; give numbers")
	case len(a.Shape) != 2 || a.Shape[0] != a.Shape[1]:
		return matrix, notSquare(a.ShapeText())
	case a.Shape[0] > measure.MaxBins:
		return matrix, tooManyBins()
	}
	matrix = measure.CostMatrix{Bins: a.Shape[0], Entries: make([]float64, a.Shape[0]*a.Shape[0])}
	for row := range matrix.Bins {
		a.Slice(row).Floats(matrix.Entries[row*matrix.Bins:][:matrix.Bins])
	}
	return matrix, nil
}

// square collects rows of one length.
type square struct {
	measure.CostMatrix
	rows int
}

func (s *square) add(row []float64) error {
	if s.rows == 0 && len(row) <= measure.MaxBins {
		s.Bins = len(row)
	}
	switch {
	case len(row) > measure.MaxBins, s.rows == measure.MaxBins:
		return tooManyBins()
	case len(row) != s.Bins:
		return decode.Invalid("row %d has %s, but row 0 has %d; give every row the same length", s.rows, decode.Count(len(row), "number"), s.Bins)
	}
	if len(s.Entries) == cap(s.Entries) {
		s.Entries = slices.Grow(s.Entries, max(1, min(s.Bins-s.rows, 8*s.rows))*s.Bins)
	}
	s.Entries, s.rows = append(s.Entries, row...), s.rows+1
	return nil
}

func (s *square) whole() (measure.CostMatrix, error) {
	if s.rows != s.Bins || s.rows == 0 {
		return measure.CostMatrix{}, notSquare("(" + strconv.Itoa(s.rows) + ", " + strconv.Itoa(s.Bins) + ")")
	}
	return s.CostMatrix, nil
}

func costsOfJSON(text []byte) (measure.CostMatrix, error) {
	var s square
	var row []float64
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text))
	for {
		token, err := decoder.ReadToken()
		switch depth := decoder.StackDepth(); {
		case err != nil:
			return s.CostMatrix, decode.Invalid("the JSON is broken after %d bytes; give a list of rows of finite numbers", decoder.InputOffset())
		case token.Kind() == '0' && depth == 2 && len(row) <= measure.MaxBins:
			row = append(row, token.Float())
		case token.Kind() == '0' && depth == 2:
			err = tooManyBins()
		case token.Kind() == '[' && depth <= 2:
			row = row[:0]
		case token.Kind() == ']' && depth == 1:
			err = s.add(row)
		case token.Kind() == ']' && decoder.InputOffset() == int64(len(text)):
			return s.whole()
		default:
			err = decode.Invalid("it is not a list of rows of numbers; give one such as [[0, 1], [1, 0]]")
		}
		if err != nil {
			return s.CostMatrix, err
		}
	}
}

// costsOfText tells names by the shape: a header makes a row too many, and an index a column too many. With both, the
// corner is no number.
func (r *reader) costsOfText(text string) (measure.CostMatrix, error) {
	if hint := separatorHint.FindString(text); hint != "" {
		text = text[len(hint)-1:]
	}
	if !strings.Contains(text, "\n") && strings.Contains(text, ",") {
		text = strings.ReplaceAll(text, ";", "\n") // As a list of points is written on one line.
	}
	// The rows are long, so a few tell the delimiter.
	head := text
	if end := strings.IndexByte(text[min(len(text), 1<<18):], '\n'); end >= 0 {
		head = text[:1<<18+end]
	}
	rows := table.Split(text, guessDelimiter(head, false).mark)
	var header []string
	var count, width int
	mark := table.DecimalPoint
	for row, err := range rows {
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return measure.CostMatrix{}, err
		}
		if row.Comment || row.IsEmpty() {
			continue
		}
		if count++; count == 1 {
			header = slices.Clone(row.Cells)
		}
		if width = len(filled(row.Cells)); max(count, width) > measure.MaxBins+1 {
			return measure.CostMatrix{}, tooManyBins()
		}
		if slices.ContainsFunc(row.Cells, hasDecimalComma) {
			mark = table.DecimalComma
		}
	}
	hasCorner := count > 1 && (header[0] == "" || count == width && isBinTitle(header[0]) && namesBins(header[1:]))
	hasHeader := hasCorner || count == width+1 && namesBins(header)
	bins, s := count, square{}
	if hasHeader {
		bins--
	}
	var values []float64
	for row := range rows {
		if row.Comment || row.IsEmpty() {
			continue
		}
		if hasHeader {
			hasHeader = false
			continue
		}
		cells := filled(row.Cells)
		if len(cells) == bins+1 && (hasCorner || isBinTitle(cells[0])) {
			cells = cells[1:]
		}
		values = values[:0]
		for column, cell := range cells {
			x, ok := table.ParseNumber(cell, mark)
			if !ok {
				return s.CostMatrix, decode.Invalid("%s is not a finite number; give a move that should not happen a large finite cost", decode.Quote(cell)).
					At(row.Number, strconv.Itoa(column+1+len(filled(row.Cells))-len(cells)))
			}
			values = append(values, x)
		}
		if err := s.add(values); err != nil {
			return s.CostMatrix, err
		}
	}
	return s.whole()
}

// filled drops the empty cells at the end of a row.
func filled(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func hasDecimalComma(cell string) bool {
	if !strings.Contains(cell, ",") {
		return false
	}
	_, withPoint := table.ParseNumber(cell, table.DecimalPoint)
	return !withPoint && table.IsNumber(cell)
}

// namesBins reports whether a row is text, or counts the columns.
func namesBins(row []string) bool {
	return allAre(row, isBinTitle) || countsFromZero(filled(row))
}

func isBinTitle(cell string) bool { return !table.IsNumber(cell) && !table.IsMissing(cell) }
