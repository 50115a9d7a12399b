package costs

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/tables"
	"github.com/barycenter/barycenter/solver/measure"
)

// FromText reads delimited text, which may name its rows and columns.
func FromText(r *session.Session, text string) (measure.CostMatrix, error) {
	rows := tables.SplitWide(r, text)
	form, err := findCostsForm(rows)
	if err != nil {
		return measure.CostMatrix{}, err
	}
	var s square
	var values []float64
	for row, err := range rows {
		if err != nil {
			return measure.CostMatrix{}, err
		}
		if row.Number <= form.headerRow {
			continue
		}
		values, err = form.appendCosts(values[:0], row)
		if err != nil {
			return measure.CostMatrix{}, err
		}
		if err := s.add(values); err != nil {
			return measure.CostMatrix{}, err
		}
	}
	return s.whole()
}

// costsForm is how a table holds a square of costs.
type costsForm struct {
	mark table.DecimalMark
	bins int
	// headerRow is the header's number, or 0.
	headerRow int
	// indexed says that each row starts with its name, even if that is a number.
	indexed bool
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
		index = append(index, row.Cell(0))
		width = len(row.Cells)
		if len(index) == 1 {
			first = row
		}
		if max(len(index), width) > measure.MaxBins+1 {
			return form, tooManyBins()
		}
		if slices.ContainsFunc(row.Cells, hasDecimalComma) {
			form.mark = table.DecimalComma
		}
	}
	form.bins = len(index)
	if form.bins < 2 {
		return form, nil
	}
	namedAlike := index[0] == "" && slices.Equal(first.Cells, index) && !naming.HasRepeats(index)
	form.indexed = form.bins == width && isBinTitle(index[0]) && (namesBins(first.Cells[1:]) || namedAlike)
	hasHeaderAlone := form.bins == width+1 && namesBins(first.Cells)
	if form.indexed || hasHeaderAlone {
		form.bins--
		form.headerRow = first.Number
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
			return nil, decode.Invalid("%s is not a finite number; "+
				"give a move that should not happen a large finite cost", decode.Quote(cell)).
				At(row.Number, strconv.Itoa(column+1))
		}
		values = append(values, x)
	}
	return values, nil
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
	return naming.AllAre(row, isBinTitle) || naming.CountsFromZero(row)
}

func isBinTitle(cell string) bool { return !table.IsNumber(cell) && !table.IsMissing(cell) }
