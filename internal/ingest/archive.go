package ingest

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxNesting allows for a gzipped file in an archive in an archive.
const maxNesting = 4

// document is an unpacked file.
type document struct {
	name  string
	label string
	data  []byte
	// workbook marks an XLSX file whose parts have been charged to the limits.
	workbook bool
	// arrays are the members of an NPZ file.
	arrays []document
}

// notes matches the files that describe a data set, and are no part of it.
var notes = regexp.MustCompile(`(?i)(^|/)((readme|licen[cs]e|copying|citation)(\.(txt|rst|pdf|html|cff))?|[^/]*\.md)$`)

// open reads a file, and returns it or the files that it packs.
func (r *reader) open(file File) ([]document, error) {
	if isJunk(file.Name) {
		return nil, nil
	}
	if err := r.charge(1, 0); err != nil {
		return nil, err
	}
	stream, err := file.Open()
	if err != nil {
		return nil, inFile(file.Name, wrong("it cannot be opened: %v", cause(err)))
	}
	data, err := io.ReadAll(io.LimitReader(stream, r.limits.UnpackedBytes-r.bytes+1))
	if err = cmp.Or(err, stream.Close(), r.charge(0, int64(len(data)))); err != nil {
		return nil, inFile(file.Name, err)
	}
	return r.unpack(document{name: file.Name, label: folderLabel(file.Name), data: data}, 0)
}

func (r *reader) charge(files int, size int64) error {
	if r.files += files; r.files > r.limits.Files {
		return r.limits.tooManyFiles()
	}
	if size < 0 || size > r.limits.UnpackedBytes-r.bytes {
		return r.limits.tooManyBytes()
	}
	r.bytes += size
	return r.ctx.Err()
}

func (r *reader) unpack(doc document, depth int) ([]document, error) {
	var open func(document) ([]document, error)
	switch {
	case notes.MatchString(doc.name) && (depth > 0 || doc.label != ""):
		r.warnf("%s was skipped as a note.", doc.name)
		return nil, nil
	case hasMagic(doc.data, 0, "\x1f\x8b"):
		open = r.gunzip
	case hasMagic(doc.data, 0, "PK\x03\x04", "PK\x05\x06") && !doc.workbook:
		open = r.unzip
	case hasMagic(doc.data, 257, "ustar\x00", "ustar  \x00"):
		open = r.untar
	default:
		return []document{doc}, nil
	}
	if depth > maxNesting {
		return nil, inFile(doc.name, tooLarge("archives are nested more than %d deep; pack the files into one", maxNesting))
	}
	members, err := open(doc)
	if err != nil {
		return nil, inFile(doc.name, err)
	}
	if len(members) == 0 {
		return nil, inFile(doc.name, wrong("the archive has no files"))
	}
	var documents []document
	for _, member := range members {
		found, err := r.unpack(member, depth+1)
		if err != nil {
			return nil, err
		}
		documents = append(documents, found...)
	}
	return documents, nil
}

func damagedArchive(err error) error {
	if errors.Is(err, zip.ErrAlgorithm) {
		return wrong("the archive uses a compression other than Deflate; pack it again with the usual settings")
	}
	return wrong("the archive is damaged or cut off (%v); pack it again", err)
}

// gunzip inflates twice: a gzip file states no size that can be trusted, and counting takes no memory.
func (r *reader) gunzip(doc document) ([]document, error) {
	stream, err := gzip.NewReader(bytes.NewReader(doc.data))
	if err != nil {
		return nil, damagedArchive(err)
	}
	size, err := io.Copy(io.Discard, io.LimitReader(stream, r.limits.UnpackedBytes-r.bytes+1))
	if err != nil {
		return nil, damagedArchive(err)
	}
	if err := cmp.Or(r.charge(0, size), stream.Reset(bytes.NewReader(doc.data))); err != nil {
		return nil, err
	}
	doc.data = make([]byte, size)
	_, err = io.ReadFull(stream, doc.data)
	return []document{doc}, err
}

func (r *reader) unzip(doc document) ([]document, error) {
	archive, err := zip.NewReader(bytes.NewReader(doc.data), int64(len(doc.data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damagedArchive(err)
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return memberName(f.Name) == name })
	}
	doc.workbook = has("xl/workbook.xml")
	if !doc.workbook && (has("[Content_Types].xml") || has("mimetype") || has("Index/Document.iwa")) {
		return nil, wrong("this is an office document other than XLSX; save its table as XLSX or CSV")
	}
	files := archive.File
	if !doc.workbook {
		files = slices.DeleteFunc(files, func(f *zip.File) bool {
			return !f.Mode().IsRegular() || strings.HasSuffix(f.Name, `\`) || isClutter(memberName(f.Name))
		})
	}
	// archive/zip reads no more than a member's stated size.
	for _, f := range files {
		if err := r.charge(1, int64(min(f.UncompressedSize64, 1<<62))); err != nil {
			return nil, err
		}
	}
	if doc.workbook {
		return []document{doc}, r.checkWorkbookSize(files)
	}
	members := make([]document, len(files))
	for i, f := range files {
		data, err := inflate(f)
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return nil, err
		}
		members[i] = doc.member(f.Name, data)
	}
	sortNaturally(members, func(d document) string { return d.name })
	if isNPZ(members) {
		return []document{{name: doc.name, label: doc.label, arrays: members}}, nil
	}
	return members, nil
}

func inflate(f *zip.File) ([]byte, error) {
	const encrypted = 1
	if f.Flags&encrypted != 0 {
		return nil, wrong("the archive has a password; pack it again without one")
	}
	stream, err := f.Open()
	if err != nil {
		return nil, damagedArchive(err)
	}
	// Reading on to the end has the checksum verified.
	data := bytes.NewBuffer(make([]byte, 0, f.UncompressedSize64+bytes.MinRead))
	if _, err = data.ReadFrom(stream); cmp.Or(err, stream.Close()) != nil {
		return nil, damagedArchive(err)
	}
	return data.Bytes(), nil
}

func (r *reader) untar(doc document) ([]document, error) {
	archive := tar.NewReader(bytes.NewReader(doc.data))
	// The members take the place of the archive, which is no smaller.
	r.bytes -= int64(len(doc.data))
	var members []document
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			sortNaturally(members, func(d document) string { return d.name })
			return members, nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, damagedArchive(err)
		}
		if header.Typeflag != tar.TypeReg || isClutter(memberName(header.Name)) {
			continue
		}
		if err := r.charge(1, header.Size); err != nil {
			return nil, err
		}
		data, err := io.ReadAll(archive)
		if err != nil {
			return nil, damagedArchive(err)
		}
		members = append(members, doc.member(header.Name, data))
	}
}

func (d document) member(name string, data []byte) document {
	name = memberName(name)
	return document{name: name, label: cmp.Or(folderLabel(name), d.label), data: data}
}

// memberName undoes the backslashes and the DOS code page of archives made on Windows.
func memberName(name string) string {
	if !utf8.ValidString(name) {
		if decoded, err := charmap.CodePage437.NewDecoder().String(name); err == nil {
			name = decoded
		}
	}
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(name, `\`, "/")), "/")
}
