package ingest

import (
	"bytes"
	"cmp"
	"context"
	"iter"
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
	return matrix, decode.Locate(err, func(e *Error) { e.File, e.Archive, e.Field = "", "", "cost_matrix" })
}

func (r *reader) readCostMatrix(file File) (none measure.CostMatrix, err error) {
	documents, err := r.open(file, 0)
	err = r.failure(err)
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

func (r *reader) costsOfText(text string) (measure.CostMatrix, error) {
	rows := r.rowsOfCosts(text)
	form, err := findCostsForm(rows)
	if err != nil {
		return measure.CostMatrix{}, err
	}
	var s square
	var values []float64
	for row, err := range rows {
		if err == nil && row.Number > form.headerRow {
			if values, err = form.appendCosts(values[:0], row); err == nil {
				err = s.add(values)
			}
		}
		if err != nil {
			return measure.CostMatrix{}, err
		}
	}
	return s.whole()
}

// rowsOfCosts yields the rows that are no comments, without empty cells at their ends.
func (r *reader) rowsOfCosts(text string) iter.Seq2[table.Row, error] {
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
	return func(yield func(table.Row, error) bool) {
		for row, err := range rows {
			if row.Cells = filled(row.Cells); !row.Comment && !yield(row, cmp.Or(err, r.ctx.Err())) {
				return
			}
		}
	}
}

// costsForm is how a table holds a square of costs.
type costsForm struct {
	mark table.DecimalMark
	// headerRow is the header's number, or 0. Indexed says that each row starts with its name, even if that is a number.
	bins, headerRow int
	indexed         bool
}

// findCostsForm tells names by the shape: a header makes a row too many, and an index a column too many. With both, the
// corner is no number.
func findCostsForm(rows iter.Seq2[table.Row, error]) (costsForm, error) {
	form := costsForm{mark: table.DecimalPoint}
	var first table.Row
	var index []string
	var width int
	for row, err := range rows {
		if err != nil {
			return form, err
		}
		if index, width = append(index, row.Cell(0)), len(row.Cells); len(index) == 1 {
			first = row
		}
		if max(len(index), width) > measure.MaxBins+1 {
			return form, tooManyBins()
		}
		if slices.ContainsFunc(row.Cells, hasDecimalComma) {
			form.mark = table.DecimalComma
		}
	}
	if form.bins = len(index); form.bins < 2 {
		return form, nil
	}
	form.indexed = form.bins == width && isBinTitle(index[0]) && (namesBins(first.Cells[1:]) || index[0] == "" && slices.Equal(first.Cells, index) && !hasRepeats(index))
	if form.indexed || form.bins == width+1 && namesBins(first.Cells) {
		form.bins, form.headerRow = form.bins-1, first.Number
	}
	return form, nil
}

func (f costsForm) appendCosts(values []float64, row table.Row) ([]float64, error) {
	for column, cell := range row.Cells {
		if column == 0 && len(row.Cells) == f.bins+1 && (f.indexed || isBinTitle(cell)) {
			continue
		}
		x, ok := table.ParseNumber(cell, f.mark)
		if !ok {
			return nil, decode.Invalid("%s is not a finite number; give a move that should not happen a large finite cost", decode.Quote(cell)).
				At(row.Number, strconv.Itoa(column+1))
		}
		values = append(values, x)
	}
	return values, nil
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
	return allAre(row, isBinTitle) || countsFromZero(row)
}

func isBinTitle(cell string) bool { return !table.IsNumber(cell) && !table.IsMissing(cell) }
