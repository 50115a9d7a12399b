package ingest

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
)

// foreignFormats are those that people may well bring, and that are not read.
var foreignFormats = []struct {
	magic  []string
	offset int
	advice string
}{
	{[]string{"ftypavif", "ftypavis"}, 4, "this is an AVIF image; save it as PNG or JPEG"},
	{[]string{"ftyphei", "ftyphev", "ftypmif1", "ftypmsf1"}, 4, "this is a HEIC image; save it as JPEG or PNG"},
	{[]string{"ftyp"}, 4, "this is a video or a camera's raw file; save its pictures as PNG or JPEG"},
	{[]string{"%PDF-"}, 0, "this is a PDF; save its picture as PNG or JPEG, or its table as CSV"},
	{[]string{"%!PS"}, 0, "this is PostScript; save it as PNG"},
	{[]string{"8BPS"}, 0, "this is a Photoshop file; save it as PNG"},
	{[]string{"\xff\x0a", "\x00\x00\x00\x0cJXL ", "\x00\x00\x00\x0cjP  "}, 0, "this is a JPEG XL or JPEG 2000 image; save it as PNG or JPEG"},
	{[]string{"II+\x00", "MM\x00+"}, 0, "this is a BigTIFF image; save it as PNG or plain TIFF"},
	{[]string{"P1\n", "P2\n", "P3\n", "P4\n", "P5\n", "P6\n"}, 0, "this is a Netpbm image; save it as PNG"},
	{[]string{"\xd0\xcf\x11\xe0"}, 0, "this is an old or password-protected Office file; save it as XLSX or CSV, without a password"},
	{[]string{"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"}, 0, "this is a Python pickle, which is refused because it can run code; save the array with numpy.save"},
	{[]string{"\x89HDF", "MATLAB 5.0", "MATLAB 7.3"}, 0, "this is an HDF5 or MATLAB file; save the array as NPY or CSV"},
	{[]string{"PAR1\x15"}, 0, "this is a Parquet file; save the table as CSV"},
	{[]string{"7z\xbc\xaf", "Rar!\x1a", "\xfd7zXZ", "BZh91AY", "\x28\xb5\x2f\xfd"}, 0, "this kind of archive is not read; pack the files as ZIP"},
}

var (
	markupStart = regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|!--|svg|html|table)`)
	jsonStart   = regexp.MustCompile(`^\s*((//|\x60{3}).*\s*)*(\{|\[\s*[\[\]{"\d-])`)
)

func hasMagic(data []byte, offset int, magic ...string) bool {
	return len(data) > offset && slices.ContainsFunc(magic, func(m string) bool { return bytes.HasPrefix(data[offset:], []byte(m)) })
}

// readDocument reads the measures of one unpacked file. Its siblings may hold their labels.
func (r *reader) readDocument(doc document, siblings idxFiles) ([]*entry, error) {
	entries, err := r.readContent(doc, siblings)
	if err != nil {
		return nil, inFile(doc.name, err)
	}
	for _, e := range entries {
		e.Label = cmp.Or(e.Label, doc.label)
	}
	return entries, nil
}

func (r *reader) readContent(doc document, siblings idxFiles) ([]*entry, error) {
	switch {
	case doc.workbook:
		return r.readWorkbook(doc)
	case doc.arrays != nil:
		return r.readNPZ(doc)
	case hasMagic(doc.data, 0, npyMagic):
		return r.readNPY(doc)
	case isIDX(doc.data):
		return r.readIDX(doc, siblings)
	case isPLY(doc.data):
		return r.readPLY(doc)
	}
	if format, ok := imageFormatOf(doc.data); ok {
		return r.readImage(doc, format)
	}
	for _, foreign := range foreignFormats {
		if hasMagic(doc.data, foreign.offset, foreign.magic...) {
			return nil, wrong("%s", foreign.advice)
		}
	}
	return r.readText(doc)
}

func (r *reader) readText(doc document) ([]*entry, error) {
	legacy, err := r.options.legacyEncoding()
	if err = cmp.Or(err, checkTextSize("the text", int64(len(doc.data)), r.limits.textBytes())); err != nil {
		return nil, err
	}
	text, encoding, err := decodeText(doc.data, legacy)
	if err != nil {
		return nil, err
	}
	if encoding == "windows-1252" && !isSet(r.options.Encoding) {
		r.warnf("%s is not Unicode, and was read as Windows-1252. If its names look wrong, set encoding.", doc.name)
	}
	head := text[:min(len(text), 4096)]
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		return nil, wrong("the file is empty")
	case isBinary(head):
		return nil, wrong("the format is not known; use an image (PNG, JPEG, GIF, BMP, TIFF, WebP), a table (CSV, XLSX), JSON, NPY, NPZ, PLY, IDX or ZIP")
	case markupStart.Match(head) && bytes.Contains(head, []byte("<svg")):
		return nil, wrong("this is an SVG drawing; save it as PNG")
	case markupStart.Match(head):
		return nil, wrong("this is HTML or XML; save its table as CSV or XLSX")
	case isPLY(text):
		doc.data = text
		return r.readPLY(doc)
	case jsonStart.Match(head):
		return r.readJSON(doc.name, text)
	}
	return r.readDelimited(doc.name, text, encoding)
}
