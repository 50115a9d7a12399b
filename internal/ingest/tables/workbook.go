package tables

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/table"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
)

// ReadWorkbook reads each visible sheet that has numbers as a table.
func (r *Reader) ReadWorkbook(doc unpack.Document) (entries []*session.Entry, err error) {
	book, err := table.OpenWorkbook(doc.Data, r.Limits.UnpackedBytes)
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, book.Close()) }()

	sheets := slices.DeleteFunc(book.GetSheetList(), func(sheet string) bool {
		if model.IsSet(r.options.Sheet) {
			return !strings.EqualFold(sheet, r.options.Sheet)
		}
		return !book.Shows(sheet)
	})
	if len(sheets) == 0 && model.IsSet(r.options.Sheet) {
		return nil, decode.Invalid("there is no sheet %s; set sheet to one of %s", decode.Quote(r.options.Sheet),
			decode.List(book.GetSheetList())).SettledBy("sheet")
	}
	for _, sheet := range sheets {
		name := doc.Name
		if len(sheets) > 1 {
			name = decode.Part(name, sheet)
		}
		t, err := book.Sheet(sheet)
		if err != nil {
			return nil, decode.InFile(name, err)
		}
		found, err := r.Read(name, t)
		if e, ok := errors.AsType[*model.Error](err); ok && e.Reason == noNumbersReason {
			r.Warnf("%s has no numbers, and was skipped.", name)
			continue
		}
		if err != nil {
			return nil, decode.InFile(name, err)
		}
		entries = append(entries, found...)
	}
	if len(entries) == 0 {
		return nil, errNoNumbers()
	}
	return entries, nil
}
