package ingest

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// shownAsDate matches how a workbook shows a date or a time, which it stores as a number.
var shownAsDate = regexp.MustCompile(`\d[-/.]\d+[-/.]\d|\d:\d\d|(?i:\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))`)

// readWorkbook reads each visible sheet that has numbers as a table.
func (r *reader) readWorkbook(doc document) (entries []*entry, err error) {
	// With both limits alike, excelize keeps everything in memory and writes no temporary file.
	options := excelize.Options{UnzipSizeLimit: r.limits.UnpackedBytes, UnzipXMLSizeLimit: r.limits.UnpackedBytes}
	book, err := contained(func() (*excelize.File, error) { return excelize.OpenReader(bytes.NewReader(doc.data), options) })
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	defer func() { err = cmp.Or(err, book.Close()) }()

	sheets := slices.DeleteFunc(book.GetSheetList(), func(sheet string) bool {
		if isSet(r.options.Sheet) {
			return !strings.EqualFold(sheet, r.options.Sheet)
		}
		visible, err := book.GetSheetVisible(sheet)
		top, topErr := firstRows(sheetRows(book, sheet, true))
		return err == nil && !visible || topErr == nil && len(top) == 0
	})
	if len(sheets) == 0 && isSet(r.options.Sheet) {
		return nil, wrong("there is no sheet %s; set sheet to one of %s", quote(r.options.Sheet), list(book.GetSheetList())).settledBy("sheet")
	}
	for _, sheet := range sheets {
		name := doc.name
		if len(sheets) > 1 {
			name = part(name, sheet)
		}
		found, err := r.readSheet(book, sheet, name)
		if e, ok := errors.AsType[*Error](err); ok && e.Reason == noNumbersReason {
			r.warnf("%s has no numbers, and was skipped.", name)
			continue
		}
		if err != nil {
			return nil, inFile(name, err)
		}
		entries = append(entries, found...)
	}
	if len(entries) == 0 {
		return nil, errNoNumbers()
	}
	return entries, nil
}

// checkWorkbookSize allows less for the parts that excelize parses whole than for the sheets, which it streams.
func (r *reader) checkWorkbookSize(parts []*zip.File) error {
	var sheets, others int64
	for _, p := range parts {
		switch name := memberName(p.Name); {
		case strings.HasPrefix(name, "xl/worksheets/"):
			sheets += int64(p.UncompressedSize64)
		case !strings.HasPrefix(name, "xl/media/"):
			others += int64(p.UncompressedSize64)
		}
	}
	limit := r.limits.textBytes()
	return cmp.Or(checkTextSize("the XML of the sheets", sheets, limit), checkTextSize("the XML of the workbook's texts and styles", others, limit/4))
}

func damagedWorkbook(err error) error {
	return wrong("the workbook is damaged (%v); save it again as XLSX or CSV", err)
}

func (r *reader) readSheet(book *excelize.File, sheet, name string) ([]*entry, error) {
	shown, err := firstRows(sheetRows(book, sheet, false))
	if err != nil {
		return nil, err
	}
	dates := map[[2]int]string{}
	for _, current := range shown {
		for column, cell := range current.cells {
			if !isNumber(cell) && shownAsDate.MatchString(cell) {
				dates[[2]int{current.number, column}] = cell
			}
		}
	}
	// Stored values keep the digits that a cell's format hides, but would pass a date off as a coordinate.
	rows := func(yield func(row, error) bool) {
		for current, err := range sheetRows(book, sheet, true) {
			for column, cell := range current.cells {
				current.cells[column] = cmp.Or(dates[[2]int{current.number, column}], cell)
			}
			if !yield(current, err) {
				return
			}
		}
	}
	return r.readTable(table{name: name, source: "Sheet " + quote(sheet) + " of a workbook", rows: rows, storesNumbers: true})
}

func sheetRows(book *excelize.File, sheet string, raw bool) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		rows, err := book.Rows(sheet)
		if err != nil {
			yield(row{}, damagedWorkbook(err))
			return
		}
		defer rows.Close()
		for number := 1; rows.Next(); number++ {
			cells, err := contained(func() ([]string, error) { return rows.Columns(excelize.Options{RawCellValue: raw}) })
			if err != nil {
				yield(row{}, damagedWorkbook(err))
				return
			}
			for i, cell := range cells {
				cells[i] = strings.TrimSpace(cell)
			}
			current := row{number: number, cells: cells}
			if current.isEmpty() {
				continue
			}
			current.text, current.comment = cells[0], isComment(cells[0], 0)
			if !yield(current, nil) {
				return
			}
		}
		if err := rows.Error(); err != nil {
			yield(row{}, damagedWorkbook(err))
		}
	}
}
