package ingest

import (
	"bytes"
	"cmp"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/mesh"
	"github.com/barycenter/barycenter/internal/decode/picture"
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

// readDocument reads the measures of one unpacked file. Its siblings may hold their labels.
func (r *reader) readDocument(doc document, siblings idxFiles) ([]*entry, error) {
	r.file = doc.origin.File
	switch {
	case doc.workbook:
		return r.readWorkbook(doc)
	case doc.arrays != nil:
		return r.readNPZ(doc)
	case array.IsNPY(doc.data):
		a, err := array.NPY(doc.data)
		if err != nil {
			return nil, err
		}
		return r.readArray(doc.name, a, "", nil)
	case array.IsNIfTI(doc.data):
		return r.readNIfTI(doc)
	case array.IsIDX(doc.data):
		return r.readIDX(doc, siblings)
	case mesh.IsMaterials(doc.data):
		r.warnf("%s holds the materials of a mesh, and was skipped.", doc.name)
		return nil, nil
	}
	if entries, err := r.readMesh(doc.name, doc.data); entries != nil || err != nil {
		return entries, err
	}
	if pages, err := picture.Open(doc.data, r.limits.Measures+1); err != nil {
		return nil, err
	} else if pages != nil {
		return r.readPages(doc.name, pages)
	}
	for _, foreign := range foreignFormats {
		if decode.HasMagic(doc.data, foreign.offset, foreign.magic...) {
			return nil, decode.Invalid("%s", foreign.advice)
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
		return nil, decode.Invalid("the file is empty")
	case isBinary(head):
		return nil, decode.Invalid("the format is not known; use an image (PNG, JPEG, GIF, BMP, TIFF, WebP), a table (CSV, XLSX), a mesh (PLY, OBJ, OFF, STL, PCD), JSON, NPY, NPZ, NIfTI, IDX or ZIP")
	case markupStart.Match(head) && bytes.Contains(head, []byte("<svg")):
		return nil, decode.Invalid("this is an SVG drawing; save it as PNG")
	case markupStart.Match(head):
		return nil, decode.Invalid("this is HTML or XML; save its table as CSV or XLSX")
	case jsonStart.Match(head):
		return r.readJSON(doc.name, text)
	}
	if entries, err := r.readMesh(doc.name, text); entries != nil || err != nil {
		return entries, err
	}
	return r.readDelimited(doc.name, text, encoding)
}

const byteOrderMark = "\uFEFF"

// legacyEncoding returns the encoding of text that is not Unicode.
func (o Options) legacyEncoding() (encoding.Encoding, error) {
	if !isSet(o.Encoding) {
		return charmap.Windows1252, nil
	}
	known, err := htmlindex.Get(o.Encoding)
	if err != nil {
		return nil, decode.InField("encoding", decode.Invalid("%s is not known; use a name such as windows-1250, shift_jis or utf-16le", decode.Quote(o.Encoding)))
	}
	return known, nil
}

// decodeText returns data as UTF-8 without a byte-order mark, and the name of its encoding if that was another.
func decodeText(data []byte, legacy encoding.Encoding) (text []byte, name string, err error) {
	source, name := wideEncoding(data)
	if source == nil && !utf8.Valid(data) {
		data = bytes.TrimPrefix(data, []byte(byteOrderMark))
		if isMostlyUTF8(data) {
			return bytes.ToValidUTF8(data, []byte("\uFFFD")), "", nil
		}
		source = legacy
		if name, err = htmlindex.Name(legacy); err != nil {
			return nil, "", err
		}
	}
	if source != nil {
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return nil, "", decode.Invalid("the text is not valid %s; save it as UTF-8", name).SettledBy("encoding")
		}
	}
	// Old DOS programs end a file with Control-Z, and some loggers pad it with zeros.
	return bytes.TrimRight(bytes.TrimLeft(data, byteOrderMark), "\x1a\x00"), name, nil
}

// isMostlyUTF8 tells a stray byte from another encoding, in which few pairs of bytes happen to be UTF-8.
func isMostlyUTF8(data []byte) bool {
	var balance int
	for _, c := range string(data) {
		if c == utf8.RuneError {
			balance -= 3
		} else if c >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

// wideEncoding tells UTF-16 and UTF-32 by a byte-order mark or, without one, by where the zero bytes of ASCII
// characters stand.
func wideEncoding(data []byte) (encoding.Encoding, string) {
	sample := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostlyZero := func(parity int) bool { return zeros[parity] > len(sample)/4 && zeros[1-parity] <= len(sample)/16 }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32"
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32"
	case bytes.HasPrefix(data, []byte("\xff\xfe")), mostlyZero(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case bytes.HasPrefix(data, []byte("\xfe\xff")), mostlyZero(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	}
	return nil, ""
}

// isBinary reports whether decoded text holds control characters that no table has.
func isBinary(text []byte) bool {
	return bytes.ContainsFunc(text, func(c rune) bool { return c < '\t' || c > '\r' && c < 0x1a })
}
