package ingest

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/archive"
)

// File is a file of any format.
type File struct {
	// Name may be a path with forward slashes. The folder that holds the file is then its class label.
	Name string
	Open func() (io.ReadCloser, error)
}

// Bytes returns a file that is already in memory.
func Bytes(name string, data []byte) File {
	return File{Name: name, Open: func() (io.ReadCloser, error) { return memoryFile{bytes.NewReader(data), data}, nil }}
}

// InMemory returns the content of a file that Bytes made.
func (f File) InMemory() (data []byte, ok bool) {
	stream, err := f.Open()
	if err != nil {
		return nil, false
	}
	held, ok := stream.(memoryFile)
	return held.data, stream.Close() == nil && ok
}

// memoryFile spares Read a copy.
type memoryFile struct {
	*bytes.Reader
	data []byte
}

func (memoryFile) Close() error { return nil }

// Paths returns the named files, and those under the named folders in natural order.
func Paths(paths []string, limits Limits) ([]File, error) {
	limits = limits.withDefaults()
	var files []File
	for _, root := range paths {
		found, err := filesUnder(root, limits)
		if err != nil {
			return nil, decode.InFile(root, err)
		}
		if files = append(files, found...); len(files) > limits.Files {
			return nil, limits.tooManyFiles()
		}
	}
	return files, nil
}

func filesUnder(root string, limits Limits) ([]File, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, decode.Invalid("it cannot be opened: %v", cause(err))
	}
	absolute, err := filepath.Abs(root)
	if err != nil {
		return nil, err
	}
	folder, base := os.DirFS(root), filepath.Base(absolute)
	if !info.IsDir() {
		return []File{{Name: base, Open: func() (io.ReadCloser, error) { return os.Open(absolute) }}}, nil
	}
	var files []File
	var walk fs.WalkDirFunc
	walk = func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case isClutter(name) && entry.IsDir():
			return fs.SkipDir
		case isClutter(name) || entry.IsDir():
			return nil
		case len(files) == limits.Files:
			return limits.tooManyFiles()
		}
		target, err := fs.Stat(folder, name)
		if err != nil {
			return err
		}
		if target.IsDir() {
			// The system ends a loop of links with an error.
			return fs.WalkDir(folder, name, walk)
		}
		if target.Mode().IsRegular() {
			files = append(files, File{Name: path.Join(base, name), Open: func() (io.ReadCloser, error) { return folder.Open(name) }})
		}
		return nil
	}
	if err := fs.WalkDir(folder, ".", walk); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, decode.Invalid("the folder has no files")
	}
	decode.SortNaturally(files, func(f File) string { return f.Name })
	return files, nil
}

var (
	// junk is what file managers and editors leave behind.
	junk   = regexp.MustCompile(`(?i)(^|/)((__MACOSX|\.DS_Store|Thumbs\.db|desktop\.ini)(/|$)|\._|~\$)`)
	hidden = regexp.MustCompile(`(^|/)\.[^/]`)
)

// isClutter reports whether to pass over a path that was found in a folder or an archive.
func isClutter(name string) bool { return junk.MatchString(name) || hidden.MatchString(name) }

// cause strips the path, which the message names already, from an error of the file system.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// maxNesting allows for a gzipped file in an archive in an archive.
const maxNesting = 4

// document is an unpacked file.
type document struct {
	location
	data []byte
	// workbook marks an XLSX file whose parts have been charged to the limits.
	workbook bool
	// arrays are the members of an NPZ file.
	arrays []document
}

// notes matches the files that describe a data set, and are no part of it.
var notes = regexp.MustCompile(`(?i)(^|/)((readme|licen[cs]e|copying|citation)(\.(txt|rst|pdf|html|cff))?|[^/]*\.md)$`)

// open reads a file, and returns it or the files that it packs. Index is the File of their Origin.
func (r *reader) open(file File, index int) ([]document, error) {
	if junk.MatchString(file.Name) {
		return nil, nil
	}
	if err := r.charge(1, 0); err != nil {
		return nil, err
	}
	at := location{origin: Origin{File: index}, name: file.Name, folder: path.Dir(file.Name)}
	data, err := file.read(r.bytesLeft() + 1)
	if err = cmp.Or(err, r.charge(0, int64(len(data)))); err != nil {
		return nil, r.refuse(at, err)
	}
	return r.unpack(document{location: at, data: data}, 0)
}

// read returns at most so many bytes, unless they are in memory already.
func (f File) read(limit int64) ([]byte, error) {
	stream, err := f.Open()
	if err != nil {
		return nil, decode.Invalid("it cannot be opened: %v", cause(err))
	}
	var size int64
	switch stream := stream.(type) {
	case memoryFile:
		return stream.data, nil
	case fs.File:
		if info, err := stream.Stat(); err == nil {
			size = min(info.Size(), limit)
		}
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(stream, limit))
	return data.Bytes(), cmp.Or(err, stream.Close())
}

func (r *reader) unpack(doc document, depth int) ([]document, error) {
	var open func(document) ([]document, error)
	switch {
	case notes.MatchString(doc.name) && (depth > 0 || innermost(doc.folder) != ""):
		r.warnf("%s was skipped as a note.", doc.name)
		return nil, nil
	case decode.HasMagic(doc.data, 0, "\x1f\x8b"):
		open = r.gunzip
	case decode.HasMagic(doc.data, 0, "PK\x03\x04", "PK\x05\x06") && !doc.workbook:
		open = r.unzip
	case decode.HasMagic(doc.data, 257, "ustar\x00", "ustar  \x00"):
		open = r.untar
	default:
		return []document{doc}, nil
	}
	if depth > maxNesting {
		tooDeep := decode.TooLarge("archives are nested more than %d deep; pack the files into one", maxNesting)
		return nil, r.refuse(doc.location, tooDeep)
	}
	members, err := open(doc)
	if err != nil {
		return nil, r.refuse(doc.location, err)
	}
	if len(members) == 0 {
		return nil, r.refuse(doc.location, decode.Invalid("the archive has no files"))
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

func (r *reader) gunzip(doc document) ([]document, error) {
	var err error
	doc.data, err = archive.Gunzip(doc.data, r.bytesLeft(), func(size int64) error { return r.charge(0, size) })
	return []document{doc}, err
}

func (r *reader) unzip(doc document) ([]document, error) {
	members, err := archive.Zip(doc.data)
	r.mendNames(doc.name, members)
	has := func(name string) bool {
		return slices.ContainsFunc(members, func(m archive.Member) bool { return m.Name == name })
	}
	switch doc.workbook = has("xl/workbook.xml"); {
	case err != nil:
		return nil, err
	case doc.workbook:
		return []document{doc}, cmp.Or(r.chargeMembers(members), r.checkWorkbookSize(members))
	case has("[Content_Types].xml") || has("mimetype") || has("Index/Document.iwa"):
		return nil, decode.Invalid("this is an office document other than XLSX; save its table as XLSX or CSV")
	}
	documents, err := r.extract(doc, members)
	if isNPZ(documents) {
		return []document{{location: doc.location, arrays: documents}}, nil
	}
	return documents, err
}

func (r *reader) untar(doc document) ([]document, error) {
	// The members take the place of the archive, which is no smaller.
	r.bytes.Add(-int64(len(doc.data)))
	members, err := archive.Tar(doc.data, r.bytesLeft())
	if err != nil {
		return nil, err
	}
	r.mendNames(doc.name, members)
	return r.extract(doc, members)
}

// mendNames undoes the backslashes and the code pages of archives made on Windows.
func (r *reader) mendNames(file string, members []archive.Member) {
	var legacy encoding.Encoding = charmap.CodePage437
	if chosen, err := r.options.legacyEncoding(); err == nil && isSet(r.options.Encoding) {
		legacy = chosen
	}
	for i, m := range members {
		if !utf8.ValidString(m.Name) {
			if decoded, err := legacy.NewDecoder().String(m.Name); err == nil {
				m.Name = decoded
			}
			if !isSet(r.options.Encoding) {
				r.warnOf(file, "The names in %s are not Unicode, and were read in the code page of DOS. If they look wrong, set encoding.").
					offer("Chinese", "encoding", "gbk").offer("Japanese", "encoding", "shift_jis").offer("Korean", "encoding", "euc-kr").offer("Cyrillic", "encoding", "ibm866")
			}
		}
		members[i].Name = strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(m.Name, `\`, "/")), "/")
	}
}

func (r *reader) chargeMembers(members []archive.Member) (err error) {
	for _, m := range members {
		err = cmp.Or(err, r.charge(1, m.Size))
	}
	return err
}

func (r *reader) extract(doc document, members []archive.Member) ([]document, error) {
	members = slices.DeleteFunc(members, func(m archive.Member) bool { return isClutter(m.Name) })
	if err := r.chargeMembers(members); err != nil {
		return nil, err
	}
	var documents []document
	var damaged []location
	var causes []error
	for i, m := range members {
		at := location{origin: doc.origin, name: m.Name, archive: path.Join(doc.archive, doc.name)}
		at.folder = path.Join(doc.folder, path.Dir(m.Name))
		at.origin.Member += "." + strconv.Itoa(i)
		data, err := m.Read()
		switch {
		case r.ctx.Err() != nil:
			return nil, r.ctx.Err()
		case err != nil:
			damaged, causes = append(damaged, at), append(causes, err)
		default:
			documents = append(documents, document{location: at, data: data})
		}
	}
	// Where no member can be read, as under a password, the archive is at fault.
	if len(documents) == 0 {
		return nil, cmp.Or(causes...)
	}
	for i, at := range damaged {
		if err := r.refuse(at, causes[i]); err != nil {
			return nil, err
		}
	}
	decode.SortNaturally(documents, func(d document) string { return d.name })
	return documents, nil
}

// checkWorkbookSize allows less for the parts that excelize parses whole than for the sheets, which it streams.
func (r *reader) checkWorkbookSize(parts []archive.Member) error {
	var sheets, others int64
	for _, p := range parts {
		if strings.HasPrefix(p.Name, "xl/worksheets/") {
			sheets += p.Size
		} else if !strings.HasPrefix(p.Name, "xl/media/") {
			others += p.Size
		}
	}
	limit := r.limits.textBytes()
	return cmp.Or(checkTextSize("the XML of the sheets", sheets, limit), checkTextSize("the XML of the workbook's texts and styles", others, limit/4))
}
