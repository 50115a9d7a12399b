package ingest

import (
	"bytes"
	"cmp"
	"regexp"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/mesh"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/arrays"
	"github.com/barycenter/barycenter/internal/ingest/images"
	"github.com/barycenter/barycenter/internal/ingest/meshes"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/tables"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
	"github.com/barycenter/barycenter/internal/ingest/volumes"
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
	{
		[]string{"\xff\x0a", "\x00\x00\x00\x0cJXL ", "\x00\x00\x00\x0cjP  "}, 0,
		"this is a JPEG XL or JPEG 2000 image; save it as PNG or JPEG",
	},
	{[]string{"P1\n", "P2\n", "P3\n", "P4\n", "P5\n", "P6\n"}, 0, "this is a Netpbm image; save it as PNG"},
	{
		[]string{"\xd0\xcf\x11\xe0"}, 0,
		"this is an old or password-protected Office file; save it as XLSX or CSV, without a password",
	},
	{
		[]string{"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"}, 0,
		"this is a Python pickle, which is refused because it can run code; save the array with numpy.save",
	},
	{
		[]string{"\x89HDF", "MATLAB 5.0", "MATLAB 7.3"}, 0,
		"this is an HDF5 or MATLAB file; save the array as NPY or CSV",
	},
	{[]string{"PAR1\x15"}, 0, "this is a Parquet file; save the table as CSV"},
	{
		[]string{"7z\xbc\xaf", "Rar!\x1a", "\xfd7zXZ", "BZh91AY", "\x28\xb5\x2f\xfd"}, 0,
		"this kind of archive is not read; pack the files as ZIP",
	},
}

var (
	markupStart = regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|!--|svg|html|table)`)
	jsonStart   = regexp.MustCompile(`^\s*((//|\x60{3}).*\s*)*(\{|\[\s*[\[\]{"\d-])`)
)

// readDocument reads the measures of one unpacked file. Its siblings may hold their labels.
func readDocument(
	r *session.Session, agreement *tables.Agreement, doc unpack.Document, siblings arrays.IDXFiles,
) ([]*session.Entry, error) {
	tableReader := tables.NewReader(r, agreement, doc.Origin.File)
	switch {
	case doc.Workbook:
		return tableReader.ReadWorkbook(doc)
	case doc.Arrays != nil:
		return arrays.ReadNPZ(r, doc)
	case array.IsNPY(doc.Data):
		a, err := array.NPY(doc.Data)
		if err != nil {
			return nil, err
		}
		return arrays.Read(r, doc.Name, a, "", nil)
	case array.IsNIfTI(doc.Data):
		return volumes.ReadNIfTI(r, doc)
	case array.IsIDX(doc.Data):
		return arrays.ReadIDX(r, doc, siblings)
	case mesh.IsMaterials(doc.Data):
		r.Warnf("%s holds the materials of a mesh, and was skipped.", doc.Name)
		return nil, nil
	}
	if entries, err := meshes.Read(r, doc.Name, doc.Data); entries != nil || err != nil {
		return entries, err
	}
	pages, err := picture.Open(doc.Data, r.Limits.Measures+1)
	switch {
	case err != nil:
		return nil, err
	case len(pages) > 1 && r.Options.ArrayLayout == LayoutVolume:
		e, err := volumes.ReadPages(r, doc.Name, pages)
		return []*session.Entry{e}, err
	case pages != nil:
		return images.ReadPages(r, doc.Name, pages)
	}
	for _, foreign := range foreignFormats {
		if decode.HasMagic(doc.Data, foreign.offset, foreign.magic...) {
			return nil, decode.Invalid("%s", foreign.advice)
		}
	}
	return readText(r, tableReader, doc)
}

func readText(r *session.Session, tableReader *tables.Reader, doc unpack.Document) ([]*session.Entry, error) {
	legacy, err := r.Options.LegacyEncoding()
	if err := cmp.Or(err, model.CheckTextSize("the text", int64(len(doc.Data)), r.Limits.TextBytes())); err != nil {
		return nil, err
	}
	text, encoding, err := decodeText(doc.Data, legacy)
	if err != nil {
		return nil, err
	}
	if encoding == "windows-1252" && !model.IsSet(r.Options.Encoding) {
		r.Warnf("%s is not Unicode, and was read as Windows-1252. If its names look wrong, set encoding.", doc.Name)
	}
	head := headOf(text)
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		return nil, decode.Invalid("the file is empty")
	case isBinary(head):
		return nil, decode.Invalid("the format is not known; " +
			"use an image (PNG, JPEG, GIF, BMP, TIFF, WebP), a table (CSV, XLSX), a mesh (PLY, OBJ, OFF, STL, PCD), " +
			"JSON, NPY, NPZ, NIfTI, IDX or ZIP")
	case markupStart.Match(head) && bytes.Contains(head, []byte("<svg")):
		return nil, decode.Invalid("this is an SVG drawing; save it as PNG")
	case markupStart.Match(head):
		return nil, decode.Invalid("this is HTML or XML; save its table as CSV or XLSX")
	case jsonStart.Match(head):
		return readJSON(r, tableReader, doc.Name, text)
	}
	if entries, err := meshes.Read(r, doc.Name, text); entries != nil || err != nil {
		return entries, err
	}
	return tableReader.ReadDelimited(doc.Name, text, encoding)
}

// headOf returns the part of a text that tells its format.
func headOf(text []byte) []byte { return text[:min(len(text), 4096)] }
