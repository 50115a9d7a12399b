package table

import (
	"bytes"
	"cmp"
	"iter"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/barycenter/barycenter/internal/decode"
)

// Workbook is an open XLSX file, which must be closed.
type Workbook struct{ *excelize.File }

// OpenWorkbook opens a file that unpacks to at most so many bytes.
func OpenWorkbook(data []byte, size int64) (Workbook, error) {
	// With both limits alike, excelize keeps everything in memory and writes no temporary file.
	options := excelize.Options{UnzipSizeLimit: size, UnzipXMLSizeLimit: size}
	book, err := decode.Contained(func() (*excelize.File, error) {
		return excelize.OpenReader(bytes.NewReader(data), options)
	})
	if err != nil {
		return Workbook{}, damagedWorkbook(err)
	}
	return Workbook{book}, nil
}

// Shows reports whether a sheet is visible, and not empty.
func (w Workbook) Shows(sheet string) bool {
	visible, err := w.GetSheetVisible(sheet)
	top, topErr := FirstRows(w.rows(sheet, true))
	return (err != nil || visible) && (topErr != nil || len(top) > 0)
}

// shownAsDate matches how a workbook shows a date or a time, which it stores as a number.
var shownAsDate = regexp.MustCompile(
	`\d[-/.]\d+[-/.]\d|\d:\d\d|(?i:\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))`,
)

func damagedWorkbook(err error) error {
	return decode.Invalid("the workbook is damaged (%v); save it again as XLSX or CSV", err)
}

// Sheet returns a sheet's cells as they are stored, but for dates, which are as they are shown.
func (w Workbook) Sheet(sheet string) (Table, error) {
	shown, err := FirstRows(w.rows(sheet, false))
	if err != nil {
		return Table{}, err
	}
	dates := map[[2]int]string{}
	for _, current := range shown {
		for column, cell := range current.Cells {
			if !IsNumber(cell) && shownAsDate.MatchString(cell) {
				dates[[2]int{current.Number, column}] = cell
			}
		}
	}
	// Stored values keep the digits that a cell's format hides, but would pass a date off as a coordinate.
	rows := func(yield func(Row, error) bool) {
		for current, err := range w.rows(sheet, true) {
			for column, cell := range current.Cells {
				current.Cells[column] = cmp.Or(dates[[2]int{current.Number, column}], cell)
			}
			if !yield(current, err) {
				return
			}
		}
	}
	return Table{Source: "Sheet " + decode.Quote(sheet) + " of a workbook", Rows: rows, StoresNumbers: true}, nil
}

func (w Workbook) rows(sheet string, raw bool) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		rows, err := w.Rows(sheet)
		if err != nil {
			yield(Row{}, damagedWorkbook(err))
			return
		}
		defer rows.Close()
		for number := 1; rows.Next(); number++ {
			cells, err := decode.Contained(func() ([]string, error) {
				return rows.Columns(excelize.Options{RawCellValue: raw})
			})
			if err != nil {
				yield(Row{}, damagedWorkbook(err))
				return
			}
			for i, cell := range cells {
				cells[i] = strings.TrimSpace(cell)
			}
			current := Row{Number: number, Cells: cells}
			if current.IsEmpty() {
				continue
			}
			current.Text = cells[0]
			current.Comment = isComment(cells[0], 0)
			if !yield(current, nil) {
				return
			}
		}
		if err := rows.Error(); err != nil {
			yield(Row{}, damagedWorkbook(err))
		}
	}
}
