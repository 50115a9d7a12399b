// Package costs reads a square matrix of ground costs. It guesses whether the first row and column are names.
package costs

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/solver/measure"
)

func tooManyBins() error {
	return decode.TooLarge("it has more than %d rows or columns, which is the limit; use fewer bins", measure.MaxBins)
}

func notSquare(shape string) error {
	return decode.Invalid("its shape is %s; give a square, with a row and a column for each bin", shape)
}

// FromNPY reads a square array.
func FromNPY(data []byte) (matrix measure.CostMatrix, err error) {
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
		return decode.Invalid("row %d has %s, but row 0 has %d; give every row the same length", s.rows,
			decode.Count(len(row), "number"), s.Bins)
	}
	if len(s.Entries) == cap(s.Entries) {
		// The first row may promise far more than the file holds, so the room grows with the rows.
		moreRows := max(1, min(s.Bins-s.rows, 8*s.rows))
		s.Entries = slices.Grow(s.Entries, moreRows*s.Bins)
	}
	s.Entries = append(s.Entries, row...)
	s.rows++
	return nil
}

func (s *square) whole() (measure.CostMatrix, error) {
	if s.rows != s.Bins || s.rows == 0 {
		return measure.CostMatrix{}, notSquare("(" + strconv.Itoa(s.rows) + ", " + strconv.Itoa(s.Bins) + ")")
	}
	return s.CostMatrix, nil
}

// FromJSON reads a list of rows.
func FromJSON(text []byte) (measure.CostMatrix, error) {
	var s square
	var row []float64
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text))
	for {
		token, err := decoder.ReadToken()
		switch depth := decoder.StackDepth(); {
		case err != nil:
			return s.CostMatrix, decode.Invalid("the JSON is broken after %d bytes; "+
				"give a list of rows of finite numbers", decoder.InputOffset())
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
